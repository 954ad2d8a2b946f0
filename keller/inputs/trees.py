"""Nested CES trees: as they are typed, and as one agent has them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from keller.inputs.lists import Vocabulary, by_kind, labels, left_out
from multisector.inputs import Inputs
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key

DEEPEST = 20
"""The most levels of nests in a tree."""
FIXED_PROPORTIONS = "Fixed proportions"
"""The one nest of an agent that has no tree."""


@dataclass(frozen=True)
class Nest:
    """A CES aggregate of goods (their labels) and nests. No nest is named like a good."""

    name: str
    sigma: float
    members: tuple[Nest | str, ...]
    shares: tuple[float, ...] = ()
    """Of each member in the nest's value: above 0, with sum 1. Empty until the tree is pruned."""
    weight: float = 1.0
    """Of the nest in the value of the whole tree."""

    def nests(self) -> Iterator[Nest]:
        """This nest and all below it, each before its members."""
        yield self
        for member in self.members:
            if isinstance(member, Nest):
                yield from member.nests()

    def goods(self) -> list[str]:
        return [member for nest in self.nests() for member in nest.members if isinstance(member, str)]

    def pruned(self, weights: Mapping[str, float]) -> Nest:
        """The tree of an agent whose goods have these shares in it, which are above 0 and sum to 1.

        Other goods drop out, and a nest that is left with one member gives way to that member.
        """
        top, _ = self._pruned(weights)
        return top if isinstance(top, Nest) else Nest(self.name, self.sigma, (top,), (1.0,))

    def _pruned(self, weights: Mapping[str, float]) -> tuple[Nest | str, float]:
        parts = [m._pruned(weights) if isinstance(m, Nest) else (m, weights.get(m, 0)) for m in self.members]
        parts = [part for part in parts if part[1] > 0]
        if len(parts) == 1:
            return parts[0]
        total = math.fsum(weight for _, weight in parts)
        shares = tuple(weight / total for _, weight in parts)
        return Nest(self.name, self.sigma, tuple(member for member, _ in parts), shares, total), total


@lru_cache(maxsize=1)  # every year has the same trees
def trees(inputs: Inputs) -> dict[str, Nest]:
    """Each tree by the name of its top nest, with all its goods. Raises InputError."""
    reader = _Reader(inputs)
    used = set(inputs.array("tree"))
    below = {word for members in reader.members.values() for word in members}
    tops = [name for name in reader.members if name in used or name not in below]
    found = {top: reader.tree(top) for top in tops}
    for name in reader.members:
        if name not in reader.reached:  # only a cycle hides a nest from every top
            reader.tree(name)
    if reader.problems:
        raise InputError(reader.problems)
    return found


class _Reader:
    def __init__(self, inputs: Inputs) -> None:
        goods, nests = labels(inputs, "goods"), labels(inputs, "nests")
        self.places = dict(zip(nests, inputs.places_of("members"), strict=True))
        self.sigma = dict(zip(nests, inputs.array("sigma").tolist(), strict=True))
        self.problems: list[Problem] = []
        self.reached: set[str] = set()
        taken = set(map(key, (*goods, *left_out(inputs, "goods"))))
        self.others = {w: g for w, g in by_kind(inputs, "goods", "other").items() if key(w) not in taken}
        self.goods = (
            by_kind(inputs, "goods", "all") | left_out(inputs, "goods") | {good: (good,) for good in goods}
        )
        vocabulary = Vocabulary("good or nest", self.others | self.goods | dict.fromkeys(nests, ()))
        self.members: dict[str, list[str]] = {name: [] for name in nests}
        for name, cell in zip(nests, inputs.array("members"), strict=True):
            if key(name) in taken:
                self._fault(name, f"{name} is the name of a nest and of a good. Rename the nest.")
            elif key(name) in self.others or key(name) in self.goods:
                self._fault(name, f'"{key(name)}" has a meaning of its own among members. Rename the nest.')
            if not vocabulary.words(cell):
                self._fault(name, f"the nest {name} has no members. Give it some, or delete it.")
            for word in vocabulary.words(cell):
                try:
                    self.members[name].append(vocabulary.spell(word))
                except ValueError as error:
                    self._fault(name, str(error))
        if self.problems:
            raise InputError(self.problems)

    def _fault(self, nest: str, text: str) -> None:
        self.problems.append(Problem(self.places[nest], text))

    def tree(self, top: str) -> Nest:
        homes: dict[str, str] = {}
        count = len(self.problems)
        self._visit((top,), homes)
        if len(self.problems) > count:
            return Nest(top, 0, ())
        rest = {}
        for word in (word for word in self.others if word in homes):
            rest[word] = tuple(good for good in self.others[word] if good not in homes)
            homes |= dict.fromkeys(rest[word], homes[word])
        return self._nest(top, self.goods | rest)

    def _visit(self, path: tuple[str, ...], homes: dict[str, str]) -> None:
        """Note in `homes` the nest that holds each good, nest or phrase below the end of `path`."""
        top, nest = path[0], path[-1]
        self.reached.add(nest)
        for word in self.members[nest]:
            is_nest = word in self.members
            names = (word,) if is_nest else self.goods.get(word, (word,))
            if word in path:
                cycle = " > ".join((*path[path.index(word) :], word))
                self._fault(nest, f"the nests form a cycle: {cycle}. Take {word} out of {nest}.")
            elif twice := next((name for name in names if name in homes), None):
                where = nest if homes[twice] == nest else f"{homes[twice]} and in {nest}"
                self._fault(nest, f"the tree {top} has {twice} twice, in {where}. Keep one.")
            elif is_nest and len(path) == DEEPEST:
                self._fault(nest, f"the tree {top} is more than {DEEPEST} nests deep. Merge some levels.")
                self.reached.update(self.members)
            else:
                homes |= dict.fromkeys(names, nest)
                if is_nest:
                    self._visit((*path, word), homes)

    def _nest(self, name: str, goods: Mapping[str, tuple[str, ...]]) -> Nest:
        members: list[Nest | str] = []
        for word in self.members[name]:
            members += [self._nest(word, goods)] if word in self.members else goods[word]
        return Nest(name, self.sigma[name], tuple(members))
