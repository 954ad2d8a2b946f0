"""Solve the model as it stands, and report it."""

from __future__ import annotations

import pyomo.core as pyo

from keller.effects import Solution
from keller.elasticities import aggregate_tables, reduced_form
from keller.equations import build
from keller.incidence import incidence
from keller.linear import LinearSystem
from keller.results import incidence_results
from multisector.errors import InputError
from multisector.modelling import Model
from multisector.results import Results

LINEAR_SOLVER = "substitution and LU factorisation (NumPy)"


def solve(model: Model, solver: str | None = None) -> Results:
    """The effects of the policy and of every instrument, with flexible and with rigid prices.

    The answer to the model itself, with its rigid prices, is loaded into its variables. `solver` is for a
    model in levels. Raises SolveError with the diagnosis.
    """
    if model.component("applied") is not None:
        return _in_levels(model, solver)
    if solver is not None:
        raise InputError("the linear model needs no solver. Build it with exact=True, or name none.")
    system = LinearSystem(model)
    solution = incidence(system)
    return _with_matrices(incidence_results(model, solution, solver=LINEAR_SOLVER), system, solution)


def _in_levels(model: Model, solver: str | None) -> Results:
    """The exact answer, beside that of a linear model with the same inputs and policy."""
    from keller.exact import is_changed, solve_exact

    linear = build(model.inputs)
    for j in model.instruments:
        linear.dt[j] = pyo.value(model.dt[j] * model.applied)
    system = LinearSystem(linear)
    solution = incidence(system)
    solution.warnings[:] = [text.partition(" Use --exact")[0] for text in solution.warnings]
    results = incidence_results(model, solution, *solve_exact(model, solver))
    if is_changed(model):
        results.notes.append(
            "Of your changes to the model in levels, only dt reaches the linear answers. "
            "So the difference between the two is not just the error of linearisation."
        )
    return _with_matrices(results, system, solution)


def _with_matrices(results: Results, system: LinearSystem, solution: Solution) -> Results:
    for name, table, title, unit, sheet in (*reduced_form(system.model, solution), *aggregate_tables(system)):
        results.add_table(name, table, title, unit, sheet=sheet)
    return results
