"""What the scenarios of a comparison change, with the old and the new values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from multisector.inputs import Array, Inputs
from multisector.inputs.changes import Change
from multisector.inputs.schema import Parameter
from multisector.support.labels import listing, year_span
from multisector.support.numbers import show

EVERY_RUN = "(every run)"
COLUMNS = ("scenario", "parameter", "meaning", "labels", "years", "change", "old", "new", "unit", "note")


class Step(NamedTuple):
    """A change, where it falls in its parameter, and the values there before and after."""

    change: Change
    where: Array
    old: Array
    new: Array


def own_changes(inputs: Inputs) -> tuple[Change, ...]:
    """The changes of the scenario itself, without those that every run has."""
    return inputs.scenarios.get(inputs.scenario_name, ())


def change_table(base: Inputs, scenarios: Mapping[str, Inputs]) -> pd.DataFrame:
    """A row for each change. Where the elements that it names differ, old and new are ranges."""
    groups = [(EVERY_RUN, base, base.changes), *((n, own, own_changes(own)) for n, own in scenarios.items())]
    rows = []
    for name, inputs, changes in groups:
        for change, _, old, new in _steps(inputs, changes):
            parameter = inputs.schema.parameters[change.parameter]
            rows.append(
                (
                    name,
                    parameter.symbol,
                    parameter.meaning,
                    change.labels or "all" * (len(parameter.index) > parameter.by_year),
                    change.years or "all" * (parameter.by_year and not _ends_in_years(change)),
                    str(change),
                    _values(parameter, old),
                    _values(parameter, new),
                    inputs.unit(parameter.unit),
                    change.note,
                )
            )
    return pd.DataFrame(rows, columns=list(COLUMNS)).set_index("scenario")


def change_notes(base: Inputs, scenarios: Mapping[str, Inputs]) -> Iterator[str]:
    """Where a change for every run undoes a scenario's own, and which scenarios are the base again."""
    for name, inputs in scenarios.items():
        steps, count = list(_steps(inputs, inputs.changes)), len(own_changes(inputs))
        for later in steps[count:]:
            undone = [
                step.change
                for step in steps[:count]
                if step.change.parameter == later.change.parameter and (step.where & later.where).any()
            ]
            if undone and later.change.operation == "set":
                yield f"{name}: {later.change} holds in every run, and overrides {listing(undone)} there."
        symbols = {change.parameter for change in inputs.changes}
        if all(_same(inputs.array(symbol), base.array(symbol)) for symbol in symbols):
            yield f"{name}: its inputs are the same as those of the base."


def _steps(inputs: Inputs, changes: Iterable[Change]) -> Iterator[Step]:
    before = inputs.unchanged or inputs
    for change in changes:
        after, symbol = before.unchecked(None, [change])[0], change.parameter
        where = np.asarray(after.places_of(symbol) == change.place())
        yield Step(change, where, before.filled(symbol)[where], after.filled(symbol)[where])
        before = after


def _ends_in_years(change: Change) -> bool:
    return year_span(change.labels.rpartition(",")[2]) is not None


def _same(first: Array, second: Array) -> bool:
    return bool(np.all((first == second) | (pd.isna(first) & pd.isna(second))))


def _values(parameter: Parameter, values: Array) -> str:
    blank = parameter.blank or "blank"
    if parameter.is_text:
        return listing(dict.fromkeys(value or blank for value in values.tolist()))
    given = values[np.isfinite(values)]
    span = " to ".join(dict.fromkeys(show(float(f(given))) for f in (np.min, np.max))) if given.size else ""
    return ", or ".join(filter(None, (span, blank * (given.size < values.size))))
