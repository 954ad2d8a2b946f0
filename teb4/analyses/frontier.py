"""The exact trade-off curve between two goals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from multisector.inputs.selection import choose
from multisector.modelling import Model
from multisector.modelling.components import idle_objectives
from multisector.results import Results
from multisector.results.charts import Chart
from multisector.solvers.lp.general import whole_names
from multisector.solvers.lp.tradeoff import RESOLUTION, efficient_vertices
from multisector.support.errors import InputError, Problem
from multisector.support.numbers import show
from multisector.support.progress import stage, step
from teb4.inputs.goals import describe_goal
from teb4.solving.extremes import with_true_extremes
from teb4.solving.solve import Planner

MOST_ON_SCREEN = 21


@stage("Trade-off curve")
def frontier(model: Model, goal: str, against: str) -> Results:
    """The work of `teb4.frontier`, which describes the arguments."""
    goals = first, second = _two_goals(model, goal, against)
    planner = Planner(model)
    if names := whole_names(planner.programme):
        text = "with integer variables the trade-off is no connected curve. Fix them or make them real, or "
        raise InputError(Problem(names, f"{text}solve for several limits on {second}."))
    # Optimising each alone gives the diagnosis, if there is no plan or a goal runs away.
    optima = {g: planner.optimise(g, whole=False) for g in goals}
    programme, aims = planner.programme, [planner.aims[g] for g in goals]
    vertices = efficient_vertices(programme, aims[0], aims[1], lambda found: step(f"{found} points"))
    vertices.sort(key=lambda vertex: aims[1].at(vertex.x))
    reached = [planner.goal_values(with_true_extremes(vertex)) for vertex in vertices]
    points = np.array([[values[g] for g in goals] for values in reached])
    rise, run = np.diff(points, axis=0).T
    table = pd.DataFrame(
        np.column_stack([points, [*(rise / run), np.nan]]),
        pd.RangeIndex(1, len(points) + 1, name="vertex"),
        [*goals, "slope"],
    )

    results = Results(model.inputs, model, f"Trade-off between {first} and {second}", programme.solver)
    _add_curve(results, planner, table, first, second)
    results.notes += idle_objectives(
        model, "the curve is that of two goals", but=model.component("objective")
    )
    size = np.maximum(np.abs(points).max(axis=0), 1)
    ends = [results.summary[f"{g}_best"] - planner.goal_values(optima[g])[g] for g in goals]
    results.add_check("ends", np.abs(ends / size).max(), "The curve ends at each goal's own optimum")
    optimised = np.array([[aim.at(vertex.x) for aim in aims] for vertex in vertices])
    gap = (np.abs(optimised - points) / size).max()
    results.add_check("true_values", gap, "The goals as optimised equal the goals measured in the plans")
    return results


def _two_goals(model: Model, first: str, second: str) -> tuple[str, str]:
    goals, problems = [], []
    for word in (first, second):
        try:
            goals.append(choose("goal", word, list(model.goals)))
        except ValueError as error:
            problems.append(Problem("frontier", str(error)))
    if not problems and goals[0] == goals[1]:
        problems.append(Problem("frontier", f"{goals[0]} is named twice. Name two different goals."))
    if problems:
        raise InputError(problems)
    return goals[0], goals[1]


def _add_curve(results: Results, planner: Planner, table: pd.DataFrame, first: str, second: str) -> None:
    described = {goal: describe_goal(results.inputs, goal) for goal in (first, second)}
    for n, (goal, other) in enumerate(((first, second), (second, first))):
        column, words = table.iloc[:, n], described[goal]
        worst, best = sorted([column.min(), column.max()], reverse=words.sense == "min")
        results.add_figure(f"{goal}_best", best, f"{words.meaning}, at its best", words.unit)
        results.add_figure(f"{goal}_worst", worst, f"{words.meaning}, with {other} at its best", words.unit)
        for limit in planner.limits(goal):
            if ((column - limit).abs() <= RESOLUTION * column.abs().max()).any():
                results.notes.append(f"The curve stops at the limit of {show(limit)} on {goal}.")
    results.add_figure("vertices", len(table), "Vertices of the curve")
    if len(table) == 1:
        results.notes.append(f"{first} and {second} do not conflict: one plan is the best for both.")

    units = "; ".join(f"{goal}: {words.unit}" for goal, words in described.items() if words.unit)
    slope = f"slope is {first} per unit of {second} up to the next vertex"
    fits = len(table) <= MOST_ON_SCREEN
    results.add_table("frontier", table, f"Every vertex; {slope}", units, sheet="Frontier", show=fits)
    if not fits:
        both = table.iloc[:, :2].to_numpy()
        along = (np.abs(both - both[0]) / np.ptp(both, axis=0)).sum(axis=1)  # evenly along the drawn curve
        marks = np.linspace(along[0], along[-1], MOST_ON_SCREEN)
        outline = table.iloc[np.unique(np.abs(along - marks[:, None]).argmin(axis=1))]
        title = f"{len(outline)} of the {len(table)} vertices; {slope}"
        results.add_table("outline", outline, title, units, sheet="Outline", show=True)

    y, x = (f"{goal} ({words.unit})" if words.unit else goal for goal, words in described.items())
    curve = pd.DataFrame({first: table.iloc[:, 0].to_numpy()}, pd.Index(table.iloc[:, 1], name=second))
    title = " against ".join(f"{words.meaning} ({goal})" for goal, words in described.items())
    results.charts.append(Chart(title, curve, y, "curve", x))
