"""Which row or column beside the flows is output."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from multisector.accounts.iotable import FINAL_USES
from multisector.importer.closing.margins import Line, Margin, total
from multisector.importer.finding.grid import close, distance

if TYPE_CHECKING:
    from multisector.importer.closing.accounts import Accounts

SUPPLY = ("imports", "duties", "product_taxes", "margins", "other_imports")
"""The roles of the lines that a table of total flows may add to output."""


def find_output(accounts: Accounts) -> Line | None:
    """The line that is called output, or else a sum that the accounts show to be it."""
    sales = accounts.named_sales
    lines = [*accounts.rows.having("output"), *accounts.columns.having("output")]
    if lines:
        lines = [x for x in lines if x.mapped] or [x for x in lines if x.side is lines[0].side]
        spent = accounts.costs if accounts.has_value_added else sales
        return min(lines, key=lambda x: min(distance(x.values, sales), distance(x.values, spent)))

    def sums(margin: Margin) -> list[Line]:
        least = 1.01 * margin.inner.values.sum()
        larger = [x for x in margin.having("total", None) if x.figures.sum() > least]
        return sorted(larger, key=lambda line: -line.figures.sum())

    rows, columns = sums(accounts.rows), sums(accounts.columns)
    costs = accounts.costs, accounts.costs + accounts.rows.sum("imports")
    rest = [x.figures for x in accounts.columns.unnamed(accounts.columns.having(*FINAL_USES))]
    sold = [sales, sales + sum(rest), *(sales + sum(rest) - 2 * x for x in rest)]
    share = 1e-3 + accounts.rows.slack / max(distance(sold[1], 0), 1e-300)
    # Without a row of output, the sum of all uses is output only if no imports are still to come off it.
    beyond = accounts.columns.having("imports", *[None] * accounts.has_value_added)
    net = [
        x for x in columns if all(y is x or y.parts or y in x.leaves or not y.figures.any() for y in beyond)
    ]
    tests = (
        (x for x in rows if accounts.has_value_added and close(x.values, costs[0], share)),
        (x for x in rows if accounts.has_value_added and close(x.values, costs[1], share)),
        (_less_imports(accounts, x) for x in rows if any(close(x.values, y.values) for y in columns)),
        (_less_imports(accounts, x) for x in rows if any(close(x.values, y, share) for y in sold)),
        (
            x
            for x in rows
            for y in accounts.rows.having(None, "imports")
            if accounts.rows.inner in x.leaves
            and y not in x.leaves
            and close(x.figures + y.figures, sold[1], share)
            and _may_supply(accounts, x, [y])
        ),
        (x for x in rows if close(x.values, sales, 0.05)),
        (x for x in columns if accounts.has_value_added and any(close(x.values, y, share) for y in costs)),
        (x for x in net if x.role == "total" and close(x.values, sales, 0.05)),
        (x for x in net if accounts.columns.inner in x.leaves and not accounts.columns.above(x)),
    )
    return next((line for test in tests for line in test), None)


def _less_imports(accounts: Accounts, whole: Line) -> Line:
    """Output, from the row that equals all uses: in a table of total flows that row is supply."""
    first = next((x for x in whole.parts if accounts.rows.inner in x.leaves and x.parts), None)
    if first and _may_supply(accounts, first, [x for x in whole.leaves if x not in first.leaves]):
        return _less_imports(accounts, first)
    return whole


def _may_supply(accounts: Accounts, costs: Line, rest: Sequence[Line]) -> bool:
    """Whether the rows that follow a sum of costs are imports by product, and not its value added.

    They are if the sum has more than that in rows which no final use pays.
    """
    beside = [x for x in accounts.columns.lines if not x.parts and x.role not in ("total", "output")]
    paid = accounts.rows.filled_under(beside)
    added = [x for x in costs.leaves if x is not accounts.rows.inner and x not in paid]
    larger = total(added, accounts.size).sum() > total(rest, accounts.size).sum()
    unnamed = all(x.role in (None, *SUPPLY) for x in rest)
    return unnamed and accounts.kind != "domestic" and (larger or accounts.kind == "total")
