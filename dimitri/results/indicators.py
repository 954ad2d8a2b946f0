"""DIMITRI's part of the table that all models report."""

from __future__ import annotations

import numpy as np

from dimitri.results.tables import physical_totals, row_unit, rows_with
from multisector.modelling import Model, array
from multisector.results import Results
from multisector.results.indicators import Pollutant, add_indicators


def indicators(results: Results, m: Model) -> None:
    """A levy comes on top of the base year's taxes, so it is 0 in that year. Households pay none."""
    physical, emitted, jobs = (
        physical_totals(m, results),
        rows_with(m, "emission"),
        rows_with(m, "employment"),
    )
    levy = {row: np.append(0, by_year) for row, by_year in zip(m.physical_rows, array(m.levy), strict=True)}
    consumed = array(m.consumed)
    demand = np.column_stack([array(m.y0).sum(axis=1), array(m.y).sum(axis=1)])
    units = {row_unit(m, row) for row in jobs}
    add_indicators(
        results,
        list(physical.columns),
        gdp=results["totals"].loc["value added"],
        consumption=consumed[consumed > 0] @ demand[consumed > 0] if consumed.any() else np.nan,
        employment=physical.loc[jobs].sum() if len(units) == 1 else np.nan,
        employment_unit=units.pop() if len(units) == 1 else "",
        pollutants={row: Pollutant(physical.loc[row], row_unit(m, row), levy[row]) for row in emitted},
        revenue=sum(levy[row] * results["v"].loc[row] for row in emitted) if emitted else np.nan,
    )
