"""How well a table balances, and the two ways to make it: settling its rounding, and GRAS."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from multisector.accounts.gras import gras
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable

NOISE = 1e-9
"""A gap below this share of the sector's output comes from the computer's arithmetic."""
SMALL = 1e-4
"""A gap below this share of the sector's output passes as rounding, whatever the digits."""
MOST_ROUNDING = 5e-3
"""Rounding gaps add up to no more than this share of total output."""

_FAULTS = {
    "sales": "sales do not add up to output",
    "costs": "costs do not add up to output",
    "value_added": "the parts of value added do not add up to it",
}


@dataclass(frozen=True, eq=False, repr=False)
class Balanced:
    """A balanced `table`, and in `moves` each cell that changed, the largest change first."""

    table: IOTable
    moves: pd.DataFrame
    report: str

    def __repr__(self) -> str:
        return self.report


def last_digit(table: IOTable) -> float:
    """The step to which output and value added were published, such as 0.1; 0 if they are not rounded."""
    figures = np.concatenate([table.output, table.primary_inputs.loc["value_added"]])
    for decimals in range(5):
        if np.allclose(figures, figures.round(decimals), rtol=1e-13, atol=1e-9):
            return 10.0**-decimals
    return 0.0


def open_gaps(table: IOTable) -> pd.DataFrame:
    """The table's gaps, with 0 for what is only noise."""
    gaps, size = table.gaps(), table.output.abs()
    return gaps.where(gaps.abs().gt(NOISE * size.clip(lower=1e-6 * size.sum()), axis="index"), 0.0)


def beyond_rounding(table: IOTable) -> pd.DataFrame:
    """Which gaps rounding cannot explain.

    The error in a sum of n rounded figures has a standard deviation of sqrt(n / 12) steps. We allow
    sqrt(n) steps, and count the cells of a column of costs, which is the longest line.
    """
    gaps, size = open_gaps(table).abs(), table.output.abs()
    allowed = (SMALL * size).clip(lower=last_digit(table) * (2 * len(size) + 6) ** 0.5)
    beyond = gaps.gt(allowed, axis="index")
    too_many = gaps.where(~beyond, 0).sum() > MOST_ROUNDING * size.sum()
    return beyond | (gaps.gt(SMALL * size, axis="index") & too_many)


def balance_problems(table: IOTable) -> list[Problem]:
    """Where the table is off by more than its rounding, the largest gap first."""
    gaps, beyond, problems = table.gaps(), beyond_rounding(table), []
    for side in gaps.columns[beyond.any()]:
        off = gaps[side][beyond[side]].sort_values(key=abs, ascending=False)
        sectors = listing(
            f'"{sector}" ({show(abs(gap))} too {"little" if gap > 0 else "much"}, '
            f"with output {show(table.output[sector])})"
            for sector, gap in off.items()
        )
        text = (
            f"{_FAULTS[side]} in {sectors}. That is more than rounding. Look for a wrong cell, or a row or "
            "column that was not found; or add --balance to spread the gaps by GRAS."
        )
        problems.append(Problem("the table does not balance", text))
    return problems


def verdict(table: IOTable) -> str:
    """How well the table balances, in a sentence."""
    gaps = open_gaps(table).abs()
    if not gaps.to_numpy().any():
        return "Sales and costs add up to output in every sector."
    side = gaps.max().idxmax()
    state = "does not balance" if beyond_rounding(table).to_numpy().any() else "balances but for rounding"
    return (
        f"The table {state}. The largest gap is {_rough(gaps[side].max())} {table.unit}, "
        f'in the {side.replace("_", " ")} of "{gaps[side].idxmax()}".'
    )


