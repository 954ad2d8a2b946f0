"""Which row or column beside the flows is output."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from multisector.accounts.iotable import FINAL_USES
from multisector.importer.closing.margins import Line, Margin, total
from multisector.importer.finding.grid import Array, close, distance

if TYPE_CHECKING:
    from multisector.importer.closing.accounts import Accounts

SUPPLY = ("imports", "duties", "product_taxes", "margins", "other_imports")
"""The roles of the lines that a table of total flows may add to output."""


def find_output(accounts: Accounts) -> Line | None:
    """The line that is called output, or else a sum that the accounts show to be it."""
    if lines := [*accounts.rows.having("output"), *accounts.columns.having("output")]:
        return _best_fitting(accounts, lines)
    sales = accounts.named_sales
    rest = [x.figures for x in accounts.columns.unnamed(accounts.columns.having(*FINAL_USES))]
    sold = [sales, sales + sum(rest), *(sales + sum(rest) - 2 * x for x in rest)]
    share = 1e-3 + accounts.rows.slack / max(distance(sold[1], 0), 1e-300)
    likeliest_first = chain(
        _equal_to_costs(accounts, accounts.rows, share),
        _rows_equal_to_uses(accounts, sold, share),
        _rows_short_of_imports(accounts, sold[1], share),
        (x for x in _sums(accounts.rows) if close(x.values, sales, 0.05)),
        _equal_to_costs(accounts, accounts.columns, share),
        _columns_of_all_uses(accounts),
    )
    return next(likeliest_first, None)


def _best_fitting(accounts: Accounts, lines: list[Line]) -> Line:
    """Of the lines that are called output, the one that is nearest to sales or to costs."""
    lines = [x for x in lines if x.mapped] or [x for x in lines if x.side is lines[0].side]
    sales = accounts.named_sales
    spent = accounts.costs if accounts.has_value_added else sales
    return min(lines, key=lambda x: min(distance(x.values, sales), distance(x.values, spent)))


def _sums(margin: Margin) -> list[Line]:
    """The totals and unnamed lines that hold more than the flows, the largest first."""
    least = 1.01 * margin.inner.values.sum()
    larger = [x for x in margin.having("total", None) if x.figures.sum() > least]
    return sorted(larger, key=lambda line: -line.figures.sum())


def _equal_to_costs(accounts: Accounts, margin: Margin, share: float) -> Iterator[Line]:
    """The sums that equal costs, with or without imported inputs. Among rows, those without come first."""
    if not accounts.has_value_added:
        return
    costs = accounts.costs, accounts.costs + accounts.rows.sum("imports")
    if margin is accounts.rows:
        yield from (x for y in costs for x in _sums(margin) if close(x.values, y, share))
    else:
        yield from (x for x in _sums(margin) for y in costs if close(x.values, y, share))


def _rows_equal_to_uses(accounts: Accounts, sold: Sequence[Array], share: float) -> Iterator[Line]:
    """Output from the rows that equal a column of sums, and then from those that equal one of `sold`."""
    rows, columns = _sums(accounts.rows), _sums(accounts.columns)
    yield from (_less_imports(accounts, x) for x in rows if any(close(x.values, y.values) for y in columns))
    yield from (_less_imports(accounts, x) for x in rows if any(close(x.values, y, share) for y in sold))


def _rows_short_of_imports(accounts: Accounts, uses: Array, share: float) -> Iterator[Line]:
    """The sums of costs that equal all uses once a row of imports by product is added."""
    return (
        x
        for x in _sums(accounts.rows)
        for y in accounts.rows.having(None, "imports")
        if accounts.rows.inner in x.leaves
        and y not in x.leaves
        and close(x.figures + y.figures, uses, share)
        and _may_supply(accounts, x, [y])
    )


def _columns_of_all_uses(accounts: Accounts) -> Iterator[Line]:
    """Without a row of output, the sum of all uses is output only if no imports are still to come off it."""
    columns = accounts.columns
    beyond = columns.having("imports", *[None] * accounts.has_value_added)
    net = [
        x
        for x in _sums(columns)
        if all(y is x or y.parts or y in x.leaves or not y.figures.any() for y in beyond)
    ]
    yield from (x for x in net if x.role == "total" and close(x.values, accounts.named_sales, 0.05))
    yield from (x for x in net if columns.inner in x.leaves and not columns.above(x))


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
