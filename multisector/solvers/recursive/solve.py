"""Solving a recursive ConcreteModel year by year, from its own active constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.core import Constraint, ConstraintList, Var
from pyomo.core.expr import EqualityExpression, identify_variables

import multisector.solvers.recursive.faults as faults
from multisector.modelling.evaluation import UNDEFINED, Partial
from multisector.solvers.recursive.faults import Breach
from multisector.solvers.recursive.simulation import Equation, Simulation
from multisector.support.errors import InputError, Problem
from multisector.support.progress import step

SOLVER = "year by year, from the model's equations"


def breach_notes(breaches: Iterable[Breach]) -> list[str]:
    return [f"{breach} A simulation does not enforce limits." for breach in breaches]


def solve_by_year(
    model: Any, years: Iterable[int], *, stop_after: int | None = None, start_at: int | None = None
) -> list[Breach]:
    """Give every free variable the value that the active equalities imply, one year after another.

    Inequalities and bounds are not enforced: those that do not hold in the years solved are returned,
    earliest first. An objective is ignored. After `stop_after`, or a failure, later years have no values
    from an earlier solve. With `start_at`, the years before it keep the values that the last call gave them.
    """
    years = sorted(years)
    first, last = _span(years, start_at, stop_after)
    kept = _solved_before(model, years, first)
    variables = [v for component in model.component_objects(Var) for v in component.values()]
    run = Simulation([v for v in variables if not v.fixed], years)
    equations, inequalities = _by_year(model, run)
    run.take_as_known(v for solved in kept.values() for v in solved)
    try:
        with np.errstate(all="ignore"):
            for year in years[years.index(first) :]:
                if year > last and all(equation.year > last for equation in run.waiting):
                    break
                step(f"year {years.index(year) + 1} of {len(years)}")
                run.solve_year(equations[year])
                if year <= last:
                    kept[year] = run.solved[year]
            else:
                run.require_complete()
    finally:
        _record(model, run, kept)
    return _breaches(run, variables, {year: inequalities[year] for year in years if first <= year <= last})


def _span(years: list[int], start_at: int | None, stop_after: int | None) -> tuple[int, int]:
    """The first and the last year to solve."""
    for option, given in (("start_at", start_at), ("stop_after", stop_after)):
        if given is not None and given not in years:
            text = f"is {given!r}, which is not a simulated year. Choose one from {years[0]} to {years[-1]}."
            raise InputError(Problem(option, text))
    first = years[0] if start_at is None else start_at
    last = years[-1] if stop_after is None else stop_after
    if last < first:
        raise InputError(Problem("stop_after", f"is {last}, before start_at ({first}). Choose a later year."))
    return first, last


def _solved_before(model: Any, years: list[int], first: int) -> dict[int, list[Any]]:
    """The variables that an earlier call solved in each year before `first`."""
    earlier: dict[int, list[Any]] = getattr(model, "_solved_by_year", {})
    if missing := [year for year in years if year < first and year not in earlier]:
        text = f"is {first}, but {missing[0]} has not been solved. Start at {missing[0]}."
        raise InputError(Problem("start_at", text))
    return {year: earlier[year] for year in years if year < first}


def _record(model: Any, run: Simulation, kept: dict[int, list[Any]]) -> None:
    """Note the finished years for a later `start_at`, and clear what an earlier call left in the others."""
    unfinished = min((equation.year for equation in run.waiting), default=math.inf)
    model._solved_by_year = {year: solved for year, solved in kept.items() if year < unfinished}
    for variable in getattr(model, "_solved_variables", ()):
        if id(variable) in run.evaluate.unknown:
            variable.set_value(None)
    model._solved_variables = [v for key, v in run.variables.items() if key not in run.evaluate.unknown]


def _breaches(run: Simulation, variables: list[Any], inequalities: dict[int, list[Any]]) -> list[Breach]:
    """The bounds and inequalities that do not hold, in the years that `inequalities` has."""
    fixed: dict[int, list[Any]] = {year: [] for year in run.years}
    for variable in variables:
        if variable.fixed and variable.value is not None:
            fixed[run.year_in(variable.index()) or run.years[0]].append(variable)
    breaches: list[Breach] = []
    for year, constraints in inequalities.items():
        breaches += faults.breached_bounds(fixed[year] + run.solved[year], year)
        for constraint in constraints:
            try:
                if not any(isinstance(run.evaluate(side), Partial) for side in constraint.expr.args):
                    breaches += faults.breached_inequality(run.evaluate, constraint, year)
            except UNDEFINED as error:
                raise faults.failure(error, run.evaluate, [constraint], [], year) from None
    return breaches


def _by_year(model: Any, run: Simulation) -> tuple[dict[int, list[Equation]], dict[int, list[Any]]]:
    """The active equalities and inequalities, each under the latest year in its index or its variables'."""
    equations: dict[int, list[Equation]] = {year: [] for year in run.years}
    inequalities: dict[int, list[Any]] = {year: [] for year in run.years}
    for component in model.component_objects(Constraint, active=True):
        numbered = isinstance(component, ConstraintList)
        for index, constraint in component.items():
            if not constraint.active:
                continue
            year = None if numbered else run.year_in(index)
            if year is None:
                found = (run.year_in(v.index()) for v in identify_variables(constraint.expr))
                year = max((year for year in found if year is not None), default=run.years[0])
            relation = constraint.expr
            if isinstance(relation, EqualityExpression):
                equations[year].append(Equation(constraint, year, *relation.args))
            elif constraint.equality:
                equations[year].append(Equation(constraint, year, constraint.body, constraint.upper))
            else:
                inequalities[year].append(constraint)
    return equations, inequalities