def settle_rounding(table: IOTable) -> Balanced:
    """Close gaps that are only rounding, and leave output and every input coefficient as published.

    A gap in sales goes to the change in stocks, and one in costs to value added and its surplus.
    Raises InputError for larger gaps.
    """
    if problems := balance_problems(table):
        raise InputError(problems)
    gaps = open_gaps(table)
    final, primary, parts = table.final_uses.copy(), table.primary_inputs.copy(), table.value_added_parts
    final["stocks"] += gaps["sales"]
    primary.loc["value_added"] += gaps["costs"]
    if parts is not None:
        parts = parts.copy()
        parts.loc["surplus"] += gaps["costs"] + gaps["value_added"]
    settled = replace(table, final_uses=final, primary_inputs=primary, value_added_parts=parts)
    report = (
        f"{verdict(table)} Gaps in sales ({_rough(gaps['sales'].abs().sum())} in all, without sign) went to "
        f"stock changes, and gaps in costs ({_rough(gaps['costs'].abs().sum())}) to value added; its surplus "
        "is the remainder. Output and input coefficients are as published."
    )
    return Balanced(settled, _moves(table, settled), report)


def balance(table: IOTable) -> Balanced:
    """Scale each sector's sales and costs to its output by GRAS. Other totals are free to follow."""
    sectors, n = table.sectors, len(table.sectors)
    costs = pd.concat([table.imported_flows.rename(index="imported {}".format), table.primary_inputs])
    uses = table.final_uses
    cells = np.block(
        [[table.flows.to_numpy(), uses.to_numpy()], [costs.to_numpy(), np.zeros((len(costs), uses.shape[1]))]]
    )
    found = gras(
        pd.DataFrame(cells, [*sectors, *costs.index], [*sectors, *uses.columns]),
        [*table.output, *[np.nan] * len(costs)],
        [*table.output, *[np.nan] * uses.shape[1]],
    )
    primary, parts = found.iloc[2 * n :, :n], table.value_added_parts
    if parts is not None:
        parts = gras(parts, [np.nan] * len(parts), primary.loc["value_added"])
    before = table.primary_inputs.loc["value_added"]
    growth = (primary.loc["value_added"] / before).where(before != 0, 1.0)
    balanced = replace(
        table,
        flows=found.iloc[:n, :n],
        final_uses=found.iloc[:n, n:],
        imported_flows=found.iloc[n : 2 * n, :n].set_axis(sectors),
        primary_inputs=primary,
        value_added_parts=parts,
        depreciation=None if table.depreciation is None else table.depreciation * growth,
    )
    moves = _moves(table, balanced)
    return Balanced(balanced, moves, _report(table, balanced, moves))


def _rough(gap: float) -> str:
    return show(float(f"{gap:.3g}"))


def _moves(before: IOTable, after: IOTable) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for name, block in before.blocks().items():
        old, new = block.to_numpy(), getattr(after, name).to_numpy()
        i, j = np.nonzero(np.abs(new - old) > NOISE * np.abs(old))
        rows += zip([name] * len(i), block.index[i], block.columns[j], old[i, j], new[i, j], strict=True)
    moves = pd.DataFrame(rows, columns=["block", "row", "column", "before", "after"])
    moves["change"] = moves["after"] - moves["before"]
    return moves.sort_values("change", key=abs, ascending=False, kind="stable", ignore_index=True)


def _report(before: IOTable, after: IOTable, moves: pd.DataFrame) -> str:
    if moves.empty:
        return "GRAS moved nothing: the table balances as it is."
    top, most = moves.iloc[0], 100 * (moves["change"] / moves["before"]).abs().max()
    old, new = (show(table.primary_inputs.loc["value_added"].sum()) for table in (before, after))
    return (
        f"GRAS kept output and moved {len(moves)} cells, by {show(moves['change'].abs().sum())} "
        f"{before.unit} in all and none by more than {most:.3g}%. "
        f'The largest move is in {top["block"].replace("_", " ")}, row "{top["row"]}", column '
        f'"{top["column"]}": from {show(top["before"])} to {show(top["after"])}. '
        f"Total value added went from {old} to {new}."
    )
