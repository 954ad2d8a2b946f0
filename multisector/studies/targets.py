"""Whether the elements that a sweep names exist, and whether varying them can have an effect."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.changes import Change
from multisector.inputs.selection import select
from multisector.support.errors import Problem

_TRIAL = 0.7310585
"""A value to try a change with: it is not 0, and unlikely to make 0 of anything."""


def check_targets(inputs: Inputs, targets: Sequence[Change]) -> tuple[list[list[Problem]], list[str]]:
    """The faults of each target, and notes for the reader of the results."""
    faults: list[list[Problem]] = []
    notes: list[str] = []
    trial = inputs
    for target in targets:
        parameter = inputs.schema.parameters.get(target.parameter)
        if not target.parameter or not target.operation:
            column = "operation" if target.parameter else "parameter"
            faults.append([Problem(target.place(column), f"this row has no {column}. Choose one.")])
        elif parameter and parameter.is_text and not parameter.structural:
            text = f"{parameter.symbol} is not a number, so it cannot be swept. Compare scenarios instead."
            faults.append([Problem(target.place("parameter"), text)])
        else:
            before = len(trial.notes)
            trial, problems = trial.unchecked(None, [replace(target, value=_TRIAL)])
            remarks = trial.notes[before:]
            if not problems and target.operation == "multiply" and _is_zero(trial, target):
                problems = remarks[:1]
            notes += map(str, remarks)
            faults.append(problems)
    sound = [n for n, problems in enumerate(faults) if not problems]
    for n in sound:
        if later := _wiped_out_by(inputs, targets[n], [targets[k] for k in sound if k > n]):
            text = f"this would have no effect, since {later.place('parameter')} then sets the same elements."
            faults[n].append(
                Problem(targets[n].place("parameter"), f"{text} Drop one, or let that one add or multiply.")
            )
    for change in inputs.changes:
        if _wiped_out_by(inputs, change, [targets[n] for n in sound]):
            notes.append(f"The change {change} has no effect, since the sweep sets the same elements.")
    return faults, notes


def _elements(inputs: Inputs, change: Change) -> Array:
    index = inputs.schema.parameters[change.parameter].index
    block = np.zeros(inputs.shape(change.parameter), dtype=bool)
    block[np.ix_(*select(inputs, change.parameter, index, change.labels, change.years))] = True
    return block


def _is_zero(inputs: Inputs, change: Change) -> bool:
    values = inputs.values[change.parameter][_elements(inputs, change)]
    return not values[np.isfinite(values)].any()


def _wiped_out_by(inputs: Inputs, change: Change, later: Sequence[Change]) -> Change | None:
    """The later change that sets the last of the elements that `change` alters."""
    left = _elements(inputs, change)
    for other in later:
        if other.parameter == change.parameter and other.operation == "set":
            left = left & ~_elements(inputs, other)
            if not left.any():
                return other
    return None
