"""The years of a model that runs on from a base year."""

from __future__ import annotations

from collections.abc import Iterator

from multisector.inputs.inputs import Inputs
from multisector.support.errors import InputError, Problem

LONGEST_HORIZON = 200


def years_after_base(inputs: Inputs) -> range:
    """From the year after `base_year` to `last_year`. Raises InputError if there are none, or too many."""
    base, last = inputs["base_year"], inputs["last_year"]
    if not 0 < last - base <= LONGEST_HORIZON:
        remedy = f"Put it 1 to {LONGEST_HORIZON} years after base_year ({base})."
        raise InputError(Problem(inputs.place("last_year"), f"last_year is {last}. {remedy}"))
    return range(base + 1, last + 1)


def horizon_problems(horizon: int, longest: int = LONGEST_HORIZON) -> Iterator[Problem]:
    """What is wrong with the number of years that `calibrate` is asked for."""
    if not (isinstance(horizon, int) and 1 <= horizon <= longest):
        yield Problem("horizon", f"it is {horizon!r}. Give a whole number of years, 1 to {longest}.")
