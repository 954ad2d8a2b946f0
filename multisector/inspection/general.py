"""The general form of an equation, derived from all of its built rows.

Rows that one formula covers make a case. Their trees are walked together, and only what is true of every one
of them is written down. Pyomo's own templates cannot do this: they call the rule once, with stand-ins for
the indices, and so fail on rules that branch on labels or data, and miss rows that were changed afterwards.
"""

from __future__ import annotations

import inspect
import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.domains import FEW, MANY, Domain, Domains, set_names
from multisector.inspection.formulas import Formulas, NoFormula, Place
from multisector.inspection.tree import (
    RELATIONS,
    Node,
    Reader,
    call,
    detail,
    in_force,
    labels_of,
    outline,
    shape,
    single,
    term,
    total,
    walk,
)
from multisector.schema import YEARS

KINDS = {pyo.Objective: "objective", pyo.Constraint: "constraint", pyo.Expression: "definition"}
_BRACKETS = ("sum", None)
_COUNTER = ("", 0)
"""The slot of terms that no label tells apart: they are numbered."""
Slot = tuple[str, int]
"""A component's name and a position in its index."""
Column = tuple[Any, ...]
"""The label that each of some terms has in a slot."""
Groups = Sequence[Sequence[Node]]
"""Like terms, by row."""


class Case(NamedTuple):
    """Rows with one general form, and where it holds: in the `domains`, if those have names.

    With `other`, the rows of the cases before it are left out of the domains.
    """

    form: Node
    rows: list[Any]
    domains: list[Domain] | None = None
    other: bool = False


