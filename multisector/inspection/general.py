"""The general form of an equation, derived from all of its built rows.

Rows that one formula covers make a case: all of them if that can be, or else those of one shape. Only what is
true of every row is written down. Pyomo's own templates cannot do this: they call the rule once, with
stand-ins for the indices, and so fail on rules that branch on labels or data, as many of ours do. They
would also miss rows changed since.
"""

from __future__ import annotations

import inspect
import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import pyomo.core as pyo

from multisector.inspection.domains import FEW, MANY, Domain, Domains, set_names
from multisector.inspection.folding import Folder
from multisector.inspection.indices import Lookups, NoFormula
from multisector.inspection.tree import Node, Reader, call, in_force, labels_of, shape, single, walk
from multisector.modelling.internals import rule_of

KINDS = {pyo.Objective: "objective", pyo.Constraint: "constraint", pyo.Expression: "definition"}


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
        self._reader = Reader()
        self._lookups = Lookups(model)
        self._domains = Domains(model, self._lookups)
        usual: dict[str, list[str]] = defaultdict(list)
        for component in model.component_objects(tuple(KINDS)):
            for letter, name in zip(_own_letters(component), self._homes(component), strict=False):
                usual[name] += [letter] * (len(letter) == 1)
        self._folder = Folder(model, self._lookups, self._domains, usual)

    def tree(self, row: Any) -> Node:
        """One row of a Constraint, Expression or Objective, with its own labels."""
        body = self._reader.read(0 if row.expr is None else row.expr)
        if row.ctype is pyo.Objective:
            return call("maximise" if row.sense == pyo.maximize else "minimise", body)
        return body if row.ctype is pyo.Constraint else call(":=", self._reader.ref(row), body)

    def letters(self, component: Any) -> list[str]:
        """The names that the rule gives its indices, or else the usual ones."""
        letters = _own_letters(component)
        for name in self._homes(component)[len(letters) :]:
            letters.append(self._folder.letter(name, letters))
        return letters

    def _homes(self, component: Any) -> list[str]:
        """The set at each position of the index."""
        pairs = itertools.zip_longest(set_names(component), columns := _columns(component))
        return [name or self._domains.home(labels or ()) for name, labels in pairs][: len(columns)]

    def cases(self, component: Any) -> list[Case]:
        """The commonest case comes first, as far as it can. Rows that have no general form are in none."""
        if len({len(labels_of(row)) for row in component.values()}) > 1:
            return []
        letters = self.letters(component)
        roots = {id(row): self.tree(row).parts[0].parts[0] for row in component.values()}
        self._lookups.mentioned = _mentioned(component, [*roots.values()])
        cases: list[Case] = []

        def kind(row: Any) -> Hashable:
            return roots[id(row)].head, in_force(row)

        def join(rows: list[Any]) -> bool:
            """Add the rows to an earlier case, or else start one."""
            for n in range(len(cases) + 1):
                both = [*cases[n].rows, *rows] if n < len(cases) else rows
                if kind(both[0]) == kind(rows[0]):
                    places = [dict(zip(letters, labels_of(row), strict=True)) for row in both]
                    with suppress(NoFormula):
                        form = self._folder.fold(places, [roots[id(row)] for row in both])
                        cases[n : n + 1] = [Case(single(form), both)]
                        return True
            return False

        for rows in _grouped(component.values(), kind):
            shapes = [] if join(rows) else _grouped(rows, lambda row: shape(roots[id(row)]))
            for alike in shapes if 1 < len(shapes) <= 2 * MANY else ():
                join(alike)
        return self._placed(component, letters, sorted(cases, key=lambda case: -len(case.rows))[:MANY])

    def _placed(self, component: Any, letters: list[str], cases: list[Case]) -> list[Case]:
        """The cases with their domains. The largest that has no brief one comes last, as the other rows."""
        hints = self._homes(component)

        def domains(rows: Iterable[Any]) -> list[Domain] | None:
            with suppress(NoFormula):
                return self._domains.describe(letters, hints, [{}], [[*map(labels_of, rows)]])
            return None

        cases = [case._replace(domains=domains(case.rows)) for case in cases]
        wordy = [case for case in cases if case.domains is None or any(map(_lists_labels, case.domains))]
        is_complete = sum(len(case.rows) for case in cases) == len(component)
        if wordy and cases[1:] and is_complete and (whole := domains(component.values())):
            return [*(x for x in cases if x is not wordy[0]), wordy[0]._replace(domains=whole, other=True)]
        return cases


def _lists_labels(domain: Domain) -> bool:
    return bool(domain.without) or (domain.kind == "labels" and len(domain.what) > FEW)


def _grouped(rows: Iterable[Any], key: Callable[[Any], Hashable]) -> list[list[Any]]:
    """The largest group comes first."""
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return sorted(groups.values(), key=len, reverse=True)


def _mentioned(component: Any, rows: list[Node]) -> set[str]:
    """The names in a component's index, in its rule, and in its first and last rows."""
    names = {x.head for row in (rows[0], rows[-1]) for x in walk(row) if x.kind == "ref"}
    if component.is_indexed():
        names |= {subset.local_name for subset in component.index_set().subsets()}
    return names | _names_in(rule) if (rule := rule_of(component)) else names


def _names_in(rule: Any) -> set[str]:
    """The names in a function, and in the functions that it calls."""
    functions, names = [rule], set[str]()
    for function in functions:
        codes = [function.__code__]
        for code in codes:
            codes += filter(inspect.iscode, code.co_consts)
        own = {name for code in codes for name in code.co_names}
        reached = [function.__globals__.get(name) for name in own]
        with suppress(ValueError):  # a variable of the enclosing function that was never set
            reached += [cell.cell_contents for cell in function.__closure__ or ()]
        for other in filter(inspect.isfunction, reached):
            if other not in functions and not str(other.__module__).startswith("pyomo"):
                functions.append(other)
        names |= own
    return names


def _columns(component: Any) -> list[set[Any]]:
    """The labels at each position of the index."""
    return [set(labels) for labels in zip(*map(labels_of, component.values()), strict=False)]


def _own_letters(component: Any) -> list[str]:
    rule = rule_of(component)
    names = list(rule.__code__.co_varnames[1 : rule.__code__.co_argcount]) if rule else []
    return names if len(names) == len(_columns(component)) else []
