"""What an input-output table does not hold: the user's figures by sector, or else a default."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Allowed, Satellite, label_problems, per, value_problems
from multisector.accounts.iotable import IOTable
from multisector.accounts.satellite import Form
from multisector.inputs.schema import NON_NEGATIVE, SHARE, Range
from multisector.support.errors import InputError, Problem

HOUSEHOLDS = "Households"
POLLUTANTS = ("CO2", "SO2", "NOx", "CO", "VOC")
FACTORS = ("employment", "capital")
AMOUNTS = (*FACTORS, "investment", *POLLUTANTS)
RATES = ("labour_growth", "technical_progress")
COLUMNS: dict[str, Allowed] = {
    **dict.fromkeys(AMOUNTS, NON_NEGATIVE),
    "depreciation": Range(0.001, 1),
    "capital_share": SHARE,
    **dict.fromkeys(RATES, Range(-0.2, 0.2)),
}
DEPRECIATION, CAPITAL_SHARE, LEAST_WEIGHT = 0.05, 0.35, 0.05
SHARE_LIMITS = (0.05, 0.95)


def complete(
    table: IOTable, given: pd.DataFrame | None, sources: Mapping[str, str], growth: float
) -> Satellite:
    """Check the user's columns, and supply those of the rest that need no more than the table."""
    given = pd.DataFrame(index=table.sectors) if given is None else given
    problems = label_problems(given, sources, table.sectors, COLUMNS, [HOUSEHOLDS])
    if problems := problems or list(_value_problems(table, given)):
        raise InputError(problems)
    extra = Satellite.of(table.sectors, given, sources, COLUMNS, assumed=RATES)
    output, value_added = table.output.to_numpy(), table.primary_inputs.loc["value_added"].to_numpy()
    weight = np.maximum(value_added, LEAST_WEIGHT * output) * (output > 0)
    extra.default("employment", 100 * weight / weight.sum(), "employment is spread like value added")
    extra.default("labour_growth", 0, "employment stays as in the base year")
    mu = extra.default("depreciation", DEPRECIATION, f"{DEPRECIATION:.0%} of fixed assets wear out a year")
    if "capital" in given:
        rule = "investment is spread like the need to replace and expand fixed assets"
        extra.default("investment", (mu + growth) * extra["capital"], rule)
    extra.default("investment", weight, "investment is spread like value added")
    if table.value_added_parts is not None:
        low, high = SHARE_LIMITS
        share = np.clip(1 - per(table.value_added_parts.loc["compensation"], value_added), low, high)
        rule = f"the elasticity to capital is the share of value added that is not wages, {low} to {high}"
        extra.default("capital_share", np.where(value_added > 0, share, low), rule)
    extra.default("capital_share", CAPITAL_SHARE, f"the elasticity of output to capital is {CAPITAL_SHARE}")
    return extra


def _value_problems(table: IOTable, given: pd.DataFrame) -> Iterator[Problem]:
    for name in given:
        cells, faults = given[name] if name in POLLUTANTS else given.loc[table.sectors, name], {}
        numbers = pd.to_numeric(given.loc[table.sectors, name], errors="coerce").astype(float)
        if name in AMOUNTS:
            faults["must be 0 without output"] = (table.output == 0) & (numbers > 0)
        if name in FACTORS or (name == "investment" and "capital" not in given):
            shares = given.get("capital_share", pd.Series(np.nan, given.index))[table.sectors]
            used = shares != (1 if name == "employment" else 0)
            faults["must be above 0 where there is output"] = (table.output > 0) & (numbers == 0) & used
        elif name == "investment":
            faults["is 0 throughout"] = (numbers == 0) & (numbers.sum() == 0)
        yield from value_problems(cells, COLUMNS[name], faults)
        if name not in POLLUTANTS and HOUSEHOLDS not in table.sectors and HOUSEHOLDS in given.index:
            cell = given.loc[HOUSEHOLDS, name]
            if pd.notna(cell) and cell != 0:
                yield Problem("satellite", f"{HOUSEHOLDS} can have only emissions. Leave its {name} blank.")


FORM = Form(
    {
        "employment": "Thousand persons",
        "capital": "Fixed assets at the start of the year, in {money}",
        "investment": "By the sector that uses it, in any unit",
        "capital_share": "Elasticity of output to capital",
        **dict.fromkeys(("depreciation", "labour_growth", "technical_progress"), "Per year: 0.02 is 2%"),
        **dict.fromkeys(POLLUTANTS, "Emission, thousand tonnes"),
    },
    choices={},
    other_rows=(HOUSEHOLDS,),
    emissions=POLLUTANTS,
    alike=[("households", "government")],
)
