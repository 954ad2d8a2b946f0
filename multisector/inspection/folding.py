"""One formula for the trees of many rows, which are walked together: like terms become sums over indices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pyomo.core as pyo

from multisector.inputs.schema import YEARS
from multisector.inspection.domains import FEW, Domains, set_names
from multisector.inspection.formulas import Formulas, NoFormula, Place
from multisector.inspection.tree import (
    RELATIONS,
    Node,
    outline,
    shape,
    single,
    term,
    total,
    walk,
)

_BRACKETS = ("sum", None)
_COUNTER = ("", 0)
"""The slot of terms that no label tells apart: they are numbered."""
Slot = tuple[str, int]
"""A component's name and a position in its index."""
Column = tuple[Any, ...]
"""The label that each of some terms has in a slot."""
Groups = Sequence[Sequence[Node]]
"""Like terms, by row."""


class Folder:
    """Its methods raise NoFormula where nothing that the model names is true of all the rows."""

    def __init__(
        self, model: Any, formulas: Formulas, domains: Domains, usual: Mapping[str, list[str]]
    ) -> None:
        """`usual` are, by set, the letters that the rules give to its members."""
        self._model, self._formulas, self._domains, self._usual = model, formulas, domains, usual
        self._scalars = [c.name for c in model.component_objects((pyo.Var, pyo.Param)) if not c.is_indexed()]

    def _sum(self, places: Sequence[Place], sums: Sequence[Node]) -> Node:
        scaled = [len(node.parts) == 1 and _is_bracket(node.parts[0]) for node in sums]
        if any(scaled):  # Pyomo drops a factor of 1, and the brackets with it
            sums = [node if is_so else single(node) for node, is_so in zip(sums, scaled, strict=True)]
        bracketed = [t for node in sums for t in node.parts if _is_bracket(t)]
        if bracketed and all(abs(t.head) == 1 for t in bracketed):
            sums = [total(x for t in node.parts for x in _opened(t)) for node in sums]
        alike: dict[tuple[Any, ...], list[list[Node]]] = defaultdict(lambda: [[] for _ in sums])
        for n, node in enumerate(sums):
            for part in node.parts:
                alike[outline(part)][n].append(part)
        for key in list(alike):  # Pyomo drops the brackets around a sum that has one term
            for cut in range(len(key)):
                wider = alike.get((_BRACKETS, *key[cut:])) if key in alike and key[0] != _BRACKETS else None
                if wider and not any(a and b for a, b in zip(alike[key], wider, strict=True)):
                    for group, others in zip(alike.pop(key), wider, strict=True):
                        others += [
                            term(1, total([term(t.head, *t.parts[:cut])]), *t.parts[cut:]) for t in group
                        ]
        terms: list[Node] = []
        for key, groups in alike.items():
            if not key:
                terms += self._formulas.number(places, [sum(t.head for t in g) for g in groups]).parts
            else:
                terms += self._like_terms(places, groups)
        return total(terms)

    def _like_terms(self, places: Sequence[Place], groups: Groups) -> list[Node]:
        """As a sum over a named set, or else one by one if they are few, or else as any sum."""
        if not any(t.head for group in groups for t in group):
            return []
        counts = {len(group) for group in groups}
        lone = None
        with suppress(NoFormula):
            lone = self._term(places, [group[0] for group in groups]) if counts == {1} else None
        factors = [factor.head for factor in groups[0][0].parts] if counts == {1} else []
        if any(head in RELATIONS for head in factors):
            return lone or self._term(places, [group[0] for group in groups])
        hides_sum = {*factors} in ({"if"}, {"/"}) and any(
            x.kind == "over" for t in lone or () for x in walk(t)
        )
        if lone and not any(map(_has_labels, lone)) and not hides_sum:
            return lone
        folds = []
        for fold in self._folds(places, groups):
            folds.append(fold)
            if not _has_labels(fold):
                break
        folded = min(folds, key=lambda fold: (not _is_named(fold), _has_labels(fold)), default=None)
        if folded and _is_named(folded):
            return [folded]
        if lone:
            return lone
        for key in (shape, lambda t: t.head if abs(t.head) == 1 else None):
            kinds = list(dict.fromkeys(key(t) for group in groups for t in group))
            if 1 < len(kinds) <= FEW and None not in kinds:
                with suppress(NoFormula):
                    halves = ([[t for t in group if key(t) == kind] for group in groups] for kind in kinds)
                    return [t for half in halves for t in self._like_terms(places, half)]
        is_brief = folded is None or (
            len(folded.parts[0].parts) < 2
            and not any(x.kind == "call" for x in walk(folded))
            and not folded.head[1][0].test
        )
        if len(counts) == 1 and 1 < max(counts) <= FEW and is_brief:
            with suppress(NoFormula):
                return [t for terms in zip(*groups, strict=True) for t in self._term(places, terms)]
        if folded:
            return [folded]
        raise NoFormula

    def _term(self, places: Sequence[Place], terms: Sequence[Node]) -> list[Node]:
        coefficient = self._formulas.number(places, [t.head for t in terms])
        factors = [self.factor(places, nodes) for nodes in zip(*(t.parts for t in terms), strict=True)]
        if len(coefficient.parts) > 1:
            return [term(1, coefficient, *factors)]
        return [term(t.head, *t.parts, *factors) for t in coefficient.parts] or [term(0)]

    def factor(self, places: Sequence[Place], nodes: Sequence[Node]) -> Node:
        first = nodes[0]
        if first.kind == "sum":
            return self._sum(places, nodes)
        if len({len(node.parts) for node in nodes}) > 1:
            raise NoFormula
        columns = list(zip(*(node.parts for node in nodes), strict=True))
        if first.kind == "call":
            return Node("call", first.head, tuple(self._sum(places, column) for column in columns))
        indices: list[Node] = []
        for column in columns:
            indices.append(self._formulas.label(places, [x.head for x in column], indices))
        return Node("ref", first.head, tuple(indices))

    def _folds(self, places: Sequence[Place], groups: Groups) -> Iterator[Node]:
        """The ways to write the terms as a sum over indices."""
        slots = [_slots(t, n) for group in groups for n, t in enumerate(group, 1)]
        owners = [n for n, group in enumerate(groups) for _ in group]
        columns: dict[Column, list[Slot]] = defaultdict(list)
        for slot in slots[0]:
            if slot != _COUNTER and all(slot in s for s in slots):
                columns[tuple(s[slot] for s in slots)].append(slot)
        for letter in places[0]:
            columns.pop(tuple(places[n][letter] for n in owners), None)
        needed = _telling_apart(owners, list(columns))
        if needed is None:
            options = [[tuple(s[_COUNTER] for s in slots)]]
        else:
            options = [needed, *([column, *needed] for column in columns if column not in needed)]
        for running in filter(None, options):
            members: list[list[Any]] = [[] for _ in groups]
            for n, labels in zip(owners, zip(*running, strict=True), strict=True):
                members[n].append(labels)
            with suppress(NoFormula):
                yield self._fold(
                    places, groups, [self._hint(columns.get(x, []), x) for x in running], members
                )

    def _fold(self, places: Sequence[Place], groups: Groups, hints: list[str], members: list[Any]) -> Node:
        if len(hints) == 1 and hints != [""]:
            for lag in (1, -1):  # the sum of w[t - 1] over the years
                moved = [[(x + lag if isinstance(x, int) else None,) for (x,) in here] for here in members]
                if all(frozenset(here) == self._domains.sets.get(YEARS) for here in moved):
                    members, hints = moved, [YEARS]
                    break
        letters: list[str] = []
        for hint in hints:
            letters.append(self.letter(hint, [*places[0], *letters]))
        inner = [
            {**place, **dict(zip(letters, labels, strict=True))}
            for place, here in zip(places, members, strict=True)
            for labels in here
        ]
        (body,) = self._term(inner, [t for group in groups for t in group])
        if max(map(len, groups)) == 1 and any(x.kind == "over" for x in walk(body)):
            raise NoFormula  # true, but a sum of one term around another only confuses
        domains = self._domains.describe(letters, hints, places, members)
        return Node("over", (tuple(letters), domains), (body,))

    def _hint(self, slots: Sequence[Slot], labels: Column) -> str:
        """The likeliest set of the labels in these slots. A variable's is narrower than a Param's."""
        find = self._model.find_component
        for name, n in sorted(slots, key=lambda slot: find(slot[0]).ctype is pyo.Param):
            if own := [*set_names(find(name))[n:], ""][0]:
                return own
        are_years = bool({*zip(labels)} & self._domains.sets.get(YEARS, frozenset()))
        return (self._domains.home(labels) or YEARS * are_years) if slots else ""

    def letter(self, hint: str, taken: Sequence[str]) -> str:
        """A free letter for the members of a set."""
        members = self._domains.sets.get(hint, frozenset())
        parts = [name for name, part in self._domains.sets.items() if part <= members]
        given = self._usual.get(hint) or [x for name in parts for x in self._usual.get(name, ())]
        usual = sorted(given, key=given.count, reverse=True)
        if members & self._domains.sets.get(YEARS, frozenset()):
            usual = ["t", "s"]
        elif members and members <= self._domains.sets.get("sectors", frozenset()):
            usual = ["i", "j"]
        letters = [*usual, *hint[: not usual].lower(), *"lnkhrsuv", *(f"n{n}" for n in range(len(taken) + 1))]
        return next(x for x in letters if x not in (*taken, *self._scalars) and x.isidentifier())


