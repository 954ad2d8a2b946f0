"""Find the equilibrium of the model as it now stands, in either form."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import pyomo.core as pyo

from bergman_por.equations import EQUATIONS, check_scope
from bergman_por.solving.search import Search
from multisector.modelling import Model
from multisector.solvers.nlp import NonlinearProgramme, Solution
from multisector.solvers.nlp.executables import Choice, find_solver
from multisector.solvers.nlp.problem import read_problem
from multisector.support.errors import InputError, SolveError
from multisector.support.progress import stage

if TYPE_CHECKING:
    from multisector.results import Results

_BASE_YEAR = {"X": "output", "Z": "exports", "M": "imports", "Q": "Q0"} | {
    symbol: f"{symbol}_base" for symbol in ("K", "N", "X1", "X2", "C")
}
_PRICES = ("P", "P_star", "PD", "PC", "P_I", "W", "v")


@dataclass(frozen=True)
class Outcome:
    """How an equilibrium was found."""

    solver: str
    solves: int
    """How many values of k were tried; in the equation form 1, unless it took steps."""
    residual: float
    """The largest relative miss in the conditions that the solution must meet."""


@stage("Solving")
def solve(model: Model, *, solver: Choice = None) -> Results:
    """The work of `bergman_por.solve`, which describes the arguments."""
    from bergman_por.results.summary import equilibrium_results
    from bergman_por.solving.replication import BaseYear

    return equilibrium_results(model, equilibrate(model, solver), BaseYear(model, solver))


def equilibrate(model: Model, solver: Choice = None) -> Outcome:
    """Load a verified equilibrium into the model. A SolveError leaves the model as it was."""
    check_scope(model)
    solver = find_solver(solver)
    if not model.detailed:
        return _equilibrate(model, solver)
    from bergman_por.solving.submodel_programme import shortages_explained

    with shortages_explained(model):
        return _equilibrate(model, solver)


def _programme(model: Model, solver: Choice) -> NonlinearProgramme:
    return NonlinearProgramme(read_problem(model, partial(usual_size, model)), solver)


def _equilibrate(model: Model, solver: Choice) -> Outcome:
    programme = _programme(model, solver)
    if model.form == EQUATIONS:
        solution, solves = _solve_equations(model, programme, solver)
    elif not programme.problem.has_objective:
        raise InputError("The model has no active objective, and so no prices. Activate model.utility.")
    elif not model.foreign_utility.active:
        solution, solves = programme.solve(), 1
    else:
        search = Search(model, programme)
        found = search.run()
        solution, solves = found.solution, search.solves
        model.k = pyo.value(model.k) + found.shift
    solution.load(model)
    return Outcome(solution.solver, solves, solution.residual)


def usual_size(m: Model, variable: Any) -> float | None:
    """A variable's size in the base year, where that is known."""
    name = variable.parent_component().name
    if name in _BASE_YEAR:
        return float(pyo.value(m.component(_BASE_YEAR[name])[variable.index()]))
    if name == "X_I":
        return float(sum(m.investment.values()))
    return 1.0 if name in _PRICES else None


def _solve_equations(model: Model, programme: NonlinearProgramme, solver: Choice) -> tuple[Solution, int]:
    problem = programme.problem
    equations = sum(problem.lower[i] == problem.upper[i] for i in set(problem.functions.row) - {problem.m})
    count = f"The system has {equations} equations for {problem.n} free variables."
    if equations < problem.n and not problem.has_objective:
        raise InputError(f"{count} Fix a variable for each equation that you deactivate.")
    try:
        return programme.solve(), 1
    except SolveError as error:
        failure = error
    advice = f"{failure.diagnosis} {count} Deactivate an equation for each variable that you fix."
    if equations <= problem.n:
        from bergman_por.solving.stepping import in_steps

        try:
            solution, solves = in_steps(model, lambda: _programme(model, solver).solve())
        except SolveError as error:
            advice = f"{error.diagnosis} On the whole change: {failure.diagnosis}"
        else:
            return solution, 1 + solves
    raise SolveError(failure.status, f"No equilibrium was found. {advice}")
