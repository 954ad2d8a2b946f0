"""How well a table balances, and the two ways to make it: settling its rounding, and GRAS."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
UNEVEN = 1e-3
"""One below this share is no rounding, but is closed too while all together are below `SMALL` of output."""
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
    """The step to which the table was published, such as 0.1 or 100,000; 0 if it is not rounded.

    Output and value added tell the decimals. They may end in zeros by chance, so a step above 1 must
    also fit the flows, which are taken with their imports since a split leaves only that sum round.
    """
    totals = np.concatenate([table.output, table.primary_inputs.loc["value_added"]])
    totals = totals[np.abs(totals) > NOISE * np.abs(totals).sum()]

    def fits(figures: NDArray[np.float64], step: float) -> bool:
        return np.allclose(figures, (figures / step).round() * step, rtol=1e-13, atol=1e-9 * max(step, 1))

    if not fits(totals, 1):
        return next((step for step in 10.0 ** -np.arange(1, 7) if fits(totals, step)), 0.0)
    sales = table.flows + table.imported_flows, table.final_uses + table.imported_final_uses
    figures = np.concatenate([totals, *(block.to_numpy().ravel() for block in sales)])
    steps = 10.0 ** np.arange(9, 0, -1)
    return next((step for step in steps if step <= np.abs(figures).max() and fits(figures, step)), 1.0)


def rounding_error(table: IOTable) -> float:
    """The largest gap that the rounding of a line's figures explains.

    The error in a sum of n rounded figures has a standard deviation of sqrt(n / 12) steps. We allow
    sqrt(n) steps, and count the cells of a column of costs, which is the longest line.
    """
    return float(last_digit(table) * (2 * len(table.output) + 6) ** 0.5)


def open_gaps(table: IOTable) -> pd.DataFrame:
    """The table's gaps, with 0 for what is only noise."""
    gaps, size = table.gaps(), table.output.abs()
    return gaps.where(gaps.abs().gt(NOISE * size.clip(lower=1e-6 * size.sum()), axis="index"), 0.0)


def _not_rounding(table: IOTable) -> pd.DataFrame:
    gaps, size = open_gaps(table).abs(), table.output.abs()
    beyond = gaps.gt((SMALL * size).clip(lower=rounding_error(table)), axis="index")
    too_many = gaps.where(~beyond, 0).sum() > MOST_ROUNDING * size.sum()
    return beyond | (gaps.gt(SMALL * size, axis="index") & too_many)


def beyond_rounding(table: IOTable) -> pd.DataFrame:
    """Which gaps are too large to be closed without being asked."""
    gaps, size, beyond = open_gaps(table).abs(), table.output.abs(), _not_rounding(table)
    beyond &= gaps.gt(UNEVEN * size, axis="index") | (gaps.sum() > SMALL * size.sum())
    if _parts_are_shifted(table):
        beyond["value_added"] = False
    return beyond


def _parts_are_shifted(table: IOTable) -> bool:
    """Whether the parts of value added miss it in three or more sectors, but not in the whole economy.

    A wrong cell or a lost row would show in the sum. So the office has shared a part out differently.
    """
    if table.value_added_parts is None:
        return False
    gaps, size = open_gaps(table)["value_added"], table.output.abs()
    error = max(rounding_error(table), NOISE * size.sum())
    large = gaps.abs() > (SMALL * size).clip(lower=error)
    return bool(large.sum() > 2 and abs(gaps.sum()) <= error and gaps.abs().sum() <= UNEVEN * size.sum())


def without_dust(table: IOTable) -> tuple[IOTable, list[str]]:
    """The table with those sectors empty that have next to no output and use all of it, and a note.

    Such a sector is a placeholder or an accident of rounding, and would leave the table without an inverse.
    """
    output, whole = table.output, table.output.abs().sum()
    dust = (output > 0) & (np.diag(table.flows) >= (1 - NOISE) * output)
    if dust.any():
        most = max(NOISE * whole, min(rounding_error(table), SMALL * whole))
        dust &= (output <= most) & (_sold(table) <= most) & (_bought(table) <= most)
    if not dust.any():
        return table, []
    names = listing(f'"{sector}" ({_rough(output[sector])})' for sector in output.index[dust])
    emptied = replace(_cleared(table, dust, dust), output=output.mask(dust, 0.0))
    return emptied, [f"Taken as empty, since they use up the next to nothing that they make: {names}."]


def _sold(table: IOTable) -> pd.Series:
    return table.flows.abs().sum(axis="columns") + table.final_uses.abs().sum(axis="columns")


