"""How the labels in many rows follow from their indices: `t-1`, `sector_of[n]`, `t-dep[i,k]`.

A built row holds labels, and not the way in which its rule came to them. An index is accepted only if it
gives exactly the label of every row. Coefficients are never looked up here: see `number`.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import pyomo.core as pyo

from multisector.inspection.tree import Node, term, total

Place = Mapping[str, Any]
"""The label for which each index letter stands."""
Lookup = tuple[Node, Callable[[Place], Any]]
"""A Param or an indexed Set with letters as its indices, and what it holds at a place."""


class NoFormula(Exception):
    """The model has no name for what tells these rows apart."""


def index(letter: str) -> Node:
    return Node("index", letter)


def number(places: Sequence[Place], values: Sequence[float]) -> Node:
    """The bare numbers of some rows: one number, or a count along an index, such as `t - 2010`."""
    distinct = set(values)
    if len(distinct) == 1:
        return total([term(values[0])])
    if len(distinct) == 2:  # any two years and two consecutive numbers would make a count
        raise NoFormula
    return _count(values, _letters(places))


class Lookups:
    """What a rule can find a label or some members in: indexed Sets and immutable Params."""

    def __init__(self, model: Any) -> None:
        tables = [
            x for x in model.component_objects((pyo.Param, pyo.Set)) if not getattr(x, "mutable", False)
        ]
        self._tables = [x for x in tables if x.is_indexed() and x.index_set().isfinite()]
        self._tables.sort(key=lambda table: -(table.dim() or 0))
        self._positions, self._element = cache(_positions), cache(_element)
        self.mentioned: Collection[str] = ()
        """The names in the rule at hand and in its rows."""

    def at(self, place: Place, kind: Any, *, any_name: bool) -> Iterator[Lookup]:
        """The tables, under each way to index them with the letters that gives this kind of thing here.

        The rule's own come first. What is the same in all rows may fit another by chance, so `any_name` is
        only for what varies.
        """
        own = [table for table in self._tables if table.local_name in self.mentioned]
        others = [table for table in self._tables if any_name and table.local_name not in self.mentioned]
        for table in own + others:
            fitting = ([x for x in place if place[x] in labels] for labels in self._positions(table))
            for letters in itertools.product(*fitting):
                given = partial(self._held, table, letters)
                if len(set(letters)) == len(letters) and isinstance(given(place), kind):
                    yield Node("ref", table.name, tuple(map(index, letters))), given

    def _held(self, table: Any, letters: Sequence[str], place: Place) -> Any:
        return self._element(table, *[place[x] for x in letters])

    def label(self, places: Sequence[Place], labels: Sequence[Any], used: Sequence[Node] = ()) -> Node:
        """An index that has these labels at these places. Of two letters that fit, one not yet `used`."""
        pairs = list(zip(places, labels, strict=True))
        for letter in sorted(places[0], key=lambda x: index(x) in used):
            if all(place[letter] == label for place, label in pairs):
                return index(letter)
        same = len(set(labels)) == 1
        if all(isinstance(label, int) for label in labels):
            if same:
                return Node("label", labels[0])
            with suppress(NoFormula):
                return _count(labels, _letters(places))
            lags = [(ref, [*map(given, places)]) for ref, given in self.at(places[0], int, any_name=True)]
            return _count(labels, [*_letters(places), *lags])
        for ref, given in self.at(places[0], type(labels[0]), any_name=not same):
            if all(given(p) == label for p, label in pairs):
                return ref
        if same:
            return Node("label", labels[0])
        raise NoFormula


def _letters(places: Sequence[Place]) -> list[tuple[Node, list[Any]]]:
    return [(index(x), [place[x] for place in places]) for x in places[0]]


def _count(values: Sequence[float], columns: Sequence[tuple[Node, list[Any]]]) -> Node:
    """The values as a constant, plus or minus one or two of the columns that vary in whole numbers."""
    usable = [(node, c) for node, c in columns if all(isinstance(x, int) for x in c) and len(set(c)) > 1]
    signed = [(sign, node, column) for node, column in usable for sign in (1, -1)]
    for parts in itertools.chain(zip(signed), itertools.combinations(signed, 2)):
        rests = (x - sum(sign * column[n] for sign, _, column in parts) for n, x in enumerate(values))
        constant = next(rests)
        if all(rest == constant for rest in rests):
            terms = [*(term(sign, node) for sign, node, _ in parts), term(constant)]
            return total(sorted(terms, key=lambda t: t.head < 0))
    raise NoFormula


def _positions(table: Any) -> list[set[Any]]:
    """The labels that each position of an index can have."""
    found: list[set[Any]] = []
    for subset in table.index_set().subsets():
        found += [set(subset)] if subset.dimen in (1, None) else map(set, zip(*subset, strict=False))
    return found


def _element(table: Any, *labels: Any) -> Any:
    """A label, a number or a frozenset of members; None where the table has nothing."""
    key = labels[0] if len(labels) == 1 else labels
    with suppress(ArithmeticError, LookupError):  # from a Param that works its elements out
        if key in table:
            held = table[key]
            if table.ctype is pyo.Set or isinstance(held, tuple):
                return members_of(held)
            return pyo.value(held, exception=False)
    return None


def members_of(labels: Any) -> frozenset[tuple[Any, ...]]:
    return frozenset(x if isinstance(x, tuple) else (x,) for x in labels)
