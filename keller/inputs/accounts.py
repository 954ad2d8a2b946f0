"""One year's Total Accounts as arrays, agents down and goods across."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from keller.inputs.kinds import FIRM
from keller.inputs.lists import labels
from multisector.inputs import Array, Inputs
from multisector.support.errors import InputError, Problem
from multisector.support.labels import year_runs


def run_year(inputs: Inputs) -> int:
    """The year that a run starts from. Raises InputError."""
    if (year := inputs["year"]) not in inputs.years:
        text = f"year is {year}, but the accounts are for {year_runs(inputs.years)}."
        raise InputError(Problem(inputs.place("year"), f"{text} Choose among those, or leave it blank."))
    return int(year)


def has_markets(inputs: Inputs) -> bool:
    """False for one household on its own, which can be calibrated but has no equilibrium."""
    return len(inputs.sets["agents"]) > 1 or inputs.array("kind")[0] == FIRM


class Accounts:
    """`accounts["e"]` is a parameter in this year. Market prices are 1."""

    def __init__(self, inputs: Inputs, year: int) -> None:
        self.inputs, self.year = inputs, year
        self.agents, self.goods = labels(inputs, "agents"), labels(inputs, "goods")
        self.is_firm = inputs.array("kind") == FIRM
        self.when = f" in {year}" if len(inputs.years) > 1 else ""
        self._t = inputs.years.index(year)

    def __getitem__(self, symbol: str) -> Array:
        values = self.inputs.array(symbol)
        return values[..., self._t] if self.inputs.schema.parameters[symbol].by_year else values

    def place(self, symbol: str, *at: int) -> str:
        year = (self._t,) if self.inputs.schema.parameters[symbol].by_year else ()
        return str(self.inputs.places_of(symbol)[(*at, *year)])

    def problem(self, symbol: str, a: int, n: int, text: str) -> Problem:
        """A fault in one cell of a matrix: "e for Farms / Food" and then `text`."""
        what = f"{symbol} for {self.agents[a]} / {self.goods[n]}{self.when}"
        return Problem(self.place(symbol, a, n), f"{what} {text}")

    def per_unit(self, values: Array) -> Array:
        return np.divide(values, self.q, out=np.zeros_like(self.q), where=self.q != 0)

    @cached_property
    def q(self) -> Array:
        """Quantities, which are the values at market prices."""
        return self["e"] - self["tax"]

    @cached_property
    def net(self) -> Array:
        return 1 + self.per_unit(self["tax"])

    @cached_property
    def marginal(self) -> Array:
        rate = self["t_marginal"]
        return np.where(np.isnan(rate), self.net, 1 + np.sign(self.q) * rate)

    @cached_property
    def nu(self) -> Array:
        """A household's total income, or a firm's costs: by the balance, what it spends."""
        return np.maximum(self["e"], 0).sum(axis=1)

    @cached_property
    def Pi(self) -> Array:
        return np.where(np.isnan(self["Pi"]), self["excess"] > 0, self["Pi"]) * (self.q != 0)
