"""A formula in the indices for a number or a label that differs from row to row.

A formula is accepted only if it gives the value of every row. Failing that, the values are a `Lookup`.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyomo.core as pyo

from multisector.inspection.tree import Node, call, single, term, total

ROUNDING = 1e-13
Place = Mapping[str, Any]
"""The label for which each index letter stands."""


@dataclass(frozen=True)
class Lookup:
    """What the builder took from the data, and of which the model keeps no name."""

    noun: str
    """"coef" for numbers, "set" for sets, or else what kind of label it gives."""
    letters: tuple[str, ...]
    table: Mapping[tuple[Any, ...], Any]


def lookup(noun: str, places: Sequence[Place], values: Sequence[Any]) -> Lookup:
    """The values by as few indices as determine them."""

    def table(letters: Sequence[str]) -> dict[tuple[Any, ...], Any] | None:
        found: dict[tuple[Any, ...], Any] = {}
        for place, value in zip(places, values, strict=True):
            if found.setdefault(tuple(place[x] for x in letters), value) != value:
                return None
        return found

    letters = list(places[0])
    for letter in list(letters):
        if table(fewer := [x for x in letters if x != letter]) is not None:
            letters = fewer
    found = table(letters)
    assert found is not None, "all the indices together tell the rows apart"
    return Lookup(noun, tuple(letters), found)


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
        fixed = (p for p in model.component_objects(pyo.Param) if not p.mutable and 0 < p.dim() <= 3)
        self._params = [(p.name, p.dim(), p.extract_values()) for p in fixed][::-1]  # derived ones first

    def number(self, places: Sequence[Place], values: Sequence[float]) -> Node:
        """A sum that has these values at these places."""
        if found := self._arithmetic(places, values):
            return found
        if max(values) <= 0:
            return total([term(-1, Node("lookup", lookup("coef", places, [-v for v in values])))])
        return single(Node("lookup", lookup("coef", places, values)))

    def label(
        self,
        places: Sequence[Place],
        labels: Sequence[Any],
        noun: Callable[[], str],
        used: Sequence[Node] = (),
    ) -> Node:
        """An index that has these labels at these places. Of two letters that fit, one not yet `used`."""
        for letter in sorted(places[0], key=lambda x: index(x) in used):
            if all(place[letter] == label for place, label in zip(places, labels, strict=True)):
                return index(letter)
        whole = all(isinstance(label, int) for label in labels)
        if whole and len(set(labels)) > 1:
            if found := self._arithmetic(places, labels):
                return found
            for letter in _whole(places):
                lags = [label - place[letter] for place, label in zip(places, labels, strict=True)]
                if found := self._arithmetic(places, lags):
                    return total([term(1, index(letter)), *found.parts])
        if len(set(labels)) == 1:
            return Node("label", labels[0])
        for ref, given in self._candidates(places):
            if all(given(place) == label for place, label in zip(places, labels, strict=True)):
                return ref
        return Node("lookup", lookup(noun(), places, labels))

    def _arithmetic(self, places: Sequence[Place], values: Sequence[float]) -> Node | None:
        same = math.isclose(min(values), max(values), rel_tol=ROUNDING)
        if same and (
            not math.isfinite(values[0]) or math.isclose(round(values[0], 3), values[0], rel_tol=ROUNDING)
        ):
            return total([term(round(values[0], 3))])
        if not same and all(float(value).is_integer() for value in values):
            for letter, sign in itertools.product(_whole(places), (1, -1)):
                rest = {value - sign * place[letter] for place, value in zip(places, values, strict=True)}
                if len(rest) == 1:
                    return _plus(index(letter), rest.pop(), sign)
        candidates = list(self._candidates(places))
        for (compute, write), (ref, given) in itertools.product(_FORMS[:2] if same else _FORMS, candidates):
            try:
                pairs = zip(places, values, strict=True)
                if all(
                    math.isclose(compute(given(place)), value, rel_tol=ROUNDING) for place, value in pairs
                ):
                    return write(ref)
            except (TypeError, ZeroDivisionError):  # a text, a missing element, or a pole
                continue
        return total([term(values[0])]) if same else None

    def _candidates(self, places: Sequence[Place]) -> Iterator[tuple[Node, Callable[[Place], Any]]]:
        """Each fixed Param, under each way to index it with the letters at hand."""
        for name, dimensions, values in self._params:
            for letters in itertools.permutations(places[0], dimensions):

                def given(place: Place, letters: Sequence[str] = letters, values: Any = values) -> Any:
                    return values.get(tuple(place[x] for x in letters) if letters[1:] else place[letters[0]])

                if given(places[0]) is not None:
                    yield Node("ref", name, tuple(map(index, letters))), given


def _whole(places: Sequence[Place]) -> list[str]:
    return [x for x in reversed(list(places[0])) if all(isinstance(place[x], int) for place in places)]
