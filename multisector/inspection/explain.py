"""One row of a constraint: its terms with their values, its slack and its shadow price."""

from __future__ import annotations

import math
import textwrap
from itertools import pairwise
from typing import Any

import pandas as pd
import pyomo.core as pyo
from pyomo.core.expr.visitor import identify_variables

from multisector.inspection.listing import WIDTH, split_doc
from multisector.inspection.page import Cells, render
from multisector.inspection.prices import shadow_price
from multisector.inspection.terms import Term, meaning_of, named_in, terms_of, value_of, written
from multisector.inspection.text import Text, broken
from multisector.inspection.tree import Reader, has_variables, in_force, sides
from multisector.support.errors import InputError
from multisector.support.numbers import show

TOLERANCE = 1e-6
"""A gap below this share of the row's largest term is no gap."""
NOISE = 1e-11
"""Nor is one below this share of its largest variable, for terms that are themselves differences."""
MOST_TERMS = 20
"""On each side. The smaller ones are shown as one line, and `terms` has them all."""

_DEACTIVATED = "This row is deactivated: a solve passes over it, and it has no shadow price."
_UNSOLVED = "The model is not solved: variables in this row have no value yet. Solve it first."
_UNDEFINED = "The row cannot be computed at the present values, so it has no slack and no shadow price."
_BROKEN = (
    "No shadow price: the model is not solved as it now stands, "
    "or it is a simulation, which enforces no limits."
)
_BINDS = {True: " The row binds.", False: " The row does not bind."}


class Explanation:
    """A row as it stood when it was explained.

    `slack` is negative where the row does not hold. `shadow_price` is the change in the objective per unit
    added to the right-hand side, or to the nearer limit of a range. What is not known is None.
    """

    def __init__(self, row: Any) -> None:
        parts, self._signs = sides(row.expr)
        names = ("left", "right") if len(parts) == 2 else ("lower", "middle", "upper")
        self._sides = {name: terms_of(part) for name, part in zip(names, parts, strict=True)}
        self._totals = dict(zip(names, map(value_of, parts), strict=True))
        self.name = written(row)
        self.meaning = " ".join(split_doc(row.parent_component())).strip()
        self._formula = Text(most=6).write(Reader().read(row.expr))
        self._inside = self._named_inside(parts)
        self.slack: float | None = None
        self.binds: bool | None = None
        self.shadow_price: float | None = None
        self._verdict = self._judge(row)

    @property
    def terms(self) -> pd.DataFrame:
        """Every term: its side, its value and, if it is linear, its coefficient and its variable's level."""
        rows = [(side, *term) for side, terms in self._sides.items() for term in terms]
        return pd.DataFrame(rows, columns=["side", *Term._fields])

    def _named_inside(self, parts: list[Any]) -> list[list[str]]:
        """The variables of the nonlinear terms, which no line of their own shows."""
        lone = {t.variable for terms in self._sides.values() for t in terms}
        named = {written(x): x for part in parts for x in named_in(part) if has_variables(x)}
        return [[name, show(value_of(x)), meaning_of(x)] for name, x in named.items() if name not in lone]

    def _judge(self, row: Any) -> list[str]:
        """Set the slack and the price, and say them in words."""
        off = [] if in_force(row) else [_DEACTIVATED]
        levels = [x.value for x in identify_variables(row.expr)]
        if any(map(math.isnan, self._totals.values())):
            return [*off, _UNSOLVED if None in levels else _UNDEFINED]
        gaps = [b - a for a, b in pairwise(self._totals.values())]
        sign = self._signs[0]
        slack = -abs(gaps[0]) if sign == "==" else -gaps[0] if sign.startswith(">") else min(gaps)
        sizes = [abs(t.value) for terms in self._sides.values() for t in terms if math.isfinite(t.value)]
        rounding = NOISE * max([1, *(abs(x) for x in levels if x is not None)])
        self.binds = abs(slack) <= max(TOLERANCE * max(sizes, default=0), rounding)
        self.slack = 0.0 if self.binds else slack
        if self.slack < 0:
            return [f"The row does not hold: it is off by {show(-slack)}.", *(off or [_BROKEN])]
        if sign == "==":
            state = "The two sides are equal: an equation has no slack."
        elif math.isinf(slack):
            state = "The row does not bind: its limit is infinite."
        else:
            state = f"Slack: {show(self.slack)}." + ("" if off else _BINDS[self.binds])
        if off:
            return [state, *off]
        side = "right-hand side" if len(gaps) == 1 else "lower limit" if gaps[0] < gaps[1] else "upper limit"
        self.shadow_price, words = shadow_price(row, self.slack, side)
        return [state, words]

    def _rows(self) -> list[list[str]]:
        rows = []
        for side, terms in self._sides.items():
            largest = sorted(range(len(terms)), key=lambda n: -abs(terms[n].value))
            lines = [
                [t.term, *map(show, t[1:4]), t.meaning]
                for t in (terms[n] for n in sorted(largest[:MOST_TERMS]))
            ]
            if rest := largest[MOST_TERMS:]:
                lines.append(
                    [f"{len(rest)} smaller terms", show(sum(terms[n].value for n in rest)), "", "", ""]
                )
            if len(lines) != 1:
                scale = max((abs(t.value) for t in terms), default=0)
                total = self._totals[side]
                lines.append(
                    ["total", show(0 if abs(total) < TOLERANCE * scale < math.inf else total), "", "", ""]
                )
            lines = lines if terms else [["0", "0", "", "", ""]]
            rows += [[side if n == 0 else "", *line] for n, line in enumerate(lines)]
        return rows

    def _tables(self) -> list[tuple[list[str], list[list[str]]]]:
        tables = [(["side", "term", *_FIGURES, "meaning"], self._rows())]
        inside = self._inside[:MOST_TERMS]
        if len(self._inside) > MOST_TERMS:
            inside.append([f"and {len(self._inside) - MOST_TERMS} more", "", ""])
        return [*tables, (["in which", "value", "meaning"], inside)] if inside else tables

    def __repr__(self) -> str:
        heading = f"{self.name}: {self.meaning}".removesuffix(": ")
        blocks = ["\n".join([heading, *broken(self._formula, WIDTH, 4)])]
        blocks += [_columns(head, rows) for head, rows in self._tables()]
        return "\n\n".join([*blocks, "\n".join(textwrap.fill(line, WIDTH) for line in self._verdict)])

    def _repr_html_(self) -> str:
        tables = [Cells(head, rows, [x in _FIGURES for x in head]) for head, rows in self._tables()]
        return render("explanation", row=self, formula=self._formula, tables=tables, verdict=self._verdict)


