"""What the indices of an equation or of a sum run over, in the model's own names."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.indices import Lookups, NoFormula, Place, index, members_of
from multisector.inspection.tree import Node, call, single, total

Member = tuple[Any, ...]
Members = Sequence[Member]
Sets = Sequence[frozenset[Member]]
FEW, MANY = 4, 12
"""So many labels are named one by one: readily, and as a last resort."""


class Domain(NamedTuple):
    """The letters are in a "set", in a "range", among "labels", or "listed" in an element of an indexed Set.

    Some letters of a set may be outer ones. `without` are the labels or letters that are left out of it,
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
    def __init__(self, model: Any, lookups: Lookups) -> None:
        self._lookups = lookups
        self.sets = {
            s.name: members_of(s)
            for s in model.component_objects(pyo.Set)
            if not s.is_indexed() and s.isfinite() and len(s)
        }

    def home(self, labels: Collection[Any]) -> str:
        """The first set that has just these labels, or else the first that has them all."""
        wanted = members_of(labels)
        holding = [name for name, members in self.sets.items() if wanted <= members]
        return min(holding, key=lambda name: self.sets[name] != wanted, default="")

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

    def _ranked(self, hint: str, *, any_name: bool = False) -> list[tuple[str, frozenset[Member]]]:
        """The hinted set, and those that the rule names. As to `any_name`, see `Lookups.at`."""
        own = [name for name in self.sets if name.rpartition(".")[2] in self._lookups.mentioned]
        names = [hint, *own, *(self.sets if any_name else ())]
        return [(name, self.sets[name]) for name in dict.fromkeys(names) if name in self.sets]

    def _one(
        self, letters: tuple[str, ...], hint: str, places: Sequence[Place], sets: Sets, first: Members
    ) -> Domain:
        """One domain for all the letters. `first` are the members at the first place, in their order."""
        same, every = len(set(sets)) == 1, frozenset().union(*sets)
        is_lone = same and len(every) == 1
        has_sum = bool({"sum", "quicksum"} & {*self._lookups.mentioned})
        may_be_set = not is_lone or has_sum or not places[0] or every == self.sets.get(hint)
        if may_be_set and (found := self._named(letters, hint, places, sets)):
            return found
        if is_lone:
            return Domain("labels", letters, first)
        if len(letters) == 1 and all(map(_is_range, sets)):
            with suppress(NoFormula):
                ends = ([pick(here)[0] for here in sets] for pick in (min, max))
                return Domain("range", letters, [self._lookups.label(places, end) for end in ends])
        for name, whole in [item for item in self._ranked(hint) if every <= item[1]][:2]:
            if test := self._test(letters, whole, places, sets):
                return Domain("set", letters, name, test=test)
        if not same:
            raise NoFormula
        return self._by_label(letters, hint, first)

    def _by_label(self, letters: tuple[str, ...], hint: str, members: Members) -> Domain:
        whole, these = self.sets.get(hint, frozenset()), {*members}
        if len(letters) == 1 and these < whole and len(whole - these) < min(FEW + 1, len(these)):
            left_out = sorted((x for (x,) in whole - these), key=str)
            return Domain("set", letters, hint, tuple(Node("label", x) for x in left_out))
        if len(these) > (FEW if len(letters) > 1 else MANY):
            raise NoFormula
        return Domain("labels", letters, members)

    def _named(
        self, letters: tuple[str, ...], hint: str, places: Sequence[Place], sets: Sets
    ) -> Domain | None:
        varies = len(set(sets)) > 1
        is_case = not places[0] and len(sets[0]) > 1  # better any set's name than a list of labels
        ranked, pairs = self._ranked(hint, any_name=varies or is_case), list(zip(places, sets, strict=True))
        fitting = [name for name, whole in ranked if all(whole == here for here in sets)]
        if fitting and fitting[0].rpartition(".")[2] in self._lookups.mentioned:
            return Domain("set", letters, fitting[0])
        for ref, given in self._lookups.at(places[0], frozenset, any_name=varies):
            if all(given(place) == here for place, here in pairs):
                return Domain("listed", letters, ref)
        if fitting:  # after the rule's own names, since another set can have these members by chance
            return Domain("set", letters, fitting[0])
        for (name, whole), outer in itertools.product(ranked, places[0] if len(letters) == 1 else ()):
            if all(whole - {(place[outer],)} == here for place, here in pairs):
                return Domain("set", letters, name, (index(outer),))
            for n in (0, 1) if len(next(iter(whole))) == 2 else ():
                if all({(x[1 - n],) for x in whole if x[n] == place[outer]} == here for place, here in pairs):
                    return Domain("set", (letters[0], outer) if n else (outer, letters[0]), name)
        return None

    def _test(
        self, letters: Sequence[str], whole: Collection[Member], places: Sequence[Place], sets: Sets
    ) -> Node | None:
        """A relation on one of the rule's own Params that picks each place's members from the whole."""

        def inner() -> Iterator[tuple[Place, bool]]:
            for place, here in zip(places, sets, strict=True):
                for x in (*here, *(x for x in whole if x not in here)):
                    yield {**place, **dict(zip(letters, x, strict=True))}, x in here

        member = next(place for place, is_in in inner() if is_in)
        for ref, given in self._lookups.at(member, str | int | float, any_name=False):
            if not any(x.head in letters for x in ref.parts):
                continue
            value = given(member)
            for outer in places[0]:
                if all((given(place) == place[outer]) == is_in for place, is_in in inner()):
                    return call("==", single(ref), index(outer))
            if all(bool(given(place)) == is_in for place, is_in in inner()) and not isinstance(value, str):
                return call("!=", single(ref), total([]))
            if isinstance(value, str) and all((given(place) == value) == is_in for place, is_in in inner()):
                return call("==", single(ref), Node("label", value))
        return None


def _is_range(members: Collection[Member]) -> bool:
    numbers = [x for (x,) in members if isinstance(x, int)]
    return 0 < len(numbers) == len(members) == max(numbers) - min(numbers) + 1
