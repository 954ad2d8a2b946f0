"""The charts of a simulation."""

from __future__ import annotations

import pandas as pd

from dimitri.inputs.parameters import MONEY
from dimitri.results.tables import ROLE_TABLES, physical_totals, row_unit, rows_with, whole
from multisector.modelling import Model
from multisector.results import Results
from multisector.results.charts import COLOURS, Chart

WHOLE = "all sectors"


def simulation_charts(results: Results, m: Model) -> list[Chart]:
    money, last = m.inputs.unit(MONEY), m.years.last()
    spending = results["totals"].T[["output", "value added", "final demand", "investment"]]
    x, z = results["x"], results["z"]
    maker = z.sum(axis="columns").idxmax()
    made = pd.DataFrame({"all output": x.loc[maker], "capital goods": z.loc[maker]})
    rows = [(role, row) for role in ("energy", "emission", "material") for row in rows_with(m, role)]
    renewal, physical = _renewal(results), physical_totals(m, results)
    charts = [
        Chart("Output and expenditure", spending, money),
        Chart("Share of new technology", renewal, "% of capacity", leading=1 if WHOLE in renewal else None),
        *(Chart(f"{row}, {whole(m, row)}", physical.loc[[row]].T, row_unit(m, row)) for _, row in rows),
        Chart("Output by sector", results["x"].T, money),
        Chart("Deliveries of capital goods", z[(z != 0).any(axis="columns")].T, money),
        Chart(f"{maker}: output, and the part for investment", made if z.any(axis=None) else made[:0], money),
    ]
    for role, row in rows:
        unit, embodied = row_unit(m, row), results["embodied"].loc[row].T
        charts.append(Chart(f"{row} by sector", results[ROLE_TABLES[role]].loc[row].T, unit))
        charts.append(Chart(f"{row} embodied in final demand", embodied, unit))
    change, unit = 100 * (results["p"][[last]] - 1), "% change from the base year"
    if (change.abs() > 1e-6).any(axis=None):
        charts.append(Chart(f"Prices in {last}", change.set_axis(["change"], axis=1), unit, "bar"))
    return [chart for chart in charts if not chart.data.empty]


def original_share(results: Results) -> pd.DataFrame:
    """By sector, the share of the base year's technology."""
    share = results["share"]
    return share[share.iloc[:, 0] == 1].droplevel("technology")


def _renewal(results: Results) -> pd.DataFrame:
    """All sectors, weighted by output, and the largest of those that renew their technology."""
    renewed, x = 100 * (1 - original_share(results)), results["x"]
    renewing = x.loc[renewed.index[(renewed > 1e-7).any(axis="columns")]]
    table = renewed.loc[renewing.sum(axis="columns").nlargest(len(COLOURS) - 1).index].T
    if len(renewing) > 1:
        table.insert(0, WHOLE, (renewed * x).sum() / x.sum(), allow_duplicates=True)
    return table
