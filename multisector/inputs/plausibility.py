"""Warnings for figures that are within their range, but look like per cent or like another unit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from multisector.inputs.checks import offenders
from multisector.inputs.inputs import Inputs
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

FAST = 0.5
"""A yearly rate above this is more likely a number of per cent."""
INDEX_OF_100 = 20
"""A ratio to the base year above this is more likely an index with the base year at 100."""
FAR = 30
"""A total that is this many times what the accounts suggest is more likely in thousands."""
OTHER_UNITS = 10
"""Totals that should be alike and differ by this factor are taken to be in different units."""


@dataclass(frozen=True)
class PerCent:
    """The check that shares, rates and ratios are no larger in size than is `usual`."""

    usual: float
    symbols: tuple[str, ...]

    def __call__(self, inputs: Inputs) -> Iterator[Problem]:
        for symbol in (symbol for symbol in self.symbols if symbol not in inputs.faulty):
            yield from per_cent(inputs, symbol, self.usual)


def per_cent(inputs: Inputs, symbol: str, usual: Any) -> Iterator[Problem]:
    """One warning for the elements that are larger in size than `usual`, a number or an array."""
    values = inputs.array(symbol)
    if found := list(offenders(inputs, symbol, np.isfinite(values) & (abs(values) > usual))):
        (place, what, at), others = found[0], [place for place, _, _ in found[1:]]
        value = float(values[at])
        text = f"{what} is {show(value)}, which is {show(100 * value)} per cent. "
        text += f"If you mean {show(value)} per cent, type {show(value / 100)}."
        yield CheckWarning(place, text + f" See also {listing(others, 3)}." * bool(others))


def units_differ(total: float, other: float) -> bool:
    """Whether two totals that measure much the same thing are too far apart to be in one unit."""
    return total > 0 and other > 0 and not 1 / OTHER_UNITS < total / other < OTHER_UNITS


def other_unit(
    inputs: Inputs, symbol: str, expected: Any, basis: str, *, or_smaller: bool = False
) -> Iterator[Problem]:
    """A warning if the figures typed for a year are together far larger than `expected`, which is `basis`.

    An array `expected` has the parameter's indices without the years, and counts where a figure is typed.
    """
    values, by_year = inputs.array(symbol), inputs.schema.parameters[symbol].by_year
    for t, part in enumerate(np.moveaxis(values, -1, 0) if by_year else [values]):
        typed = np.isfinite(part)
        sizes = np.where(typed, abs(part), 0)
        total, other = sizes.sum(), np.sum(np.abs(expected), where=typed if np.ndim(expected) else True)
        if total > 0 and other > 0 and (total / FAR > other or (or_smaller and total < other / FAR)):
            at = (*map(int, np.unravel_index(sizes.argmax(), sizes.shape)), *[t] * by_year)
            when = f" in {inputs.years[t]}" if by_year else ""
            text = f"{symbol} comes to {show(total)}{when}, but {basis} to {show(other)}."
            yield CheckWarning(inputs.places_of(symbol)[at], f"{text} Check that both are in the same unit.")
            return
