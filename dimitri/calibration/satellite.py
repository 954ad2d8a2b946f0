"""What an input-output table does not hold: the user's figures by sector, or else a default."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Allowed, Satellite, label_problems, value_problems
from multisector.accounts.classification import Activities
from multisector.accounts.iotable import IOTable
from multisector.accounts.satellite import Form
from multisector.inputs.schema import NON_NEGATIVE, Range
from multisector.support.errors import InputError, Problem

KINDS = {"buildings": 0.5, "machines": 0.4, "vehicles": 0.1}
"""The kinds of capital good, with their default shares in investment."""
PHYSICAL = {
    "employment": ("Employment", "employment", "thousand persons"),
    "energy": ("Energy", "energy", "PJ"),
    "CO2": ("CO2", "emission", "million kg"),
    "acid": ("Acid", "emission", "million mol H+"),
}
"""By column: its row of V, the row's role and its unit."""
CHOICES = ("supplies", "technology_in")
AMOUNTS = (*KINDS, *PHYSICAL)
COLUMNS: dict[str, Allowed] = {
    **dict.fromkeys(CHOICES, tuple(KINDS)),
    **dict.fromkeys(AMOUNTS, NON_NEGATIVE),
    **dict.fromkeys(("output_growth", "demand_growth"), Range(-0.5, 0.5)),
}
GROWTH, LEAST_WEIGHT = 0.02, 0.05


def complete(table: IOTable, given: pd.DataFrame | None, sources: Mapping[str, str]) -> Satellite:
    """Check the user's columns and supply the rest. Raises InputError."""
    given = pd.DataFrame(index=table.sectors) if given is None else given
    problems = label_problems(given, sources, table.sectors, COLUMNS)
    if problems := problems or list(_value_problems(table, given)):
        raise InputError([Problem(f"the satellite of {table.year}", problem.text) for problem in problems])
    extra = Satellite.of(table.sectors, given, sources, COLUMNS, assumed=["demand_growth"])
    output = table.output.to_numpy()
    weight = np.maximum(table.primary_inputs.loc["value_added"].to_numpy(), LEAST_WEIGHT * output)
    weight *= (output > 0) / weight[output > 0].sum()
    extra.default("technology_in", "machines", "machines carry the technology")
    for kind in KINDS:
        extra.default(kind, weight, f"investment in {kind} is spread like value added")
    extra.default("employment", 100 * weight, "employment is spread like value added")
    for name in ("energy", "CO2"):
        extra.default(name, 100 * output / output.sum(), f"{name} is spread like output")
    trend = extra.default("output_growth", GROWTH, f"output has grown by {GROWTH:.0%} a year")
    extra.default("demand_growth", trend, "final demand for a sector's products grows as its output has")
    return extra


def _value_problems(table: IOTable, given: pd.DataFrame) -> Iterator[Problem]:
    for name in given:
        cells, faults = given.loc[table.sectors, name], {}
        if name in AMOUNTS:
            numbers = pd.to_numeric(cells, errors="coerce").astype(float)
            faults["must be 0 without output"] = (table.output == 0) & (numbers > 0)
            faults["is 0 throughout"] = (numbers == 0) & (numbers.sum() == 0)
        yield from value_problems(cells, COLUMNS[name], faults)


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    buildings = sectors.mostly("construction", "real estate")
    return {
        "supplies": sectors.label("machines", buildings=buildings, vehicles=sectors.mostly("vehicles")),
        "technology_in": sectors.label("machines", vehicles=sectors.mostly("transport")),
    }


FORM = Form(
    {
        "supplies": "The kind of capital good that the sector's products are",
        "technology_in": "The kind that carries its own technology",
        **{kind: f"Investment in {kind} by the sector that uses them, in any unit" for kind in KINDS},
        **{name: f"In {unit}" for name, (_, _, unit) in PHYSICAL.items()},
        "output_growth": "The past trend, real, per year: 0.02 is 2%",
        "demand_growth": "Of final demand, real, per year",
    },
    dict.fromkeys(CHOICES, tuple(KINDS)),
    _propose,
)
