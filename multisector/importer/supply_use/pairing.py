"""A supply matrix and a use matrix as a pair: their sectors, and the lines that close them.

A product's supply equals its use, and an industry's output equals its costs. These identities decide which
panels belong together and which lines count. Labels only break ties, as between a total and its parts.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.closing.margins import Line, Margin, require
from multisector.importer.closing.sums import closing
from multisector.importer.finding.blocks import Side
from multisector.importer.finding.grid import Array, all_summed, close, distance, last_digit
from multisector.importer.finding.totals import Pairs
from multisector.importer.supply_use.rectangles import ABSENT, Panel, names, shared
from multisector.importer.wording import words

CLOSED = 2e-3
"""Beyond rounding, the gaps of an identity that holds add up to less than this share of output."""

_MOST_SOURCES = 16  # columns of imports, margins and taxes without a known label
_MARGINS = re.compile(r"\bmarg[ie]|spanne|marginal|\bmarz|avance|наценк")
_ROLES = {
    "supply": ("imports", "product_taxes"),
    "final": (*FINAL_USES, "imports"),
    "costs": (*FINAL_CHARGES, "imports", "value_added", *VALUE_ADDED_PARTS),
}
_EXTRAS = ("total", "output", "other_imports", "net_travel", "product_taxes")
_NOT_MADE = (*_EXTRAS, "value_added", "wages", "memo", *VALUE_ADDED_PARTS)
# How much a line's figures count against taking it. A line of any other role is taken gladly.
_DOUBT = {
    None: 1.0,
    "consumption": 1.5,
    "capital": 1.5,
    "final": 2.0,
    "total": 3.0,
    "output": 3.0,
    "memo": 3.0,
}


@dataclass(eq=False)
class Term:
    """A line beside a matrix, as a term of an identity.

    Attributes:
        kind: `supply` or `final` for a line by product, `costs` for one by industry, and `matrix` for the
            sums of an import matrix by industry.
        values: The figures, with the sign that they have in the identity once that is known.
        known, could_be: As for a `Line`.
    """

    kind: str
    panel: Panel
    line: Line
    role: str | None
    values: Array
    known: str = "label"
    could_be: Sequence[str] = ()
    sign: float = 1.0

    @property
    def mapped(self) -> bool:
        return self.known == "map"

    @property
    def labels(self) -> list[str]:
        return self.line.side.labels(self.line.at)

    def __str__(self) -> str:
        """The line by its lowest name, since a heading above that may be for many."""
        if self.kind == "matrix":
            return f"the matrix {self.panel.place}"
        name = next((t for t in self.labels[::-1] if words.code_and_name(t)[1]), self.line.label)
        noun = "column" if self.line.side.grid.by_column else "row"
        return " ".join(filter(None, [noun, self.line.address, f'"{name}" of {self.panel.page.name}']))


class Pair:
    """A panel taken as supply, with products in its rows, and a panel taken as use.

    Attributes:
        products, industries: The line of each in the supply panel and in the use panel, or ABSENT.
        others: The panels that may hold further parts of either table.
    """

    def __init__(self, supply: Panel, use: Panel, others: Sequence[Panel], hints: Mapping[str, str]) -> None:
        self.supply, self.use, self.hints = supply, use, hints
        self.others = [p for p in others if p not in (supply, supply.turned, use) and p.turned is not supply]
        rows, columns = shared(supply.rows, use.rows), shared(supply.columns, use.columns)
        self.products = self.industries = np.zeros((0, 2), dtype=int)
        if len(rows) >= 2 and len(columns) >= 2:
            self.products = _sectors(supply, use, rows, np.array(list(columns.items())), partial=True)
            self.industries = _sectors(supply.turned, use.turned, columns, self.products)
        self.made = supply.take(*self._lines(0))
        self.bought = use.take(*self._lines(1))

    def _lines(self, side: int) -> tuple[list[int], list[int]]:
        return self.products[:, side].tolist(), self.industries[:, side].tolist()

    def names(self, *, products: bool) -> dict[str, str]:
        """The name of each product or industry, with its code or an empty text."""
        if products:
            return names(_labels(self.supply.rows, self.use.rows, self.products))
        return names(_labels(self.supply.columns, self.use.columns, self.industries))

    @property
    def is_supply(self) -> bool:
        """Whether most of a product comes from one industry."""
        made = self.made
        return min(made.shape) > 1 and bool(made.max(axis=1).sum() > 0.5 * np.abs(made).sum())

    @cached_property
    def step(self) -> float:
        """The step to which the figures are rounded, or 0."""
        return min(last_digit(self.made), last_digit(self.bought))

    def require(self) -> None:
        """Refuse the cells of the two matrices that hold no figure."""
        for n, panel in enumerate((self.supply, self.use)):
            rows, columns = ([line for line in lines if line != ABSENT] for lines in self._lines(n))
            require(panel.rows.grid, rows, columns)

    def aligned(self, side: Side, *, products: bool) -> list[int] | None:
        """The lines of another panel's side that are the products, or the industries, if it has them."""
        lines = self.products if products else self.industries
        a, b = (shared(p.rows if products else p.columns, side) for p in (self.supply, self.use))
        found = [a.get(i, b.get(j, ABSENT)) for i, j in lines.tolist()]
        return found if found.count(ABSENT) <= 0.3 * len(found) else None

    def terms(self, kind: str, panel: Panel, rows: Sequence[int], skipped: Sequence[int] = ()) -> list[Term]:
        """The panel's columns with figures in `rows`, but for `skipped`."""
        around = [line for line in panel.columns.lines if line not in set(skipped)]
        across = replace(panel.rows, lines=[row for row in rows if row != ABSENT])
        margin = Margin(replace(panel.columns, around=around), across)
        told = {
            line: name
            for name, value in self.hints.items()
            if name in (*_ROLES[kind], "ignore")
            for word in (value, *value.split(","))
            for line in margin.find(word)
        }
        terms = []
        for line in margin.lines:
            values = panel.take(rows, [line.at])[:, 0]
            upright = kind == "final" or (kind == "costs" and not panel.columns.grid.by_column)
            role = line.role if upright else _role(kind, panel.columns.labels(line.at))
            if kind == "final" and told.get(line) == "imports" and values.sum() > 0:
                del told[line]  # The letter is that of a column in the supply table.
            terms.append(
                Term(kind, panel, line, told.get(line, role), values, "map" if line in told else "label")
            )
        return terms

    @cached_property
    def by_product(self) -> list[Term]:
        """Every line that may add to a product's supply or use, on these panels or on panels of its own."""
        terms = self.terms("supply", self.supply, *self._lines(0)) + self.terms(
            "final", self.use, *self._lines(1)
        )
        for panel in self.others:
            rows = self.aligned(panel.rows, products=True)
            if rows and not self.aligned(panel.columns, products=False):
                supplied, used = (self.terms(kind, panel, rows) for kind in ("supply", "final"))
                is_use = len({term.role for term in used if not term.mapped} & set(FINAL_USES)) > 1
                is_supply = not is_use and any(
                    t.role in (*_ROLES["supply"], "margins") and not t.mapped for t in supplied
                )
                terms += ([] if is_use else supplied) + ([] if is_supply else used)
        return [term for term in terms if term.values.any()]

    @cached_property
    def by_industry(self) -> list[Term]:
        """Every line that may add to an industry's costs. Other use tables lend theirs if need be."""
        products, industries = self._lines(1)
        terms, lent = self.terms("costs", self.use.turned, industries, products), []
        for panel in (side for other in self.others for side in (other, other.turned)):
            if columns := self.aligned(panel.columns, products=False):
                if rows := self.aligned(panel.rows, products=True):
                    lent += [(panel, rows, columns)] if panel in self.others else []
                else:
                    terms += self.terms("costs", panel.turned, columns)
        if lent and not self.holds(self._costs(terms)[1]):
            for panel, rows, columns in lent:
                theirs = self.terms("costs", panel.turned, columns, rows)
                terms += [t for t in theirs if t.role != "total"] + self._as_imports(panel, rows, columns)
        return terms

    def _as_imports(self, panel: Panel, rows: list[int], columns: list[int]) -> list[Term]:
        """The sums of a matrix as a row of imports, if its title or its totals show that it holds them."""
        stated = [t.values for t in self.by_product if (t.kind, t.role) == ("supply", "imports")]
        totals = panel.take(rows, panel.columns.lines).T
        said = words.origin([*panel.titles, panel.page.name]) == "imports"
        if not said and not any(close(a, b, 0.01) for a in stated for b in totals):
            return []
        values, first = panel.take(rows, columns).sum(axis=0), max(rows)
        line = Line(panel.rows, first, values, "imports", "")
        return [Term("matrix", panel.turned, line, "imports", values, "identity")]

    @cached_property
    def sales(self) -> tuple[list[Term], Array]:
        """The lines with which each product's supply equals its use, and what is left of the gap."""
        made, bought = self.made.sum(axis=1), self.bought.sum(axis=1)
        return self.close(_without_sums(self.by_product, made, bought), made - bought)

    @cached_property
    def costs(self) -> tuple[list[Term], Array]:
        """The lines with which each industry's costs equal its output, and what is left of the gap."""
        return self._costs(self.by_industry)

    def _costs(self, terms: Sequence[Term]) -> tuple[list[Term], Array]:
        made, bought = self.made.sum(axis=0), self.bought.sum(axis=0)
        terms = _without_sums(terms, made, bought)
        chosen, gap = self.close(terms, made - bought)
        if {"value_added"} < {t.role for t in chosen} & {"value_added", *VALUE_ADDED_PARTS}:
            # A part counts beside the whole only if nothing else will do, as where value added is net.
            apart = self.close([t for t in terms if t.role not in VALUE_ADDED_PARTS], made - bought)
            return apart if self.holds(apart[1]) else (chosen, gap)
        return chosen, gap

    @property
    def lacks_industries(self) -> bool:
        """Whether industries that were not matched pose as a source of supply and as a final use."""
        nameless = [t for t in self.sales[0] if t.kind == "supply" and t.role is None]
        final = [t for t in self.sales[0] if t.kind == "final"]
        if not nameless:
            return False
        named = {words.plain(t.labels[-1]) for t in nameless if t.labels and not t.labels[-1].isdigit()}
        if len(nameless) > _MOST_SOURCES or any(
            words.plain(x) in named for t in final for x in t.labels[-1:]
        ):
            return True
        return self._sells_to_final_use(final)

    def _sells_to_final_use(self, final: Sequence[Term]) -> bool:
        """Whether the largest cost also has figures under final uses other than households'."""
        largest = max(self.costs[0], key=lambda t: t.values.sum(), default=None)
        columns = [t.line.at for t in final if t.panel is self.use and t.role != "households"]
        own = largest is not None and largest.panel is self.use.turned and largest.role != "imports"
        return bool(own and largest and columns and self.use.take([largest.line.at], columns).any())

    def close(self, terms: Sequence[Term], target: Array) -> tuple[list[Term], Array]:
        """The terms that add up to `target`, where supply counts against it, and the gap that they leave."""
        terms = [term for term in terms if term.values.any() and term.role != "ignore"]
        lines = np.array([-t.values if t.kind == "supply" else t.values for t in terms]).reshape(
            -1, len(target)
        )
        sizes = np.abs(lines).sum(axis=1) / (np.abs(target).sum() or 1)
        doubts = np.array(
            [_DOUBT.get(t.role, 0.3 * (t.role in (*VALUE_ADDED_PARTS, "wages"))) for t in terms]
        )
        costs = sizes * doubts + np.where(doubts < 2, -0.004, 0.004) - [t.mapped for t in terms]
        # Subsidies may be printed without their sign, and so may imports among the final uses.
        signed = [
            (t.kind, t.role) == ("final", "imports")
            or (t.kind != "final" and t.role in (None, "product_taxes", "production_taxes") and size < 0.2)
            for t, size in zip(terms, sizes, strict=True)
        ]
        factors = closing(lines, target, costs, signed, self.step * (self.made.size / 12) ** 0.5)
        chosen = [replace(t, values=f * t.values, sign=f) for t, f in zip(terms, factors, strict=True) if f]
        return chosen, target - factors @ lines

    def holds(self, gap: Array, size: float | None = None) -> bool:
        """Whether a gap is so small that the identity is the right one."""
        size = self.made.sum() if size is None else size
        rounding = 0.5 * self.step * len(gap) * max(self.made.shape) ** 0.5
        return distance(gap, 0) <= CLOSED * size + min(rounding, 0.02 * size)


