"""The figures, tables and charts of a solved plan."""

from __future__ import annotations

import pandas as pd

from multisector.modelling import Model, array
from multisector.results import Results
from multisector.support.numbers import show
from teb4.equations import goal_variable
from teb4.inputs.goals import describe_goal
from teb4.results.charts import plan_charts
from teb4.results.checks import consumption_balance, largest_shortfall, residuals
from teb4.results.tables import add_tables, as_table


def plan_results(model: Model, title: str, solver: str) -> Results:
    """The results of the plan whose values are loaded in the model."""
    results = Results(model.inputs, model, title, solver)
    for name, value in goal_values(model).items():
        goal = describe_goal(model.inputs, name)
        results.add_figure(name, value, goal.meaning, goal.unit)
    add_tables(results, model)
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
