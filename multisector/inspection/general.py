"""The general form of an equation, derived from all of its built rows.

Rows of one shape make a case. Their trees are walked together, and at each step only what is true of every
one of them is written down. Pyomo's own templates cannot do this: they call the rule once, with stand-ins for
the indices, and so fail on rules that branch on labels or data, and miss rows that were changed afterwards.
"""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.domains import FEW, Domain, Domains, set_names
from multisector.inspection.formulas import Formulas, Place
from multisector.inspection.tree import (
    Node,
    Reader,
    call,
    in_force,
    labels_of,
    shape,
    single,
    term,
    total,
    walk,
)
from multisector.schema import YEARS

_COUNTER = ("", 0)
"""The slot of terms that no label tells apart: they are numbered."""
Slot = tuple[str, int]
"""A component's name and a position in its index."""


class Case(NamedTuple):
    """Rows of one shape: their general form, and where it holds."""

    form: Node
    domains: list[Domain]
    rows: list[Any]
    active: bool


class Generaliser:
    def __init__(self, model: Any) -> None:
        self.reader = Reader()
        self._formulas = Formulas(model)
        self._domains = Domains(model, self._formulas)
        inputs = getattr(model, "inputs", None)
        self._nouns = {s.name: s.noun for s in inputs.schema.sets} if inputs else {}

    def tree(self, row: Any) -> Node:
        """One row of a Constraint, Expression or Objective, with its own labels."""
        body = self.reader.read(0 if row.expr is None else row.expr)
        if row.ctype is pyo.Objective:
            return call("maximise" if row.sense == pyo.maximize else "minimise", body)
        return body if row.ctype is pyo.Constraint else call(":=", self.reader.ref(row), body)

    def letters(self, component: Any) -> list[str]:
        """The names that the rule gives its indices, or else the usual ones."""
        width = max(len(labels_of(row)) for row in component.values())
        rule = getattr(getattr(component, "_rule", None), "_fcn", None)
        if inspect.isfunction(rule):
            names = list(rule.__code__.co_varnames[1 : rule.__code__.co_argcount])
            if len(names) == width:
                return names
        letters: list[str] = []
        for hint in [*set_names(component), *[""] * width][:width]:
            letters.append(self._letter(hint, letters))
        return letters

    def cases(self, component: Any) -> list[Case]:
        """The commonest case comes first."""
        letters, groups = self.letters(component), defaultdict(list)
        hints = [*set_names(component), *[""] * len(letters)][: len(letters)]
        for row in component.values():
            tree = self.tree(row)
            groups[shape(tree), in_force(row)].append((row, tree))
        cases = []
        for (_, active), group in sorted(groups.items(), key=lambda item: -len(item[1])):
            rows, trees = [row for row, _ in group], [tree for _, tree in group]
            members = [labels_of(row) for row in rows]
            form = self._sum([dict(zip(letters, x, strict=True)) for x in members], trees)
            cases.append(Case(form, self._domains.describe(letters, hints, [{}], [members]), rows, active))
        return cases

    def _sum(self, places: Sequence[Place], sums: Sequence[Node]) -> Node:
        alike: dict[Hashable, list[list[Node]]] = defaultdict(lambda: [[] for _ in sums])
        for n, node in enumerate(sums):
            for part in node.parts:
                alike[shape(part) if part.parts else None][n].append(part)
        terms: list[Node] = []
        for key, groups in alike.items():
            if key is None:
                terms += self._formulas.number(places, [sum(t.head for t in g) for g in groups]).parts
                continue
            plus, minus = ([[t for t in g if t.head == sign] for g in groups] for sign in (1, -1))
            if all(
                a and b and len(a) + len(b) == len(g) for a, b, g in zip(plus, minus, groups, strict=True)
            ):
                for half in (plus, minus) if groups[0][0].head > 0 else (minus, plus):
                    terms += self._like_terms(places, half)
            else:
                terms += self._like_terms(places, groups)
        return total(terms)

    def _like_terms(self, places: Sequence[Place], groups: Sequence[Sequence[Node]]) -> list[Node]:
        """Terms of one shape, as a sum over an index or, if they are few and no set fits, one by one."""
        counts = {len(group) for group in groups}
        if counts == {1}:
            return self._term(places, [group[0] for group in groups])
        folded = self._fold(places, groups)
        if len(counts) > 1 or max(counts) > FEW:
            return [folded]
        if all(domain.kind == "set" for domain in folded.head[1]) and not _vagueness([folded]):
            return [folded]
        apart = [t for terms in zip(*groups, strict=True) for t in self._term(places, terms)]
        return [folded] if _vagueness(apart) else apart

    def _term(self, places: Sequence[Place], terms: Sequence[Node]) -> list[Node]:
        factors = [self._factor(places, nodes) for nodes in zip(*(t.parts for t in terms), strict=True)]
        coefficient = self._formulas.number(places, [t.head for t in terms])
        if len(coefficient.parts) > 1:
            return [term(1, coefficient, *factors)]
        return [term(t.head, *_as_fractions([*t.parts, *factors])) for t in coefficient.parts]

    def _factor(self, places: Sequence[Place], nodes: Sequence[Node]) -> Node:
        first = nodes[0]
        if first.kind == "sum":
            return self._sum(places, nodes)
        columns = list(zip(*(node.parts for node in nodes), strict=True))
        if first.kind == "call":
            return Node("call", first.head, tuple(self._sum(places, column) for column in columns))
        indices: list[Node] = []
        for column in columns:
            labels = [x.head for x in column]
            indices.append(self._formulas.label(places, labels, partial(self._noun, labels), indices))
        return Node("ref", first.head, tuple(indices))

    def _noun(self, labels: Sequence[Any]) -> str:
        return self._nouns.get(self._domains.home(labels), "label")

    def _fold(self, places: Sequence[Place], groups: Sequence[Sequence[Node]]) -> Node:
        slots = [[_slots(t, n) for n, t in enumerate(group, 1)] for group in groups]
        running = _telling_apart(slots)
        members = [[tuple(s[slot] for slot in running) for s in here] for here in slots]
        hints = [self._hint(slot, [x[n] for here in members for x in here]) for n, slot in enumerate(running)]
        if len(running) == 1 and running != [_COUNTER] and isinstance(members[0][0][0], int):
            for lag in (1, -1):  # the sum of w[t - 1] over the years
                moved = [[(x + lag,) for (x,) in here] for here in members if isinstance(here[0][0], int)]
                if len(moved) == len(members) and all(
                    frozenset(m) == self._domains.sets.get(YEARS) for m in moved
                ):
                    members, hints = moved, [YEARS]
                    break
        letters: list[str] = []
        for hint in hints:
            letters.append(self._letter(hint, [*places[0], *letters]))
        inner = [
            {**place, **dict(zip(letters, labels, strict=True))}
            for place, here in zip(places, members, strict=True)
            for labels in here
        ]
        (body,) = self._term(inner, [t for group in groups for t in group])
        return Node(
            "over", (tuple(letters), self._domains.describe(letters, hints, places, members)), (body,)
        )

    def _hint(self, slot: Slot, labels: Sequence[Any]) -> str:
        if slot == _COUNTER:
            return ""
        names = set_names(self.reader.components[slot[0]])
        return (names[slot[1]] if slot[1] < len(names) else "") or self._domains.home(labels)

    def _letter(self, hint: str, taken: Sequence[str]) -> str:
        members = self._domains.sets.get(hint, frozenset())
        if members & self._domains.sets.get(YEARS, frozenset()):
            usual = "ts"
        elif members and members <= self._domains.sets.get("sectors", frozenset()):
            usual = "ij"
        else:
            usual = hint[:1].lower()
        letters = [*usual, *"nkhlrsuv", *(f"n{n}" for n in range(len(taken) + 1))]
        return next(x for x in letters if x not in taken and x.isidentifier())


