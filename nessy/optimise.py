"""Optimal control: the programme with the highest welfare of those that meet the limits."""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np

from multisector.errors import InputError, Problem, SolveError
from multisector.modelling import Model
from multisector.solvers.executables import Choice, find_solver
from multisector.solvers.nlp import NonlinearProgramme, Solution
from multisector.solvers.nlp_problem import read_problem
from nessy.control import report, start
from nessy.control.bounds import Bound, diagnosis, stated_bounds
from nessy.control.problem import pose, usual_sizes
from nessy.control.report import Optimum
from nessy.equations.modes import complete
from nessy.results import path_results
from nessy.solve import check_changes

TITLE = "Best programme that meets the limits (a local optimum)"


def optimise(model: Model, solver: Choice = None) -> Optimum:
    """Choose investment, restoration, air cleaning, technology and utilisation after the base year.

    The model keeps the optimal path and `model.dual`, and gains the inactive block `model.control`, which
    holds the limits and rules. Raises `multisector.SolveError`, with how far the limits must move.
    """
    solver = find_solver(solver)
    for name in ("welfare", "output_ceiling"):
        if model.component(name) is None:
            text = f"optimise needs model.{name}. Keep the block that declares it, or declare your own."
            raise InputError(Problem("blocks", text))
    check_changes(model)
    paths = start.paths(model)
    with ExitStack() as undo:
        pose(model, undo)
        problem = read_problem(model, usual_sizes(model))
        starts = [start.judge(problem, name, path) for name, path in paths.items()]
        first = start.best(starts)
        problem.start = problem.within_bounds(start.levels(problem, first.path))
        programme, bounds = NonlinearProgramme(problem, solver), stated_bounds(model, problem)
        try:
            solution = programme.solve()
        except SolveError as error:
            raise (first.broken and diagnosis(model, programme, bounds)) or error from None
        prices = report.binding(solution, bounds)
        free = _without_limits(programme, solution, bounds) if any(b.is_limit for b in prices) else solution
        solution.load(model)
        complete(model)
        results = Optimum(**vars(path_results(model, TITLE, solution.solver)))
        report.add_programme(results, model)
        report.add_prices(results, model, prices)
        if free is None:
            results.notes.append("No cost is given: no optimum without the limits was found.")
        else:
            report.add_cost(results, model, solution, free)
        report.add_starts(results, starts, first)
        report.note_limits(results, model, bounds)
    results.add_check("optimality", solution.residual, "The first-order conditions hold")
    if not first.broken:
        loss = max(first.welfare - start.welfare_at(problem, solution.x), 0) / (abs(first.welfare) or 1)
        results.add_check("improvement", loss, "Welfare is at least that of the start")
    return results


def _without_limits(programme: NonlinearProgramme, near: Solution, bounds: list[Bound]) -> Solution | None:
    """The optimum under the same rules and penalty, where an indicator need only stay above zero."""
    problem = programme.problem
    kept = problem.lower.copy(), problem.upper.copy()
    for k in (b.side[0] for b in bounds if b.is_limit):
        problem.lower[k], problem.upper[k] = min(0, problem.lower[k]), np.inf
    try:
        free = programme.solve(near)
    except SolveError:
        return None
    finally:
        problem.lower, problem.upper = kept
    # Easing limits cannot lower welfare, so a lower one belongs to a worse local optimum.
    gain = start.welfare_at(problem, free.x) - start.welfare_at(problem, near.x)
    return free if gain >= -1e-8 * problem.cost_unit else None
