"""What the indices of an equation or of a sum run over, in the model's own names."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.formulas import Formulas, NoFormula, Place, index
from multisector.inspection.tree import Node, call, single, term, total

Member = tuple[Any, ...]
Members = Sequence[Member]
Sets = Sequence[frozenset[Member]]
FEW, MANY = 4, 12
"""So many labels are named one by one: readily, and as a last resort."""


class Domain(NamedTuple):
    """The letters are in a "set", in a "range", among "labels", or "listed" in an element of a Param.

    A set may also be indexed by outer letters. `without` are the labels or letters that are left out of it,
    and `test` is a relation that those left in must meet.
    """

    kind: str
    letters: tuple[str, ...]
    what: Any
    without: tuple[Node, ...] = ()
    test: Node | None = None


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
        sets = [frozenset(here) for here in members]
        if len(letters) > 1:
            if found := self._named(tuple(letters), hints[0], places, sets):
                return [found]
            filled = list(itertools.compress(places, members))
            for n in reversed(range(len(letters))):
                own = [list(dict.fromkeys(x[n : n + 1] for x in here)) for here in members]
                rest = [list(dict.fromkeys(x[:n] + x[n + 1 :] for x in here)) for here in members]
                if all(len(a) * len(b) == len(c) for a, b, c in zip(own, rest, members, strict=True)):
                    with suppress(NoFormula):
                        fewer = [*letters[:n], *letters[n + 1 :]], [*hints[:n], *hints[n + 1 :]]
                        both = self.describe(*fewer, filled, [here for here in rest if here])
                        both += self.describe([letters[n]], [hints[n]], places, own)
                        return sorted(both, key=lambda d: min(map(letters.index, {*d.letters} & {*letters})))
        return [self._one(tuple(letters), hints[0], places, sets, members[0])]

    def remaining(
        self, letters: Sequence[str], hints: Sequence[str], members: Members, done: Members, every: Members
    ) -> list[Domain]:
        """Domains that give the members, once those that are `done` are left out. `every` is all there is."""
        wanted = frozenset(members)
        wholes = [([Domain("set", tuple(letters), name)], whole) for name, whole in self._ranked(hints[0])]
        with suppress(NoFormula):
            wholes.insert(0, (self.describe(letters, hints, [{}], [every]), frozenset(every)))
        wholes = [(domains, whole - {*done}) for domains, whole in wholes if wanted <= whole]
        for domains, left in wholes:
            if left == wanted:
                return domains
        for (*first, last), left in wholes:
            if not last.test and (test := self._test(letters, left, [{}], [wanted])):
                return [*first, last._replace(test=test)]
        raise NoFormula

    def _ranked(self, hint: str) -> list[tuple[str, frozenset[Member]]]:
        return sorted(
            self.sets.items(), key=lambda item: (item[0] != hint, item[0] not in self._formulas.mentioned)
        )

    def _one(
        self, letters: tuple[str, ...], hint: str, places: Sequence[Place], sets: Sets, first: Members
    ) -> Domain:
        same, every = len(set(sets)) == 1, frozenset().union(*sets)
        mentioned = self._formulas.mentioned
        likely = [hint, *(mentioned if {"sum", "quicksum"} & {*mentioned} else ())]
        if same and len(every) == 1 and every not in map(self.sets.get, likely):
            return Domain("labels", letters, first)
        if found := self._named(letters, hint, places, sets):
            return found
        if len(letters) == 1 and all(map(_is_range, sets)):
            with suppress(NoFormula):
                ends = ([pick(here)[0] for here in sets] for pick in (min, max))
                return Domain("range", letters, [self._formulas.label(places, end) for end in ends])
        for name, whole in [item for item in self._ranked(hint) if every <= item[1]][:2]:
            if test := self._test(letters, whole, places, sets):
                return Domain("set", letters, name, test=test)
        whole = self.sets.get(hint, frozenset())
        if same and len(letters) == 1 and every < whole and len(whole - every) < min(FEW + 1, len(every)):
            left_out = sorted((x for (x,) in whole - every), key=str)
            return Domain("set", letters, hint, tuple(Node("label", x) for x in left_out))
        if same and len(every) <= (FEW if len(letters) > 1 else MANY):
            return Domain("labels", letters, first)
        raise NoFormula

    def _named(
        self, letters: tuple[str, ...], hint: str, places: Sequence[Place], sets: Sets
    ) -> Domain | None:
        ranked, pairs = self._ranked(hint), list(zip(places, sets, strict=True))
        if len(set(sets)) == 1:
            for name, whole in ranked:
                if whole == sets[0]:
                    return Domain("set", letters, name)
        if len(letters) > 1:
            return None
        for ref, given in self._formulas.candidates(places[0]):
            if all(isinstance(x := given(place), tuple) and {*zip(x)} == here for place, here in pairs):
                return Domain("listed", letters, ref)
        for (name, whole), outer in itertools.product(ranked, places[0]):
            if all(whole - {(place[outer],)} == here for place, here in pairs):
                return Domain("set", letters, name, (index(outer),))
            for n in (0, 1) if len(next(iter(whole))) == 2 else ():
                if all({(x[1 - n],) for x in whole if x[n] == place[outer]} == here for place, here in pairs):
                    return Domain("set", (letters[0], outer) if n else (outer, letters[0]), name)
        return None

    def _test(
        self, letters: Sequence[str], whole: Collection[Member], places: Sequence[Place], sets: Sets
    ) -> Node | None:
        """A relation on a Param that picks each place's members from the whole."""

        def inner() -> Iterator[tuple[Place, bool]]:
            for place, here in zip(places, sets, strict=True):
                for x in (*here, *(x for x in whole if x not in here)):
                    yield {**place, **dict(zip(letters, x, strict=True))}, x in here

        known = {*self._formulas.mentioned, *self._formulas.found}
        one = next(place for place, is_in in inner() if is_in)
        for ref, given in self._formulas.candidates(one):
            if not any(x.head in letters for x in ref.parts):
                continue
            value = given(one)
            tests: list[tuple[str, Node, Callable[..., bool]]] = []
            for letter in (x for x in places[0] if one[x] == value):
                tests.append(("==", index(letter), lambda p, v, x=letter: v == p[x]))
            # Among a few members, a Param that the equation lacks may pick the right ones by chance.
            if ref.head in known or (not places[0] and len(whole) > 2 * MANY and len(sets[0]) > FEW):
                if isinstance(value, int | float):
                    tests.append(("!=", total([]), lambda p, v: bool(v)))
                if value in (0, 1) or isinstance(value, str):
                    fixed = Node("label", value) if isinstance(value, str) else total([term(value)])
                    tests.append(("==", fixed, lambda p, v, value=value: v == value))
            for sign, other, holds in tests:
                if all(holds(place, given(place)) == is_in for place, is_in in inner()):
                    return call(sign, single(ref), other)
        return None


def _is_range(members: Collection[Member]) -> bool:
    numbers = [x if isinstance(x, int) else math.nan for (x,) in members] or [math.nan]
    return not math.isnan(sum(numbers)) and max(numbers) - min(numbers) + 1 == len(numbers)