def _as_fractions(factors: Sequence[Node]) -> list[Node]:
    """Pyomo stores x / p as (1 / p) x. Turn that back."""
    done: list[Node] = []
    for factor in factors:
        if done and done[-1][:2] == ("call", "/") and done[-1].parts[0] == total([term(1)]):
            top = factor if factor.kind == "sum" else single(factor)
            factor = Node("call", "/", (top, done.pop().parts[1]))
        done.append(factor)
    return done


def _slots(node: Node, number: int) -> dict[Slot, Any]:
    """The label that a term has in each slot: the first, where it has several."""
    found: dict[Slot, Any] = {}
    for part in walk(node):
        if part.kind == "ref":
            for n, label in enumerate(part.parts):
                found.setdefault((part.head, n), label.head)
    return {**found, _COUNTER: number}


def _telling_apart(slots: Sequence[Sequence[dict[Slot, Any]]]) -> list[Slot]:
    """Few slots whose labels tell the terms of each row apart."""

    def distinct(chosen: Sequence[Slot]) -> int:
        return sum(len({tuple(s[slot] for slot in chosen) for s in here}) for here in slots)

    candidates = [slot for slot in slots[0][0] if slot != _COUNTER]
    chosen: list[Slot] = []
    count = sum(map(len, slots))
    if distinct(candidates) < count:
        return [_COUNTER]
    while distinct(chosen) < count:
        chosen.append(max((s for s in candidates if s not in chosen), key=lambda s: distinct([*chosen, s])))
    return sorted(chosen, key=candidates.index)


def _vagueness(nodes: Iterable[Node]) -> int:
    return sum(part.kind == "lookup" for node in nodes for part in walk(node))
