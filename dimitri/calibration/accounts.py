"""One year's table and satellite, sorted into the flows that DIMITRI knows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from dimitri.calibration.satellite import PHYSICAL, complete
from multisector.accounts.calibration import Negatives, Satellite, table_problems
from multisector.accounts.iotable import IOTable
from multisector.support.errors import InputError, Problem

CATEGORIES = {
    "Households": "Consumption of households and of the non-profit institutions that serve them",
    "Government": "Consumption of government",
    "Exports": "Exports, without re-exports",
    "Stocks": "Changes in stocks, and whatever else closes the table's row",
}
WAGE_SHARE = 0.55


@dataclass(frozen=True)
class Accounts:
    """Arrays in the order of the base year's sectors."""

    year: int
    output: Any
    flows: Any
    demand: Any
    """By category and sector."""
    investment: Any
    imported_investment: Any
    """Both by the product that is invested."""
    costs: dict[str, Any]
    """The money rows of V, as amounts."""
    wages_known: bool
    satellite: Satellite
    notes: list[Problem]
    rows: Mapping[str, tuple[str, str, str]] = field(default_factory=PHYSICAL.copy)
    """By column of the satellite: its physical row of V, with the role and the unit."""

    @property
    def surplus(self) -> Any:
        return self.output - self.flows.sum(axis=0) - sum(self.costs.values())


def accounts(table: IOTable, satellite: pd.DataFrame | None, sources: Mapping[str, str]) -> Accounts:
    """Raises InputError for a table or a satellite that cannot be used."""
    place = f"the table of {table.year}"
    problems = [Problem(place, problem.text) for problem in table_problems(table, ["sales", "costs"])]
    if not table.final_uses["investment"].sum() > 0:
        text = "it has no investment in domestic products. Give a table that shows it as a final use."
        problems.append(Problem(place, text))
    if problems:
        raise InputError(problems)

    negatives = Negatives(place, table.unit)
    positive = negatives.positive
    output, moved = table.output.to_numpy(), "The model has no negative flows, so they count as Stocks."
    flows = positive(table.flows, "deliveries between sectors", moved) * (output > 0)
    investment = positive(table.final_uses["investment"], "sales of capital goods", moved)
    imported = table.imported_final_uses["investment"]
    demand = table.final_uses[["households", "government", "exports"]].to_numpy().T
    stocks = output - flows.sum(axis=1) - investment - demand.sum(axis=0)

    parts, taxes = table.value_added_parts, table.primary_inputs.loc["product_taxes"]
    if parts is None:
        wages = WAGE_SHARE * table.primary_inputs.loc["value_added"].clip(lower=0)
    else:
        wages, taxes = parts.loc["compensation"], taxes + parts.loc["production_taxes"]
    costs = {"Imports": table.imported_inputs, "Wages": wages, "Taxes": taxes}
    return Accounts(
        year=table.year,
        output=output,
        flows=flows,
        demand=np.vstack([demand, stocks.round(9)]),
        investment=investment,
        imported_investment=positive(imported, "imports of capital goods", "They are left out."),
        costs={row: amounts.to_numpy() for row, amounts in costs.items()},
        wages_known=parts is not None,
        satellite=complete(table, satellite, sources),
        notes=negatives.notes,
    )
