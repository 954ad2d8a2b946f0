"""The charts of a simulation."""

from __future__ import annotations

import pandas as pd

from dimitri.inputs import MONEY
from dimitri.tables import ROLE_TABLES, row_unit, rows_with
from multisector.charts import Chart
from multisector.modelling import Model
from multisector.results import Results


def simulation_charts(results: Results, m: Model) -> list[Chart]:
    money, last = m.inputs.unit(MONEY), m.years.last()
    spending = results["totals"].T[["output", "value added", "final demand", "investment"]]
    z, renewed = results["z"], 1 - original_share(results)
    charts = [
        Chart("Output and expenditure", spending, money),
        Chart("Output by sector", results["x"].T, money),
        Chart("Deliveries of capital goods", z[(z != 0).any(axis="columns")].T, money),
        Chart(
            "Share of new technology", renewed[(renewed > 1e-9).any(axis="columns")].T, "share of capacity"
        ),
    ]
    for role in ("energy", "emission", "material"):
        name = ROLE_TABLES[role]
        for row in rows_with(m, role):
            unit = row_unit(m, row)
            charts.append(Chart(f"{row} by sector", results[name].loc[row].T, unit))
            charts.append(Chart(f"{row} embodied in final demand", results["embodied"].loc[row].T, unit))
    change = 100 * (results["p"][[last]] - 1)
    if (change.abs() > 1e-6).any(axis=None):
        charts.append(Chart(f"Change of prices by {last}", change.set_axis(["change"], axis=1), "%", "bar"))
    return [chart for chart in charts if not chart.data.empty]


def original_share(results: Results) -> pd.DataFrame:
    """By sector, the share of the base year's technology."""
    share = results["share"]
    return share[share.iloc[:, 0] == 1].droplevel("technology")
