"""Solve the model as it stands, and report it."""

from __future__ import annotations

from keller.effects import Solution
from keller.elasticities import aggregate_tables, reduced_form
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
    if solver is not None:
        raise InputError("the linear model needs no solver. Build it with exact=True, or name none.")
    system = LinearSystem(model)
    solution = incidence(system)
    return _with_matrices(incidence_results(model, solution, solver=LINEAR_SOLVER), system, solution)


def _with_matrices(results: Results, system: LinearSystem, solution: Solution) -> Results:
    for name, table, title, unit, sheet in (*reduced_form(system.model, solution), *aggregate_tables(system)):
        results.add_table(name, table, title, unit, sheet=sheet)
    return results
