"""An observed series within the window of years, and the cells that it came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.support.errors import InputError, Problem
from multisector.support.labels import year_runs
from nessy.inputs.estimation_tables import OBSERVED


def window(inputs: Inputs) -> Array:
    """Which of the observed years the fit may use."""
    years = np.array(inputs.sets[OBSERVED])
    inside = ~((years < inputs["fit_from"]) | (years > inputs["fit_to"]))
    if not inside.any():
        place = inputs.place("fit_from" if inputs["fit_from"] > years[-1] else "fit_to")
        text = f"no observed year lies from fit_from to fit_to. Choose years in {year_runs(years.tolist())}."
        raise InputError(Problem(place, text))
    return inside


@dataclass(frozen=True)
class Series:
    """A row of the table series or of the table curves."""

    inputs: Inputs
    set_name: str
    name: str

    @property
    def row(self) -> int:
        return self.inputs.sets[self.set_name].index(self.name)

    @property
    def years(self) -> Array:
        return np.array(self.inputs.sets[OBSERVED])

    def setting(self, symbol: str) -> Any:
        return self.inputs.array(symbol)[self.row]

    def place(self, symbol: str) -> str:
        return self.inputs.place(symbol, self.name)

    def observed(self, symbol: str) -> Array:
        """By observed year; NaN where nothing was observed, and outside the window."""
        return np.where(window(self.inputs), self.setting(symbol), np.nan)

    def has(self, symbol: str) -> bool:
        """Was this observed in any year, in the window or not?"""
        return bool(np.isfinite(self.setting(symbol)).any())

    def in_year(self, symbol: str, year: int) -> float:
        """One observation, in the window or not; NaN if there is none."""
        return float(next(iter(self.setting(symbol)[self.years == year]), np.nan))

    def cells(self, symbol: str) -> str:
        """The cells in the window: `X_observed (Observed!B5:N5)`."""
        places = self.inputs.places_of(symbol)[self.row][window(self.inputs)]
        first, last = str(places[0]), str(places[-1])
        if "!" not in first or "!" not in last:
            return symbol
        return f"{symbol} ({first})" if first == last else f"{symbol} ({first}:{last.rpartition('!')[2]})"

    def require_positive(self, symbols: Sequence[str]) -> None:
        """Errors are measured in logarithms, in which a 0 has no place."""
        problems = [
            Problem(
                self.inputs.place(symbol, (self.name, int(year))),
                f"{symbol} for {self.name} in {year} is 0, and the fit takes its logarithm. "
                "Correct it, or leave it blank.",
            )
            for symbol in symbols
            for year in self.years[self.observed(symbol) <= 0]
        ]
        if problems:
            raise InputError(problems)


def following(values: Array) -> Array:
    """Next year's value, by year."""
    return np.append(values[1:], np.nan)
