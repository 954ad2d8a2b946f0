"""One formula for the trees of many rows, which are walked together: like terms become sums over indices.

Names are copied from the rows, and bare numbers stay numbers. Only the indices are worked out.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pyomo.core as pyo

from multisector.inputs.schema import YEARS
from multisector.inspection.domains import FEW, Domains, set_names
from multisector.inspection.indices import Lookups, NoFormula, Place, members_of, number
from multisector.inspection.tree import RELATIONS, Node, outline, shape, term, total, walk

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
        self, model: Any, lookups: Lookups, domains: Domains, usual: Mapping[str, list[str]]
    ) -> None:
        """`usual` are, by set, the letters that the rules give to its members."""
        self._model, self._lookups, self._domains, self._usual = model, lookups, domains, usual
        self._scalars = [c.name for c in model.component_objects((pyo.Var, pyo.Param)) if not c.is_indexed()]

    def fold(self, places: Sequence[Place], nodes: Sequence[Node]) -> Node:
        """One sum, call or reference that is each of the nodes at its place."""
        first = nodes[0]
        if first.kind == "sum":
            return total(t for groups in _alike(nodes) for t in self._like_terms(places, groups))
        if len({len(node.parts) for node in nodes}) > 1:
            raise NoFormula
        parts: list[Node] = []
        for column in zip(*(node.parts for node in nodes), strict=True):
            if first.kind == "ref":
                parts.append(self._lookups.label(places, [x.head for x in column], parts))
            else:
                parts.append(self.fold(places, column))
        return first._replace(parts=tuple(parts))

    def _term(self, places: Sequence[Place], terms: Sequence[Node]) -> Node:
        coefficient = number(places, [t.head for t in terms])
        factors = [self.fold(places, nodes) for nodes in zip(*(t.parts for t in terms), strict=True)]
        if len(coefficient.parts) > 1:
            return term(1, coefficient, *factors)
        (only,) = coefficient.parts or [term(0)]
        return term(only.head, *only.parts, *factors)

    def _like_terms(self, places: Sequence[Place], groups: Groups) -> Sequence[Node]:
        """As one term with indices, or as a sum over a named set, or else in any way that is true."""
        some = next(t for group in groups for t in group)
        if not some.parts:
            return number(places, [sum(t.head for t in group) for group in groups]).parts
        lone = self._one_by_one(places, groups, most=1)
        if lone and (some.parts[0].head in RELATIONS or not (_has_labels(*lone) or _hides_sum(*lone))):
            return lone
        summed = self._best_sum(places, groups)
        if summed and _is_named(*summed):
            return summed
        written = (
            lone or self._by_kind(places, groups) or self._one_by_one(places, groups, most=FEW) or summed
        )
        if not written:
            raise NoFormula
        return written

    def _one_by_one(self, places: Sequence[Place], groups: Groups, most: int) -> list[Node]:
        """Term by term, if all rows have equally many and at `most` so many."""
        with suppress(NoFormula):
            if len({len(group) for group in groups}) == 1 and len(groups[0]) <= most:
                return [self._term(places, terms) for terms in zip(*groups, strict=True)]
        return []

    def _by_kind(self, places: Sequence[Place], groups: Groups) -> list[Node]:
        """Each kind apart, if the terms differ inside their brackets, or in nothing but their signs."""
        for key in (shape, lambda t: t.head if abs(t.head) == 1 else None):
            kinds = list(dict.fromkeys(key(t) for group in groups for t in group))
            if 1 < len(kinds) <= FEW and None not in kinds:
                with suppress(NoFormula):
                    parts = ([[t for t in group if key(t) == kind] for group in groups] for kind in kinds)
                    return [t for part in parts for t in self._like_terms(places, part)]
        return []

    def _best_sum(self, places: Sequence[Place], groups: Groups) -> list[Node]:
        """One sum, if there is any: best over named sets, and with no label left in it."""
        sums = []
        for found in self._sums(places, groups):
            sums.append(found)
            if not _has_labels(found):
                break
        return sorted(sums, key=lambda x: (not _is_named(x), _has_labels(x)))[:1]

    def _sums(self, places: Sequence[Place], groups: Groups) -> Iterator[Node]:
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
                yield self._over(
                    places, groups, [self._hint(columns.get(x, []), x) for x in running], members
                )

    def _over(self, places: Sequence[Place], groups: Groups, hints: list[str], members: list[Any]) -> Node:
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
        body = self._term(inner, [t for group in groups for t in group])
        if max(map(len, groups)) == 1 and any(x.kind == "over" for x in walk(body)):
            raise NoFormula  # true, but a sum of one term around another only confuses
        domains = self._domains.describe(letters, hints, places, members)
        return Node("over", (tuple(letters), domains), (body,))

    def _hint(self, slots: Sequence[Slot], labels: Column) -> str:
        """The likeliest set of the labels in these slots: best one that the rule names, or a variable's."""
        components = [(self._model.find_component(name), n) for name, n in slots]
        components.sort(key=lambda pair: pair[0].ctype is pyo.Param)
        own = [name for component, n in components for name in set_names(component)[n : n + 1] if name]
        members = members_of(labels)
        named = [x for x in own if x in self._lookups.mentioned and self._domains.sets.get(x) == members]
        if own:
            return (named or own)[0]
        are_years = bool(members & self._domains.sets.get(YEARS, frozenset()))
        return (self._domains.home(labels) or YEARS * are_years) if slots else ""

    def letter(self, hint: str, taken: Sequence[str]) -> str:
        """A free letter for the members of a set."""
        sets = self._domains.sets
        members = sets.get(hint, frozenset())
        related = [name for name, other in sets.items() if members and (other <= members or members <= other)]
        given = self._usual.get(hint) or [x for name in related for x in self._usual.get(name, ())]
        usual = sorted(given, key=given.count, reverse=True)
        if members & sets.get(YEARS, frozenset()):
            usual = ["t", "s"]
        elif members and members <= sets.get("sectors", frozenset()):
            usual = ["i", "j"]
        letters = [*usual, *hint[: not usual].lower(), *"lnkhrsuv", *(f"n{n}" for n in range(len(taken) + 1))]
        return next(x for x in letters if x not in (*taken, *self._scalars) and x.isidentifier())