def _role(kind: str, labels: Sequence[str]) -> str | None:
    role = words.role(labels, column=False)
    if kind == "costs":
        return role
    if role not in ("product_taxes", "other_imports") and _MARGINS.search(words.plain(" ".join(labels))):
        return "margins"
    same = {"other_imports": "imports", "net_travel": "imports", "production_taxes": "product_taxes"}
    return same.get(role or "", role if role in (*_ROLES[kind], *_DOUBT) else None)


def _without_sums(terms: Sequence[Term], made: Array, bought: Array) -> list[Term]:
    """Lines that hold one of the matrices are left out: with them any pair of panels would close."""
    some = made > 0
    return [
        term
        for term in terms
        if not close(bought, term.values, 5e-3) and (term.values[some] >= 0.99 * made[some]).mean() < 0.7
    ]


def _sectors(
    supply: Panel, use: Panel, lines: Mapping[int, int], across: np.ndarray, *, partial: bool = False
) -> np.ndarray:
    """Among the rows of the two panels, the sectors: no sums, no adjustments, and none after the total.

    If `partial`, one that is not made, or not bought as such, may be missing from one of the panels.
    """
    pairs = _after_repeats(supply, use, list(lines.items()), across)
    if partial:
        pairs = _with_unpaired(supply, use, pairs)
    both = np.array(pairs)
    made, bought = (p.take(both[:, n].tolist(), across[:, n].tolist()) for n, p in enumerate((supply, use)))
    kept, end = _apart_from_sums(made, bought)
    labels = _labels(supply.rows, use.rows, both)
    kept = _up_to_total(kept, end, made, labels)
    extra = {n for n in kept if _role_by_name(labels[n]) in (_EXTRAS if made[n].any() else _NOT_MADE)}
    last = max((n for n in kept if n not in extra and ABSENT not in pairs[n]), default=-1)
    return both[[n for n in kept if n <= last and (n not in extra or made[n].any())]].reshape(-1, 2)