class Generaliser:
    def __init__(self, model: Any) -> None:
        self.reader = Reader()
        self._formulas = Formulas(model)
        self._domains = Domains(model, self._formulas)
        self._scalars = [c.name for c in model.component_objects((pyo.Var, pyo.Param)) if not c.is_indexed()]
        self._usual: dict[str, list[str]] = defaultdict(list)
        """By set, the letters that the rules give to its members."""
        for component in model.component_objects(tuple(KINDS)):
            for letter, name in zip(_own_letters(component), self._homes(component), strict=False):
                self._usual[name] += [letter] * (len(letter) == 1)

    def tree(self, row: Any) -> Node:
        """One row of a Constraint, Expression or Objective, with its own labels."""
        body = self.reader.read(0 if row.expr is None else row.expr)
        if row.ctype is pyo.Objective:
            return call("maximise" if row.sense == pyo.maximize else "minimise", body)
        return body if row.ctype is pyo.Constraint else call(":=", self.reader.ref(row), body)

    def letters(self, component: Any) -> list[str]:
        """The names that the rule gives its indices, or else the usual ones."""
        letters = _own_letters(component)
        for name in self._homes(component)[len(letters) :]:
            letters.append(self._letter(name, letters))
        return letters

    def _homes(self, component: Any) -> list[str]:
        """The set at each position of the index."""
        pairs = itertools.zip_longest(set_names(component), columns := _columns(component))
        return [name or self._domains.home(labels or ()) for name, labels in pairs][: len(columns)]

    def cases(self, component: Any) -> list[Case]:
        """The commonest case comes first, as far as it can. Rows that have no general form are in none."""
        if len({len(labels_of(row)) for row in component.values()}) > 1:
            return []
        letters, rule = self.letters(component), _rule(component)
        self._formulas.mentioned = set(_names_in(rule)) if rule else ()
        self._formulas.found.clear()
        trees = {id(row): self.tree(row) for row in component.values()}

        def split(rows: Iterable[Any], key: Callable[[Node], Hashable]) -> list[list[Any]]:
            groups = defaultdict(list)
            for row in rows:
                groups[key(trees[id(row)]), in_force(row)].append(row)
            return sorted(groups.values(), key=len, reverse=True)

        def join(rows: list[Any], cases: list[Case]) -> bool:
            """Add the rows to an earlier case, or else start one."""
            for n in range(len(cases) + 1):
                with suppress(NoFormula):
                    both = [*cases[n].rows, *rows] if n < len(cases) else rows
                    if len(split([both[0], rows[0]], lambda tree: outline(tree.parts[0]))) == 1:
                        places = [dict(zip(letters, labels_of(row), strict=True)) for row in both]
                        form = self._factor(places, [trees[id(row)].parts[0].parts[0] for row in both])
                        cases[n : n + 1] = [Case(single(form), both)]
                        return True
            return False

        cases: list[Case] = []
        odd: list[Case] = []  # a few rows that may fit several cases, and would blur their domains
        for rows in split(component.values(), lambda tree: outline(tree.parts[0])):
            if join(rows, cases) or len(groups := split(rows, shape)) > 2 * MANY:
                continue
            for group in groups:
                if (len(groups) == 1 or not join(group, cases)) and 1 < len(
                    finer := split(group, detail)
                ) <= MANY:
                    for part in finer:
                        join(part, cases if len(part) > FEW else odd)
        return self._placed(component, letters, sorted(cases + odd, key=lambda case: -len(case.rows))[:MANY])

    def _placed(self, component: Any, letters: list[str], cases: list[Case]) -> list[Case]:
        """The cases with their domains. One that is best described as what others leave comes after them."""
        hints = self._homes(component)
        every = [labels_of(row) for row in component.values()]
        placed, pending = list[Case](), list[Case]()
        for case in cases:
            try:
                members = [labels_of(row) for row in case.rows]
                domains = self._domains.describe(letters, hints, [{}], [members])
                if case is cases[0] and cases[1:] and any(d.test or d.without for d in domains):
                    raise NoFormula
                placed.append(case._replace(domains=domains))
            except NoFormula:
                pending.insert(0, case)
        while pending:
            done = [labels_of(row) for case in placed for row in case.rows]
            for n, case in enumerate(pending):
                with suppress(NoFormula):
                    domains = self._domains.remaining(
                        letters, hints, [*map(labels_of, case.rows)], done, every
                    )
                    placed.append(pending.pop(n)._replace(domains=domains, other=bool(done)))
                    break
            else:
                placed.append(pending.pop(0))
        return placed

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
        hides_sum = factors in (["if"], ["/"]) and any(x.kind == "over" for t in lone or () for x in walk(t))
        if lone and not any(map(_has_labels, lone)) and not hides_sum:
            return lone
        folds = []
        for fold in self._folds(places, groups):
            folds.append(fold)
            if not _has_labels(fold):
                break
        folded = min(folds, key=lambda fold: (_has_labels(fold), not _is_named(fold)), default=None)
        if folded and _is_named(folded):
            return [folded]
        if lone:
            return lone
        for key in (shape, lambda t: t.head if abs(t.head) == 1 else None) if max(counts) > 1 else ():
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
        factors = [self._factor(places, nodes) for nodes in zip(*(t.parts for t in terms), strict=True)]
        if len(coefficient.parts) > 1:
            return [term(1, coefficient, *factors)]
        return [term(t.head, *_as_fractions([*t.parts, *factors])) for t in coefficient.parts] or [term(0)]

    def _factor(self, places: Sequence[Place], nodes: Sequence[Node]) -> Node:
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
            letters.append(self._letter(hint, [*places[0], *letters]))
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
        for name, n in sorted(slots, key=lambda slot: self.reader.components[slot[0]].ctype is pyo.Param):
            if own := [*set_names(self.reader.components[name])[n:], ""][0]:
                return own
        are_years = bool({*zip(labels)} & self._domains.sets.get(YEARS, frozenset()))
        return (self._domains.home(labels) or YEARS * are_years) if slots else ""

    def _is_part(self, name: str, whole: str) -> bool:
        return name in self._domains.sets and self._domains.sets[name] <= self._domains.sets.get(
            whole, frozenset()
        )

    def _letter(self, hint: str, taken: Sequence[str]) -> str:
        members = self._domains.sets.get(hint, frozenset())
        given = self._usual[hint] or [
            x for name, xs in self._usual.items() if self._is_part(name, hint) for x in xs
        ]
        usual = sorted(given, key=given.count, reverse=True)
        if members & self._domains.sets.get(YEARS, frozenset()):
            usual = ["t", "s"]
        elif members and members <= self._domains.sets.get("sectors", frozenset()):
            usual = ["i", "j"]
        letters = [*usual, *hint[: not usual].lower(), *"lnkhrsuv", *(f"n{n}" for n in range(len(taken) + 1))]
        return next(x for x in letters if x not in (*taken, *self._scalars) and x.isidentifier())


def _rule(component: Any) -> Any:
    """The code of the function that made a component, if one did."""
    function = getattr(getattr(component, "_rule", None), "_fcn", None)
    return function.__code__ if inspect.isfunction(function) else None


def _names_in(code: Any) -> Iterator[str]:
    yield from (*code.co_names, *code.co_varnames, *code.co_freevars)
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _names_in(inner)


def _columns(component: Any) -> list[set[Any]]:
    """The labels at each position of the index."""
    return [set(labels) for labels in zip(*map(labels_of, component.values()), strict=False)]


def _own_letters(component: Any) -> list[str]:
    rule = _rule(component)
    names = list(rule.co_varnames[1 : rule.co_argcount]) if rule else []
    return names if len(names) == len(_columns(component)) else []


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
