"""The checks that follow from the parameter table, and the running of a model's own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from multisector.inputs.schema import CheckWarning, Parameter
from multisector.support.errors import InputError, Problem
from multisector.support.numbers import show

if TYPE_CHECKING:
    from multisector.inputs.inputs import Array, Inputs

LARGEST = 1e19
"""Solvers take anything above this for infinity."""


class Faulty(Exception):
    """A check asked for a parameter whose fault has already been reported."""


def check_inputs(inputs: Inputs, problems: list[Problem]) -> None:
    """Raise InputError with `problems` and every further fault; warnings go to `inputs.notes`."""
    problems = list(problems)
    parameters = [p for p in inputs.schema.parameters.values() if p.symbol in inputs.values]
    for parameter in parameters:
        problems += check_parameter(inputs, parameter)
    for parameter in parameters:
        if parameter.at_most in inputs.values:
            problems += _check_order(inputs, parameter)
    inputs.notes = [note for note in inputs.notes if not isinstance(note, CheckWarning)]
    inputs.notes += _check_scenario(inputs, parameters)
    if all(s.name in inputs.sets for s in inputs.schema.sets):
        for check in inputs.schema.checks:
            try:
                for finding in check(inputs):
                    (inputs.notes if isinstance(finding, CheckWarning) else problems).append(finding)
            except Faulty:
                continue
    if problems:
        raise InputError(problems)


def offenders(inputs: Inputs, symbol: str, mask: Any) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Place, description and position of the elements of a parameter where `mask` holds, once per cell."""
    if not np.any(mask):
        return
    places = inputs.places_of(symbol)
    seen = set()
    for position in np.argwhere(np.broadcast_to(mask, places.shape)):
        at = tuple(int(n) for n in position)
        if places[at] not in seen:
            seen.add(places[at])
            yield places[at], inputs.describe(symbol, at), at


def is_same_every_year(values: Array) -> bool:
    """Of a parameter by year, whose blanks count as equal."""
    first = values[..., :1]
    return bool(((values == first) | ((values != values) & (first != first))).all())


def check_parameter(inputs: Inputs, parameter: Parameter) -> list[Problem]:
    """Missing values and values out of range. A parameter that has any is marked as faulty."""
    symbol, values = parameter.symbol, inputs.values[parameter.symbol]
    problems = []
    if not parameter.blank and symbol not in inputs.faulty:
        needed = ~parameter.derived(inputs) if parameter.derived else True
        for place, what, _ in offenders(inputs, symbol, _is_blank(values) & needed):
            problems.append(Problem(place, f"{what} has no value. Give it one."))
    if not parameter.is_text:
        given = values != parameter.absent
        outside = given & parameter.range.excludes(values)
        for place, what, at in offenders(inputs, symbol, outside):
            value = float(values[at])
            remedy = f"Make it {parameter.range}."
            fraction = parameter.range.high <= 1 or parameter.is_share
            if fraction and abs(value) >= 1 and not parameter.range.excludes(value / 100):
                remedy = f"It must be {parameter.range}: for {show(value)} per cent type {show(value / 100)}."
            problems.append(Problem(place, f"{what} is {show(value)}. {remedy}"))
        for place, what, at in offenders(inputs, symbol, given & ~outside & (abs(values) > LARGEST)):
            problems.append(Problem(place, f"{what} is {show(values[at])}, too large. Use a larger unit."))
        if parameter.kind == "integer":
            for place, what, at in offenders(inputs, symbol, abs(values - np.round(values)) > 0):
                problems.append(Problem(place, f"{what} is {show(values[at])}. Make it a whole number."))
    if problems:
        inputs.faulty.add(symbol)
    return problems


def _check_scenario(inputs: Inputs, parameters: list[Parameter]) -> Iterator[CheckWarning]:
    """A scenario that is the base under another name."""
    base, rows = inputs.unchanged, inputs.scenarios.get(inputs.scenario_name, ())
    # A reference case may set what the base holds, so as to stay the same when the base is edited.
    relative = rows == inputs.changes and any(row.operation != "set" for row in rows)
    if base and relative and all(_same(inputs, base, p.symbol) for p in parameters):
        text = f'scenario "{inputs.scenario_name}" changes no value, so its results are those of the base.'
        yield CheckWarning(rows[0].place("scenario"), text)


def _same(inputs: Inputs, base: Inputs, symbol: str) -> bool:
    new, old = inputs.values[symbol], base.values[symbol]
    return new is old or bool(np.all((new == old) | (_is_blank(new) & _is_blank(old))))


def _is_blank(values: Array) -> Array:
    import pandas as pd

    return np.asarray(pd.isna(values))


def _check_order(inputs: Inputs, parameter: Parameter) -> Iterator[Problem]:
    low, high = inputs.values[parameter.symbol], inputs.values[parameter.at_most]
    for place, what, at in offenders(inputs, parameter.symbol, low > high):
        upper = f"{parameter.at_most} ({show(high[at])} in {inputs.places_of(parameter.at_most)[at]})"
        yield Problem(
            place, f"{what} is {show(low[at])}, above {upper}. Lower it or raise {parameter.at_most}."
        )