def _slots(node: Node, number: int) -> dict[Slot, Any]:
    """The label that a term has in each slot: the first, where it has several."""
    found: dict[Slot, Any] = {_COUNTER: number}
    left = [node]
    while left:
        kind, head, parts = left.pop()
        if kind == "ref":
            for n, label in enumerate(parts):
                found.setdefault((head, n), label.head)
        else:
            left += parts[::-1]
    return found


def _telling_apart(owners: Sequence[int], columns: list[Column]) -> list[Column] | None:
    """Few columns whose labels tell the terms of each row apart, if any do."""

    def distinct(chosen: Sequence[Column]) -> int:
        return len(set(zip(owners, *chosen, strict=True)))

    if distinct(columns) < len(owners):
        return None
    chosen: list[Column] = []
    while distinct(chosen) < len(owners):
        chosen.append(max(columns, key=lambda column: distinct([*chosen, column])))
    return sorted(chosen, key=columns.index)


def _is_bracket(node: Node) -> bool:
    return len(node.parts) == 1 and node.parts[0].kind == "sum"


def _opened(node: Node) -> list[Node]:
    """A term, or the terms in it if it is a sum in brackets."""
    if not _is_bracket(node):
        return [node]
    return [term(node.head * t.head, *t.parts) for t in node.parts[0].parts]


def _has_labels(node: Node) -> bool:
    return any(
        (x.kind == "label" and isinstance(x.head, str))
        or (x.kind == "over" and any(d.kind == "labels" for d in x.head[1]))
        for x in walk(node)
    )


def _is_named(fold: Node) -> bool:
    return all(domain.kind in ("set", "listed") and not domain.test for domain in fold.head[1])
