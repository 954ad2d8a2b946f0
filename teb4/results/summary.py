"""The figures, tables and charts of a solved plan."""

from __future__ import annotations

import pandas as pd

from multisector.modelling import Model, array
from multisector.results import Results
from multisector.support.labels import by_unit
from multisector.support.numbers import show
from teb4.equations import goal_variable
from teb4.inputs.goals import describe_goal
from teb4.inputs.parameters import LABOUR, MONEY
from teb4.results.charts import plan_charts
from teb4.results.checks import consumption_balance, largest_shortfall, residuals
from teb4.results.tables import as_table, totals

SECTOR_TABLES = {
    "x": ("Output", "Gross output", MONEY),
    "w": ("Capacity", "Capacity at the end of the year", MONEY),
    "c": ("Consumption", "Consumption of domestic products", MONEY),
    "i": ("Capital goods", "Gross investment, by the sector that makes the goods", MONEY),
    "e": ("Exports", "Exports", MONEY),
    "m": ("Imports", "Imports, other than non-competing consumer goods", MONEY),
    "l": ("Employment", "Employment", LABOUR),
}


def plan_results(model: Model, title: str, solver: str) -> Results:
    """The results of the plan whose values are loaded in the model."""
    results = Results(model.inputs, model, title, solver)
    for name, value in goal_values(model).items():
        goal = describe_goal(model.inputs, name)
        results.add_figure(name, value, goal.meaning, goal.unit)
    _add_tables(results, model)
    for name, (residual, meaning) in residuals(model, results.tables, results.summary).items():
        results.add_check(name, residual, meaning)
    results.notes += _negative_deliveries(results["i"], results["x"])
    results.charts += plan_charts(results, model)
    return results


def goal_values(m: Model) -> dict[str, float]:
    """What the plan achieves on every goal.

    The equations only bound F and W, so those two come from the plan and not from their variables.
    """
    values = {g: float(array(goal_variable(m, g))) for g in m.goals if g not in m.own_goals}
    values["F"] = consumption_balance(m, as_table(m.c))
    values["W"] = largest_shortfall(m, array(m.l_total))
    values |= dict(zip(m.own_goals, array(m.own_goal).tolist(), strict=True))
    return {g: values[g] + 0.0 for g in m.goals}


def _negative_deliveries(i: pd.DataFrame, x: pd.DataFrame) -> list[str]:
    """The paper signs investment only by the sector that invests, in (7)."""
    if i.min(axis=None) >= -1e-6 * x.max(axis=None):
        return []
    sector, year = i.min(axis="columns").idxmin(), i.min().idxmin()
    return [
        f"{sector} delivers {show(i.to_numpy().min())} of capital goods in {year}: sectors that shrink hand "
        "back more than others buy. The paper's equations allow this; compare its rows of tables d and k."
    ]


def _add_tables(results: Results, m: Model) -> None:
    by_sector = {symbol: as_table(m.component(symbol)) for symbol in SECTOR_TABLES}
    investment = as_table(m.replacement) + as_table(m.expansion)
    whole, unit = totals(m, by_sector["x"], investment), f"{MONEY}; employment and unemployment in {LABOUR}"
    results.add_table("totals", whole, "The economy as a whole", unit, sheet="Totals", show=True)
    for symbol, (sheet, title, unit) in SECTOR_TABLES.items():
        results.add_table(symbol, by_sector[symbol], title, unit, sheet=sheet)

    available = by_sector["w"].shift(axis="columns")[list(m.years)]
    in_use = available > 1e-9 * by_sector["w"].max(axis=None)
    utilisation = by_sector["x"][list(m.years)] / available.where(in_use)
    title, unit = "Utilisation of capacity", "share of last year's capacity; blank where there is none"
    results.add_table("utilisation", utilisation, title, unit, sheet="Utilisation")
    title = "Gross investment, by the sector that invests (with imports, without the given programmes)"
    results.add_table("investment", investment, title, MONEY, sheet="Investment")
    unit = by_unit({k: m.emission_unit[k] for k in m.pollutants})
    for symbol, title in (("v", "Emission before abatement"), ("z", "Emission after abatement")):
        table = as_table(m.component(symbol), "pollutant")
        results.add_table(symbol, table, title, unit, sheet="Emissions")
