"""An input-output table, sorted into the flows that TEB-4 knows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from multisector.accounts.calibration import Negatives, table_problems, table_source
from multisector.accounts.iotable import IOTable
from multisector.support.errors import InputError, Problem

CONSUMERS, INVESTORS = ["households", "government"], ["investment", "stocks"]


@dataclass(frozen=True)
class Accounts:
    """Arrays in the order of the table's sectors. Only `given` and `value_added` can be negative."""

    sectors: list[str]
    source: str
    output: Any
    flows: Any
    consumption: Any
    exports: Any
    investment: Any
    given: Any
    imported_inputs: Any
    competing_imports: Any
    non_competing_imports: float
    imported_investment: float
    notes: list[Problem]

    @property
    def value_added(self) -> Any:
        """As in (37), so with the taxes on a sector's inputs."""
        return self.output - self.flows.sum(axis=0) - self.imported_inputs

    @property
    def balance(self) -> float:
        imports = self.imported_inputs.sum() + self.competing_imports.sum()
        return float(self.exports.sum() - imports - self.non_competing_imports - self.imported_investment)


def accounts(table: IOTable) -> Accounts:
    """Raises InputError for a table that cannot be a base year."""
    _check(table)
    output, uses, negatives = table.output.to_numpy(), table.final_uses, Negatives("the table", table.unit)
    moved, dropped = "The model has no negative flows, so they are in r_star.", "They are left out."
    positive = negatives.positive
    flows = positive(table.flows, "deliveries between sectors", moved) * (output > 0)
    consumption = positive(uses[CONSUMERS].sum(axis="columns"), "sales to consumers", moved)
    exports = positive(uses["exports"], "exports", moved)
    investment = positive(uses["investment"], "sales of capital goods", moved)
    imported, margins = table.imported_final_uses, table.final_charges.loc["other_imports"]
    consumed = imported[CONSUMERS].sum(axis="columns").to_numpy()
    competing = np.where((consumption > 0) & (consumed > 0), consumed, 0)
    non_competing = consumed.sum() - competing.sum() + margins[CONSUMERS].sum()
    invested = imported[INVESTORS].sum().sum() + margins[INVESTORS].sum()
    return Accounts(
        sectors=table.sectors,
        source=table_source(table),
        output=output,
        flows=flows,
        consumption=consumption,
        exports=exports,
        investment=investment,
        given=output - flows.sum(axis=1) - consumption - exports - investment,
        imported_inputs=positive(table.imported_inputs, "imports for production", dropped) * (output > 0),
        competing_imports=competing,
        non_competing_imports=float(positive(non_competing, "non-competing imports", dropped)),
        imported_investment=float(positive(invested, "imports for investment and stocks", dropped)),
        notes=negatives.notes,
    )


def _check(table: IOTable) -> None:
    problems = table_problems(table, ["sales"])
    for what, columns in (("consumption", CONSUMERS), ("investment", ["investment"])):
        if not table.final_uses[columns].sum().sum() > 0:
            text = f"it has no {what} of domestic products. Give a table that shows it as a final use."
            problems.append(Problem("the table", text))
    if problems:
        raise InputError(problems)