_FIGURES = ("value", "coefficient", "level")
_WIDEST = 64


def explain(row: Any) -> Explanation:
    """One row of a constraint, such as `model.capacity_limit["Chemicals", 2015]`, at the present values.

    Parameters
    ----------
    row
        One row of a constraint of a model, which is usually solved.

    Returns
    -------
    Explanation
        It shows as text in a console and as a table in a notebook, and has `.terms`, `.slack`, `.binds` and
        `.shadow_price`.

    Examples
    --------
    >>> model = teb4.build(teb4.load(teb4.example("tiny")))
    >>> results = teb4.solve(model)
    >>> terms = multisector.explain(model.capacity_limit["Industry", 2022]).terms
    """
    if getattr(row, "ctype", None) is not pyo.Constraint:
        what = f"{row.name} is no constraint. " if hasattr(row, "ctype") else ""
        raise InputError(
            f"{what}explain takes one row of a constraint: model.name[labels]. "
            "multisector.equations(model) lists the constraints."
        )
    if row.parent_block() is None:
        raise InputError("this constraint belongs to no model. Add it to one: model.my_limit = ...")
    if row.parent_component() is row and not len(row):
        raise InputError(f"{row.name} has no rows for these inputs, so there is nothing to explain.")
    if row.is_indexed():
        example = written(next(iter(row.values())))
        count = f"{len(row)} row{'s' * (len(row) > 1)}"
        raise InputError(
            f"{row.name} is a whole constraint, with {count}. Name one: explain(model.{example})."
        )
    return Explanation(row)


def _columns(head: list[str], rows: list[list[str]]) -> str:
    """A table as text. A term too long for its column is folded."""
    lines = [head]
    at = head.index("value") - 1
    for row in rows:
        first, *rest = broken(row[at], _WIDEST)
        lines += [
            [*row[:at], first, *row[at + 1 :]],
            *([*[""] * at, x, *[""] * (len(row) - at - 1)] for x in rest),
        ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            x.rjust(width) if name in _FIGURES else x.ljust(width)
            for x, width, name in zip(line, widths, head, strict=True)
        ).rstrip()
        for line in lines
    )
