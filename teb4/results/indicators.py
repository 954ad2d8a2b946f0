"""Table `indicators`, with the shadow price of each pollutant by year."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.results import Results
from multisector.results.indicators import Pollutant, add_indicators
from multisector.solvers.lp import Solution

NO_PRICE = "Prices are blank, since only a plan that maximises C measures a cost in consumption"


def add_plan_indicators(results: Results, solution: Solution) -> None:
    """The base year is the workbook's own, whatever a scenario changes."""
    m, base = results.model, results.inputs.unchanged or results.inputs
    p, total = base.array, results["totals"]
    priced = solution.aim.name == "C" and solution.aim.maximise
    pollutants = {
        k: Pollutant(
            np.append(emitted, results["z"].loc[k]),
            m.emission_unit[k],
            [math.nan, *(_price(solution, k, t) for t in m.years)] if priced else math.nan,
        )
        for k, emitted in zip(m.pollutants, _base_emission(base), strict=True)
    }
    add_indicators(
        results,
        list(m.periods),
        gdp=np.append(p("y0"), total.loc["value added"]),
        consumption=np.append((1 + p("q_MN")[0] + p("q_MC")[:, 0]) @ p("c0"), total.loc["consumption"]),
        employment=np.append(p("l0").sum(), total.loc["employment"]),
        pollutants=pollutants,
    )
    if pollutants and not priced:
        entry = results.table_entries["indicators"]
        results.table_entries["indicators"] = replace(entry, unit=f"{entry.unit}. {NO_PRICE}")


def _price(solution: Solution, pollutant: str, year: int) -> float:
    """The consumption lost over the whole plan if one more unit is emitted in that year. C is its mean."""
    m = solution.programme.model
    row = m.first_emission[pollutant] if year == m.years.first() else m.net_emission[pollutant, year]
    return 0.0 - len(m.years) * solution.shadow_price(row) if row.active else math.nan


def _base_emission(inputs: Inputs) -> Array:
    """Without z0, it is known only from coefficients that are the same in all years."""
    p, n = inputs.array, len(inputs.sets["industries"])
    by_year = p("x0") @ p("q_VX")[:, :n] + p("c0") @ p("q_VC") + p("v_star")
    steady = np.isclose(by_year, by_year[:, :1], rtol=1e-12, atol=0).all(axis=1)
    return np.where(np.isnan(p("z0")) & steady, by_year[:, 0], p("z0"))
