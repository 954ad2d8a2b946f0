"""Optimal control: the programme with the highest welfare of those that meet the limits."""

from __future__ import annotations

from contextlib import ExitStack

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model
from multisector.modelling.components import active_elements, refuse_unknown
from multisector.solvers.nlp import TOLERANCE, NonlinearProgramme
from multisector.solvers.nlp.executables import Choice, Solver, find_solver
from multisector.solvers.nlp.problem import read_problem
from multisector.support.errors import InputError, Problem, SolveError
from multisector.support.progress import stage, step
from nessy.analyses.control import criterion, report, start
from nessy.analyses.control.bounds import Bound, diagnosis, stated_bounds
from nessy.analyses.control.problem import pose, usual_sizes
from nessy.analyses.control.report import Optimum, Outcome
from nessy.equations.modes import complete, set_mode
from nessy.inputs.symbols import OPTIMAL
from nessy.results.no_effect import idle_changes
from nessy.results.summary import path_results
from nessy.solving.solve import check_changes

TITLE = "Best programme that meets the limits (a local optimum)"
PATIENCE = 60
"""Iterations from an infeasible start before asking whether the limits can be met at all."""
BARRIER = 100.0
"""A first barrier this large keeps the early steps clear of the many rules."""


@stage("Optimising")
def optimise(model: Model, *, solver: Choice = None) -> Optimum:
    """The work of `nessy.optimise`, which describes the arguments."""
    solver = find_solver(solver)
    for name in ("welfare", "output_ceiling"):
        if model.component(name) is None:
            text = f"optimise needs model.{name}. Keep the block that declares it, or declare your own."
            raise InputError(Problem("blocks", text))
    refuse_unknown(model)
    _refuse_objectives(model)
    present = check_changes(model)
    paths = start.paths(model)
    with ExitStack() as mode, ExitStack() as undo:
        mode.callback(set_mode, model, model.active_mode)
        set_mode(model, OPTIMAL)
        pose(model, undo)
        problem = read_problem(model, usual_sizes(model))
        starts = [start.judge(problem, name, path) for name, path in paths.items()]
        first = start.best(starts)
        problem.start = problem.within_bounds(start.levels(problem, first.path))
        programme = NonlinearProgramme(problem, solver, _options(solver))
        bounds = stated_bounds(model, problem)
        step("within the limits")
        solution = programme.attempt(BARRIER, PATIENCE) if first.broken else None
        if first.broken and not solution and (error := diagnosis(model, programme, bounds)):
            raise error
        solution = solution or programme.solve(barrier=BARRIER, quick=True)
        prices = report.binding(solution, bounds)
        solution.load(model)
        optimum, own_year = report.loaded_outcome(model), report.in_their_own_year(model, prices)
        free = _without_limits(model, programme, bounds) if any(b.is_limit for b in prices) else optimum
        solution.load(model)
        undo.close()
        complete(model)
        by_pollutant = report.pollutant_prices(model, bounds, own_year)
        results = Optimum(**vars(path_results(model, TITLE, solution.solver, prices=by_pollutant)))
        results.notes += idle_changes(model, present)

    report.add_programme(results, model)
    report.add_prices(results, model, prices, own_year)
    if criterion.is_extended(model):
        report.add_objective(results, model, optimum)
    # Lifting limits cannot lower welfare, so a lower one would belong to a worse local optimum.
    if free is None or free.welfare < optimum.welfare - TOLERANCE * problem.cost_unit:
        results.notes.append("No cost is given: no reliable optimum without the limits was found.")
    else:
        report.add_cost(results, model, optimum, free)
    report.add_starts(results, starts, first)
    report.note_limits(results, model, bounds)
    results.add_check("optimality", solution.residual, "The first-order conditions hold")
    if not first.broken:
        loss = max(first.welfare - optimum.welfare, 0) / (abs(first.welfare) or 1)
        results.add_check("improvement", loss, "Welfare is at least that of the start")
    return results


def _refuse_objectives(m: Model) -> None:
    """The report, the starts and the cost of the limits are all in terms of welfare."""
    for objective in active_elements(m, pyo.Objective):
        if objective.expr is not m.welfare or objective.is_minimizing():
            text = "optimise maximises model.welfare, and no other objective. Deactivate it"
            remedy = 'and declare your own welfare in a block: nessy.build(inputs, blocks={"welfare": ...}).'
            raise InputError(Problem(objective.name, f"{text}, {remedy}"))


def _options(solver: Solver) -> dict[str, object]:
    """POUNCE factorises a chain of years faster by nested dissection.

    Its own method for quadratic problems, which linear production functions give, is too inexact.
    """
    options: dict[str, object] = {"feral_ordering": "metis", "solver_selection": "nlp"}
    return options if solver.name.upper().startswith("POUNCE") else {}


def _without_limits(m: Model, programme: NonlinearProgramme, bounds: list[Bound]) -> Outcome | None:
    """Load the optimum under the same rules and penalty, where an indicator need only stay above zero."""
    step("without the limits, to find their cost")
    problem = programme.problem
    for k in (b.side[0] for b in bounds if b.is_limit):
        problem.lower[k], problem.upper[k] = min(0, problem.lower[k]), np.inf
    try:
        programme.solve(barrier=BARRIER, quick=True).load(m)
    except SolveError:
        return None
    return report.loaded_outcome(m)
