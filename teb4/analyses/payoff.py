"""The pay-off table: what every goal comes to when each in turn is optimised."""

from __future__ import annotations

import numpy as np
import pandas as pd

from multisector.modelling import Model
from multisector.modelling.components import idle_objectives
from multisector.results import Results
from multisector.results.charts import Chart
from multisector.support.progress import stage, step
from teb4.inputs.goals import describe_goal
from teb4.solving.solve import Planner

SAME = 1e-7
"""Values of a goal that differ by less than this share of their size count as equal."""


@stage("Pay-off table")
def payoff(model: Model) -> Results:
    """The work of `teb4.payoff`, which describes the arguments."""
    planner, goals = Planner(model), list(model.goals)
    rows = []
    for number, goal in enumerate(goals, 1):
        step(f"goal {number} of {len(goals)}, {goal}")
        rows.append(planner.goal_values(planner.optimise(goal, whole=False)))
    table = pd.DataFrame(rows, goals).rename_axis(index="optimised", columns="goal")
    ranges = _ranges(planner, table)

    results = Results(model.inputs, model, "Pay-off table", planner.programme.solver)
    results.notes += idle_objectives(
        model, "each goal is optimised in turn", but=model.component("objective")
    )
    title = "Value of each goal (column) when one is optimised (row)"
    results.add_table("payoff", table, title, "each goal's own unit", sheet="Pay-off", show=True)
    results.add_table("ranges", ranges, "Best and worst value of each goal", sheet="Ranges", show=True)
    if not (room := _room(ranges)).empty:
        results.charts.append(Chart("Room between best and worst", room, "% of the larger", "bar"))

    size = table.abs().max().clip(lower=1)
    shortfall = (ranges["best"] - np.diag(table)).abs() / size
    results.add_check("own_row_is_best", shortfall.max(), "Each goal is at its best in its own row")
    excess = np.fmax(ranges["lower limit"] - table.min(), table.max() - ranges["upper limit"]) / size
    results.add_check("limits_met", excess.fillna(0).clip(lower=0).max(), "Every row is within the limits")
    return results


def _ranges(planner: Planner, table: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for goal, column in table.items():
        described, more = describe_goal(planner.model.inputs, goal), planner.aims[goal].maximise
        best, worst = (column.max(), column.min()) if more else (column.min(), column.max())
        lower, upper = planner.limits(goal)
        rows[goal] = {
            "meaning": described.meaning,
            "sense": described.sense,
            "best": best,
            "worst": worst,
            "lower limit": lower if np.isfinite(lower) else np.nan,
            "upper limit": upper if np.isfinite(upper) else np.nan,
            "unit": described.unit,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("goal")


def _room(ranges: pd.DataFrame) -> pd.DataFrame:
    size = ranges[["best", "worst"]].abs().max(axis=1)
    room = (100 * (ranges["best"] - ranges["worst"]).abs() / size)[size > SAME]
    labels = {goal: f"{meaning} ({goal})" for goal, meaning in ranges["meaning"].items() if meaning != goal}
    return room.rename(labels).to_frame("room")