def _alike(sums: Sequence[Node]) -> list[Groups]:
    """The terms of some rows' sums, gathered by their outline."""
    alike: dict[tuple[Any, ...], list[list[Node]]] = defaultdict(lambda: [[] for _ in sums])
    for n, node in enumerate(sums):
        for part in node.parts:
            alike[outline(part)][n].append(part)
    for key in list(alike):
        _restore_brackets(alike, key)
    return list(alike.values())


def _restore_brackets(alike: dict[tuple[Any, ...], list[list[Node]]], key: tuple[Any, ...]) -> None:
    """A sum of one term has no brackets in Pyomo. Join `(a) * y` of some rows to `(a + b) * y` of others."""
    for start, end in itertools.combinations(range(len(key) + 1), 2):
        wider = alike.get((*key[:start], _BRACKETS, *key[end:]))
        if not wider or wider is alike[key]:
            continue
        if any(a and b for a, b in zip(alike[key], wider, strict=True)):
            continue
        for group, others in zip(alike.pop(key), wider, strict=True):
            for _, head, parts in group:
                others.append(term(head, *parts[:start], total([term(1, *parts[start:end])]), *parts[end:]))
        return


def _slots(node: Node, position: int) -> dict[Slot, Any]:
    """The label that a term has in each slot: the first, where it has several."""
    found: dict[Slot, Any] = {_COUNTER: position}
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


def _hides_sum(node: Node) -> bool:
    """Is it a test or a fraction around a sum? With one term in every row, the sum may belong outside."""
    return {x.head for x in node.parts} in ({"if"}, {"/"}) and any(x.kind == "over" for x in walk(node))


def _has_labels(node: Node) -> bool:
    return any(
        (x.kind == "label" and isinstance(x.head, str))
        or (x.kind == "over" and any(d.kind == "labels" for d in x.head[1]))
        for x in walk(node)
    )


def _is_named(over: Node) -> bool:
    return all(domain.kind in ("set", "listed") and not domain.test for domain in over.head[1])
