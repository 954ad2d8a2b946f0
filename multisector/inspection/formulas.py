"""A formula in the model's own names for a number, a label or a set that differs from row to row.

Pyomo puts the value of a Param that is not mutable in the place of its name. Here the name is found again.
A formula is accepted only if it gives the value of every row, and no name is ever made up.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import pyomo.core as pyo

from multisector.inspection.tree import Node, call, single, term, total

ROUNDING = 1e-13
Place = Mapping[str, Any]
"""The label for which each index letter stands."""
Candidate = tuple[Node, Callable[[Place], Any]]
"""A Param with letters as its indices, and its value at a place."""


class NoFormula(Exception):
    """The model has no name for what tells these rows apart."""


def index(letter: str) -> Node:
    return Node("index", letter)


def _plus(p: Node, constant: float, sign: int = 1) -> Node:
    return total([term(1, p), term(constant)] if sign > 0 else [term(constant), term(-1, p)])


_FORMS: list[tuple[Callable[[float], float], Callable[[Node], Node]]] = [
    (lambda p: p, single),
    (lambda p: -p, lambda p: _plus(p, 0, -1)),
    (lambda p: 1 - p, lambda p: _plus(p, 1, -1)),
    (lambda p: p + 1, lambda p: _plus(p, 1)),
    (lambda p: p - 1, lambda p: _plus(p, -1)),
    (lambda p: -p - 1, lambda p: _plus(p, -1, -1)),
    (lambda p: 1 / p, lambda p: call("/", total([term(1)]), single(p))),
    (lambda p: 1 / (1 - p), lambda p: call("/", total([term(1)]), _plus(p, 1, -1))),
    (lambda p: p / (p - 1), lambda p: call("/", single(p), _plus(p, -1))),
    (lambda p: (p - 1) / p, lambda p: call("/", _plus(p, -1), single(p))),
    (lambda p: p / (1 + p), lambda p: call("/", single(p), _plus(p, 1))),
    (lambda p: (1 + p) / p, lambda p: call("/", _plus(p, 1), single(p))),
]
"""How rules commonly use a Param that is not mutable, which Pyomo replaces by its value."""


class Formulas:
    def __init__(self, model: Any) -> None:
        fixed = [
            p
            for p in model.component_objects(pyo.Param)
            if not p.mutable and p.index_set().isfinite() and len(p)
        ]
        self._params = [
            (p.name, _positions(p), cache(partial(_element, p))) for p in fixed[::-1]
        ]  # derived first
        self.mentioned: Collection[str] = ()
        """The names in the rule at hand. Of two Params that fit, one of these is taken."""
        self.found: set[str] = set()
        """The Params that have given a number."""

    def number(self, places: Sequence[Place], values: Sequence[float]) -> Node:
        """A sum that has these values at these places."""
        first = values[0]
        same = math.isclose(min(values), max(values), rel_tol=ROUNDING)
        if same and (not math.isfinite(first) or round(first, 13) in (0, 1, -1)):
            return total([term(first if abs(first) < 0.5 else round(first, 0))])
        if not same and all(float(value).is_integer() for value in values):
            for letter, sign in itertools.product(_whole(places), (1, -1)):
                rest = {value - sign * place[letter] for place, value in zip(places, values, strict=True)}
                if len(rest) == 1:
                    return _plus(index(letter), rest.pop(), sign)
        if not same:
            if found := next(self._fitting(places, values, list(self.candidates(places[0]))), None):
                return found
            raise NoFormula
        # A number may equal a Param by chance, as 1 - sigma equals sigma at 0.5. In doubt it stays one.
        candidates = list(self.candidates(places[0]))
        if math.isclose(round(first, 3), first, rel_tol=ROUNDING):
            fits = list(self._fitting(places, values, [c for c in candidates if c[0].head in self.mentioned]))
            return fits[0] if len(fits) == 1 else total([term(first)])
        return next(self._fitting(places, values, candidates), total([term(first)]))

    def _fitting(
        self, places: Sequence[Place], values: Sequence[float], candidates: list[Candidate]
    ) -> Iterator[Node]:
        for (compute, write), (ref, given) in itertools.product(_FORMS, candidates):
            with suppress(TypeError, ZeroDivisionError):  # a text, a missing element, or a pole
                pairs = zip(places, values, strict=True)
                if all(math.isclose(compute(given(place)), x, rel_tol=ROUNDING) for place, x in pairs):
                    self.found.add(ref.head)
                    yield write(ref)

    def label(self, places: Sequence[Place], labels: Sequence[Any], used: Sequence[Node] = ()) -> Node:
        """An index that has these labels at these places. Of two letters that fit, one not yet `used`."""
        pairs = list(zip(places, labels, strict=True))
        for letter in sorted(places[0], key=lambda x: index(x) in used):
            if all(place[letter] == label for place, label in pairs):
                return index(letter)
        if all(isinstance(label, int) for label in labels):
            with suppress(NoFormula):
                found = self.number(places, labels)
                return found if any(t.parts for t in found.parts) else Node("label", labels[0])
            for letter in _whole(places):
                with suppress(NoFormula):
                    lag = self.number(places, [label - place[letter] for place, label in pairs])
                    return total([term(1, index(letter)), *lag.parts])
        same = len(set(labels)) == 1
        for ref, given in self.candidates(places[0]):
            likely = ref.parts and (not same or ref.head in self.mentioned)
            if likely and all(given(place) == label for place, label in pairs):
                return ref
        if same:
            return Node("label", labels[0])
        raise NoFormula

    def candidates(self, at: Place) -> Iterator[Candidate]:
        """Each fixed Param, under each way to index it with the letters that gives it a value here."""
        for name, positions, element in sorted(self._params, key=lambda p: p[0] not in self.mentioned):
            for letters in itertools.product(*([x for x in at if at[x] in labels] for labels in positions)):

                def given(place: Place, letters: Sequence[str] = letters, element: Any = element) -> Any:
                    return element(*[place[x] for x in letters])

                if len(set(letters)) == len(letters) and given(at) is not None:
                    yield Node("ref", name, tuple(map(index, letters))), given


def _positions(param: Any) -> list[set[Any]]:
    """The labels that each position of a Param's index can have."""
    found: list[set[Any]] = []
    for subset in param.index_set().subsets() if param.is_indexed() else ():
        found += [set(subset)] if subset.dimen in (1, None) else map(set, zip(*subset, strict=False))
    return found


def _element(param: Any, *labels: Any) -> Any:
    key = labels if labels[1:] else labels[0] if labels else None
    with suppress(ArithmeticError, LookupError):  # from a Param that works its elements out
        if key in param:
            held = param[key] if labels else param
            return getattr(held, "value", held)
    return None


def _whole(places: Sequence[Place]) -> list[str]:
    return [x for x in reversed(list(places[0])) if all(isinstance(place[x], int) for place in places)]
