"""A table that was read, after the operations that the user asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from multisector.accounts.balance import balance_problems, open_gaps, settle_rounding
from multisector.accounts.deflation import price_index
from multisector.accounts.iotable import IOTable
from multisector.accounts.leontief import production_problems
from multisector.support.errors import InputError
from multisector.support.labels import listing
from multisector.support.numbers import show
from multisector.support.progress import stage

LIKE_A_HUNDRED = 20
"""Price indices that are all above this may have been given with 100 for the base year."""


@dataclass(frozen=True)
class Prepared:
    table: IOTable
    notes: tuple[str, ...] = ()
    """What was assumed or changed, to be shown to the user and recorded in the workbook."""
    moves: pd.DataFrame | None = None
    """The cells that balancing changed, as they stood before any other operation."""

    @property
    def codes(self) -> dict[str, str]:
        """By sector, where known. A group has the codes of its members, joined by "+"."""
        return dict(self.table.codes)


@stage("Preparing the table")
def prepare(
    table: IOTable,
    *,
    balance: bool = False,
    settle: bool = False,
    prices: float | Path | None = None,
    groups: Path | None = None,
    members: Callable[[Path, IOTable], tuple[dict[str, list[str]], list[str]]] | None = None,
    conversion: tuple[float, str] | None = None,
) -> Prepared:
    """Check a table, then balance, deflate, aggregate and convert it, in that order.

    The checks come first, since adding sectors up can hide a fault. With `settle`, gaps that are only
    rounding are closed. `members` finds each group's sectors, with notes, if `groups` may be no file.
    Raises InputError for a table that does not balance or is not productive.
    """
    notes, moves = [], None
    if balance or (settle and open_gaps(table).to_numpy().any() and not balance_problems(table)):
        balanced = table.balance() if balance else settle_rounding(table)
        table, moves = balanced.table, balanced.moves
        notes.append(balanced.report)
    if problems := [*balance_problems(table), *production_problems(table)]:
        raise InputError(problems)
    if prices is not None:
        index = price_index(table, prices)
        table, before = table.deflate(index), table
        notes += _deflation_notes(before, table, index)
    if groups:
        parts, remarks = members(groups, table) if members else (groups, [])
        table, before = table.aggregate(parts), table
        notes += remarks
        notes.append(f"{len(before.sectors)} sectors were added up to {len(table.sectors)} by {groups.name}.")
    if conversion:
        rate, unit = conversion
        notes.append(f"Figures in {table.unit} were multiplied by {rate:.12g} to give {unit}.")
        table = table.convert(rate, unit)
    if (prices is not None or groups) and (problems := production_problems(table)):
        raise InputError(problems)
    return Prepared(table, tuple(notes), moves)


def _deflation_notes(before: IOTable, after: IOTable, index: pd.Series) -> list[str]:
    if index.min() == index.max():
        notes = [f"Every figure was divided by the price index {show(index.min())}."]
    else:
        notes = [
            f"Each product's row, imports too, was divided by its price index ({show(index.min())} to "
            f"{show(index.max())}). Value added is what is left."
        ]
    if index.min() > LIKE_A_HUNDRED:
        notes.append("The index must be 1 in the base year. If yours is 100 there, divide it by 100.")
    old, new = (table.primary_inputs.loc["value_added"] for table in (before, after))
    if (lost := (new < 0) & (old >= 0)).any():
        notes.append(f"Deflation leaves negative value added in {listing(new.index[lost])}.")
    return notes