def _after_repeats(supply: Panel, use: Panel, pairs: Pairs, across: np.ndarray) -> Pairs:
    """Before the sectors, both tables may repeat the same lines, such as total supply and its parts."""
    while len(pairs) > 2:
        a, b = (p.take([pairs[0][n]], across[:, n].tolist()) for n, p in enumerate((supply, use)))
        if not close(a, b) or not a.any():
            break
        pairs = pairs[1:]
    return pairs


def _with_unpaired(supply: Panel, use: Panel, paired: Pairs) -> Pairs:
    """The pairs, and in their places between them the labelled rows that only one panel has."""
    pairs = list(paired)
    for n, panel in enumerate((supply, use)):
        known = {pair[n] for pair in paired}
        for line in panel.rows.lines:
            if min(known) < line < max(known) and line not in known and panel.rows.labels(line):
                before = max(p[n] for p in pairs if p[n] < line)
                at = [p[n] for p in pairs].index(before) + 1
                pairs.insert(at, (ABSENT, line) if n else (line, ABSENT))
    return pairs


def _apart_from_sums(made: Array, bought: Array) -> tuple[list[int], int]:
    """The rows that are no sums of others, and the row of the total, or else the number of rows."""
    figures = np.hstack([made, bought])
    kept, totals = list(range(len(figures))), []
    while runs := all_summed(figures[kept]):
        # Of two lines that are nearly the same, only the larger can be the sum.
        size = [(figures[n].sum(), n) for n in kept]
        if not (sums := {at for at, run in runs.items() if len(run) > 1 or size[at] > size[run[0]]}):
            break
        totals += [kept[at] for at in sums if 2 * at > len(kept) and not made[kept[: min(runs[at])]].any()]
        kept = [n for at, n in enumerate(kept) if at not in sums]
    return kept, max(totals, default=len(figures))


