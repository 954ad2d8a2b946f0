"""Solve the model, year by year."""

from __future__ import annotations

import copy
from collections.abc import Iterator

import numpy as np

from multisector.errors import Problem
from multisector.inputs import Inputs
from multisector.modelling import Model, array
from multisector.results import Results
from multisector.solvers.recursive import Breach, solve_by_year
from multisector.validation import offenders, validate

REBUILD = "Change it with inputs.changed(...) and build the model again."


def solve(model: Model) -> Results:
    """Simulate the model as it now stands, and report it. Raises SolveError if a year has no solution."""
    from dimitri.results import simulation_results

    breaches = simulate(model)
    results = simulation_results(model)
    results.notes += [f"{breach} A simulation does not enforce limits." for breach in breaches]
    return results


def simulate(model: Model) -> list[Breach]:
    """Give every variable its value. Returns the bounds and inequalities of your own that do not hold."""
    present = _present_inputs(model)
    if present is not model.inputs:
        validate(present, list(_without_effect(model, present)))
    return solve_by_year(model, model.years)


def _present_inputs(model: Model) -> Inputs:
    """The model's inputs, or an unchecked copy of them if a Param has been changed since it was built."""
    inputs: Inputs = model.inputs
    present = inputs
    for symbol in inputs.schema.parameters:
        if not (param := model.component(symbol)).mutable:
            continue
        values, built = array(param), inputs.filled(symbol)
        differs = (values != built) & ~(np.isnan(values) & np.isnan(built))
        if differs.any():
            if present is inputs:
                present = copy.copy(inputs)
                present.values, present.places, present.faulty = (
                    dict(inputs.values),
                    dict(inputs.places),
                    set(),
                )
            places = np.where(differs, f"model.{symbol}", inputs.places_of(symbol)).astype(object)
            present.store(symbol, values, places)
    return present


def _without_effect(model: Model, present: Inputs) -> Iterator[Problem]:
    """Changes that the equations, as they were built, would pass over."""
    built = model.inputs
    for place, what, _ in offenders(present, "g", present.array("g") != built.array("g")):
        yield Problem(place, f"{what} only fills the blanks of gx0, c0 and S0. {REBUILD}")
    left_out = ~built.array("B").any(axis=2, keepdims=True)
    for place, what, _ in offenders(present, "B", left_out & (present.array("B") != 0)):
        yield Problem(place, f"{what} is in a row that was all 0, which the model leaves out. {REBUILD}")
