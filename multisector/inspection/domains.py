"""What the indices of an equation or of a sum run over, by the model's own sets wherever they fit."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.formulas import Formulas, Place, lookup
from multisector.inspection.tree import Node

Members = Sequence[tuple[Any, ...]]
FEW = 4
"""So many labels are named one by one."""


class Domain(NamedTuple):
    """The letters are in a "set", in a "range", among "labels", or in a "lookup" of sets.

    A set may also be indexed by outer letters. `without` are the labels or letters that are left out of it.
    """

    kind: str
    letters: tuple[str, ...]
    what: Any
    without: tuple[Node, ...] = ()


def set_names(component: Any) -> list[str]:
    """The name of the set at each position of a component's index; "" where it has none of its own."""
    if not component.is_indexed():
        return []
    names = []
    for subset in component.index_set().subsets():
        width = subset.dimen if isinstance(subset.dimen, int) else 1
        names += [subset.name if width == 1 and subset.parent_block() is not None else ""] * width
    return names


class Domains:
    def __init__(self, model: Any, formulas: Formulas) -> None:
        self._formulas = formulas
        self.sets = {
            s.name: frozenset(x if isinstance(x, tuple) else (x,) for x in s)
            for s in model.component_objects(pyo.Set)
            if not s.is_indexed() and s.isfinite() and len(s)
        }

    def home(self, labels: Collection[Any]) -> str:
        """The first set that has all these labels."""
        wanted = {(label,) for label in labels}
        return next((name for name, members in self.sets.items() if wanted <= members), "")

    def describe(
        self,
        letters: Sequence[str],
        hints: Sequence[str],
        places: Sequence[Place],
        members: Sequence[Members],
    ) -> list[Domain]:
        """Domains that together give, at each place, exactly its members. `hints` are the likeliest sets."""
        if not letters:
            return []
        if len(letters) > 1:
            if found := self._named(letters, hints[0], places, members):
                return [found]
            for n in reversed(range(len(letters))):
                own = [list(dict.fromkeys(x[n : n + 1] for x in here)) for here in members]
                rest = [list(dict.fromkeys(x[:n] + x[n + 1 :] for x in here)) for here in members]
                if all(len(a) * len(b) == len(c) for a, b, c in zip(own, rest, members, strict=True)):
                    others = self.describe(
                        [*letters[:n], *letters[n + 1 :]], [*hints[:n], *hints[n + 1 :]], places, rest
                    )
                    found_all = [*others, *self.describe([letters[n]], [hints[n]], places, own)]
                    return sorted(
                        found_all, key=lambda d: min(map(letters.index, set(d.letters) & set(letters)))
                    )
        return [self._one(tuple(letters), hints[0], places, members)]

    def _one(
        self, letters: tuple[str, ...], hint: str, places: Sequence[Place], members: Sequence[Members]
    ) -> Domain:
        sets = [frozenset(here) for here in members]
        same = len(set(sets)) == 1
        lone = same and len(sets[0]) == 1 and self.sets.get(hint) != sets[0]
        if not lone and (found := self._named(letters, hint, places, members)):
            return found
        if len(letters) == 1 and not lone and all(map(_is_range, sets)):
            ends = ([pick(here)[0] for here in sets] for pick in (min, max))
            return Domain("range", letters, [self._formulas.label(places, e, lambda: "bound") for e in ends])
        if same:
            whole = self.sets.get(hint, frozenset())
            if len(letters) == 1 and sets[0] < whole and len(whole - sets[0]) < min(FEW + 1, len(sets[0])):
                left_out = sorted((x for (x,) in whole - sets[0]), key=str)
                return Domain("set", letters, hint, tuple(Node("label", x) for x in left_out))
            if len(sets[0]) <= FEW:
                return Domain("labels", letters, members[0])
        return Domain("lookup", letters, lookup("set", places, [tuple(here) for here in members]))

    def _named(
        self, letters: Sequence[str], hint: str, places: Sequence[Place], members: Sequence[Members]
    ) -> Domain | None:
        sets = [frozenset(here) for here in members]
        same = len(set(sets)) == 1
        ranked = sorted(self.sets.items(), key=lambda item: item[0] != hint)
        for name, whole in ranked:
            if same and whole == sets[0]:
                return Domain("set", tuple(letters), name)
        for (name, whole), outer in itertools.product(ranked if len(letters) == 1 else [], places[0]):
            pairs = list(zip(places, sets, strict=True)) if not same else []
            if pairs and all(whole - {(place[outer],)} == here for place, here in pairs):
                return Domain("set", tuple(letters), name, (Node("index", outer),))
            for n in (0, 1) if pairs and len(next(iter(whole))) == 2 else ():
                if all({(x[1 - n],) for x in whole if x[n] == place[outer]} == here for place, here in pairs):
                    return Domain("set", (letters[0], outer) if n else (outer, letters[0]), name)
        return None


def _is_range(members: Collection[tuple[Any, ...]]) -> bool:
    numbers = [x if isinstance(x, int) else math.nan for (x,) in members]
    return not math.isnan(sum(numbers)) and max(numbers) - min(numbers) + 1 == len(numbers)