def _up_to_total(rows: list[int], end: int, made: Array, labels: Sequence[Sequence[str]]) -> list[int]:
    """The rows before the total at `end`, small ones after it, and none that is the sum of the others."""
    sizes = made.sum(axis=1)
    # In a file that is sorted by code, the total stands among the sectors.
    kept = [n for n in rows if n < end or (0 < sizes[n] < 5e-3 * sizes[end] and _is_twice(labels[n]))]
    if len(kept) <= 3:
        return kept
    whole = made[kept].sum(axis=0)
    return [n for n in kept if not close(whole - made[n], made[n], 0.01)]


def _labels(supply: Side, use: Side, lines: np.ndarray) -> list[list[str]]:
    """Each sector's labels in the supply table and in the use table, without the headings over many."""
    found: list[list[str]] = [[] for _ in lines]
    for side, own in zip((supply, use), lines.T, strict=True):
        held = np.flatnonzero(own != ABSENT)
        for n, labels in zip(held, replace(side, lines=own[held].tolist()).own_labels(), strict=True):
            found[n] += labels
    return found


def _is_twice(labels: Sequence[str]) -> bool:
    """Whether both tables give a line the same label, and not just the same number."""
    return any(labels.count(label) > 1 and not label.isdigit() for label in labels)


def _role_by_name(labels: Sequence[str]) -> str | None:
    """A product's code may be P1 or D1, so a code counts only if there is no name."""
    named = [name for label in labels if (name := words.code_and_name(label)[1])]
    return words.role(list(dict.fromkeys(named or labels)), column=False)
