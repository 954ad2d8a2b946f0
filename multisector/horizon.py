"""The years of a model that runs on from a base year."""

from __future__ import annotations

from multisector.errors import InputError, Problem
from multisector.inputs import Inputs

LONGEST_HORIZON = 200


def years_after_base(inputs: Inputs) -> range:
    """From the year after `base_year` to `last_year`. Raises InputError if there are none, or too many."""
    base, last = inputs["base_year"], inputs["last_year"]
    if not 0 < last - base <= LONGEST_HORIZON:
        remedy = f"Put it 1 to {LONGEST_HORIZON} years after base_year ({base})."
        raise InputError(Problem(inputs.place("last_year"), f"last_year is {last}. {remedy}"))
    return range(base + 1, last + 1)
