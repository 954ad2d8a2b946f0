"""The figures, tables and charts of a solved plan."""

from __future__ import annotations

from pyomo.core import Constraint

from multisector.modelling import Model, array, deactivated
from multisector.results import Results
from teb4.equations import goal_variable
from teb4.inputs.goals import describe_goal
from teb4.results.charts import plan_charts
from teb4.results.checks import consumption_balance, largest_shortfall, residuals
from teb4.results.doubts import doubts
from teb4.results.plan import Plan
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
    results.notes += deactivated(model.component_objects(Constraint, descend_into=False))
    results.notes += doubts(Plan(model, results.tables))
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