def _bought(table: IOTable) -> pd.Series:
    return table.flows.abs().sum() + table.imported_flows.abs().sum() + table.primary_inputs.abs().sum()


def _cleared(table: IOTable, sales: pd.Series, costs: pd.Series) -> IOTable:
    """With zeros for the sales of some sectors and the costs of some."""
    parts, worn = table.value_added_parts, table.depreciation
    return replace(
        table,
        flows=table.flows.mul(~sales, axis="index") * ~costs,
        final_uses=table.final_uses.mul(~sales, axis="index"),
        imported_flows=table.imported_flows * ~costs,
        primary_inputs=table.primary_inputs * ~costs,
        value_added_parts=None if parts is None else parts * ~costs,
        depreciation=None if worn is None else worn * ~costs,
    )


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
    state = "balances but for rounding"
    if beyond_rounding(table).to_numpy().any():
        state = "does not balance"
    elif _parts_are_shifted(table):
        state = "has parts of value added that make it up in the whole economy, but not in each sector"
    elif (uneven := _not_rounding(table).any(axis="columns")).any():
        sectors = listing(uneven.index[uneven], 3)
        state = f"is off by more than rounding in {sectors}, but by less than {UNEVEN:.1%} of their output"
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


def _scalable(table: IOTable) -> IOTable:
    """With the rounding taken out of the lines that no factor can bring to their total.

    A sector without output loses what rounding left in its row or column. One that rounding has left
    without any sales or costs gets its output as a change in stocks, or as value added.
    """
    error, output = rounding_error(table), table.output

    def signs(table: IOTable, sign: int) -> tuple[pd.Series, pd.Series]:
        sales = pd.concat([table.flows, table.final_uses], axis="columns")
        costs = pd.concat([table.flows, table.imported_flows, table.primary_inputs])
        return (sign * sales > 0).any(axis="columns"), (sign * costs > 0).any()

    sales, costs = (
        (output == 0) & (size <= error) & (plus != minus)
        for size, plus, minus in zip(
            (_sold(table), _bought(table)), signs(table, 1), signs(table, -1), strict=True
        )
    )
    table = _cleared(table, sales, costs)
    gaps, (sells, buys) = table.gaps(), signs(table, 1)
    gaps = gaps.where(gaps.abs() <= error, 0.0)
    final, primary = table.final_uses.copy(), table.primary_inputs.copy()
    final["stocks"] += gaps["sales"].mask(sells, 0.0)
    primary.loc["value_added"] += gaps["costs"].mask(buys, 0.0)
    return replace(table, final_uses=final, primary_inputs=primary)


def _scaled_parts(parts: pd.DataFrame, value_added: pd.Series, error: float) -> pd.DataFrame:
    """Where the signs of the parts rule out a total that is within rounding, the surplus takes the gap."""
    gap, above, below = value_added - parts.sum(), (parts > 0).any(), (parts < 0).any()
    reachable = (above & below) | (above & (value_added > 0)) | (below & (value_added < 0))
    stuck = ~reachable & (gap.abs() <= error)
    parts = gras(parts, [np.nan] * len(parts), value_added.mask(stuck))
    parts.loc["surplus"] += (value_added - parts.sum()).where(stuck, 0.0)
    return parts


def balance(published: IOTable) -> Balanced:
    """Scale each sector's sales and costs to its output by GRAS. Other totals are free to follow."""
    table = _scalable(published)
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
        parts = _scaled_parts(parts, primary.loc["value_added"], rounding_error(published))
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
    moves = _moves(published, balanced)
    return Balanced(balanced, moves, _report(published, balanced, moves))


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
    scaled = moves[moves["before"] * moves["after"] > 0]
    top, most = moves.iloc[0], 100 * max((scaled["change"] / scaled["before"]).abs(), default=0)
    rest = len(moves) - len(scaled)
    but = f", but for {rest} within rounding of 0 that were cleared or filled" if rest else ""
    old, new = (show(table.primary_inputs.loc["value_added"].sum()) for table in (before, after))
    return (
        f"GRAS kept output and moved {len(moves)} cells, by {show(moves['change'].abs().sum())} "
        f"{before.unit} in all and none by more than {most:.3g}%{but}. "
        f'The largest move is in {top["block"].replace("_", " ")}, row "{top["row"]}", column '
        f'"{top["column"]}": from {show(top["before"])} to {show(top["after"])}. '
        f"Total value added went from {old} to {new}."
    )
