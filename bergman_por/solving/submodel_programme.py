"""The submodels as a linear programme of their own: its solution, or why it has none."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bergman_por.equations.activities import alone
from bergman_por.inputs.submodel_fit import base_prices
from multisector.inputs import Array, Inputs
from multisector.modelling import Model, array
from multisector.solvers.lp import LinearProgramme
from multisector.solvers.lp.conflict import runaway
from multisector.support.errors import SolveError
from multisector.support.labels import listing

SHORT = 1e-9
"""An output that is missed by more than this share is not met."""
NOTHING = 1e-6
"""A sector that cannot make this share of its base-year output is closed."""


@dataclass(frozen=True, eq=False)
class Operation:
    """How the submodels run, in the order of the workbook's sets."""

    Y: Array
    price: Array
    """Of each internal commodity."""
    rent: Array
    """Per unit of each capacity."""

    @classmethod
    def of(cls, m: Model, shadow_price: Callable[[Any], float]) -> Operation:
        def worth(rows: Any) -> Array:
            return np.array([shadow_price(rows[k]) if k in rows else 0.0 for k in rows.index_set()])

        return cls(array(m.Y), worth(m.commodity_balance), worth(m.capacity_limit))


@contextmanager
def shortages_explained(m: Model) -> Iterator[None]:
    """Around a solve of the economy: if there is no equilibrium, say what a submodel is short of."""

    def shortage(share: float) -> SolveError | None:
        S, inputs = array(m.S), m.inputs
        if (S >= inputs.array("S0")).all() or not all(row.active for row in m.capacity_limit.values()):
            return None
        programme = Programme(inputs, base_prices(inputs), S, array(m.input_factor))
        return programme.shortage(inputs.array("output"), share)

    # With nothing to sell, a sector's price has no bound, and the solver would only fail slowly.
    if closed := shortage(NOTHING):
        raise closed
    try:
        yield
    except SolveError as error:
        if error.status == "unbounded" or not (short := shortage(1)):
            raise
        text = f"{error.diagnosis} Against the base year: {short.diagnosis}"
        raise SolveError(error.status, text, error.tables | short.tables) from None


class Programme:
    """(55)-(58), held by HiGHS. `prices` is by input (the set resources) and sector."""

    def __init__(self, inputs: Inputs, prices: Array, S: Array, input_factor: Array) -> None:
        self.inputs = inputs
        self.model = alone(inputs, inputs.array("R").T @ prices, inputs.array("output"), S, input_factor)
        self.lp = LinearProgramme(self.model)

    def solve(self, output: Array) -> Operation:
        """The cheapest way to make each sector's output. Raises SolveError, which says what is short."""
        self._hold(output, output)
        try:
            solution = self.lp.solve()
        except SolveError as error:
            raise self.shortage(output) or self._runaway(error) from None
        solution.load()
        return Operation.of(self.model, lambda row: abs(solution.shadow_price(row)))

    def shortage(self, output: Array, share: float = 1) -> SolveError | None:
        """What keeps the submodels from making an output, if they cannot make even a `share` of it."""
        m, wanted = self.model, dict(zip(self.model.sectors, output.tolist(), strict=True))
        self._hold(0 * output, output)
        lines, shares = [], {}
        for j in (j for j in m.detailed if wanted[j] > 0):
            solution = self.lp.solve(self.lp.aim(m.X[j] / wanted[j], maximise=True))
            if solution.optimum > share - SHORT:
                continue
            short, full = (
                [label for label, row in rows.items() if solution.shadow_price(row)]
                for rows in (m.commodity_balance, m.capacity_limit)
            )
            shares[j] = max(0.0, solution.optimum)
            per_cent = np.floor(1e4 * shares[j] + 1e-6) / 100
            cause = (
                f"these capacities are used up: {listing(full)}"
                if full
                else "no activity makes more than it uses"
            )
            lines.append(
                f"The submodel of {j} can make at most {per_cent:g}% of an output of "
                f"{wanted[j]:,.6g}. It is short of {listing(short)}, because {cause}."
            )
        if not lines:
            return None
        table = pd.DataFrame({"share of the output that can be made": shares}).rename_axis("sector")
        text = " ".join([*lines, "Raise a capacity, or add an activity that makes what is short."])
        return SolveError("infeasible", text, {"shortage": table})

    def _runaway(self, error: SolveError) -> SolveError:
        if error.status != "unbounded":
            return error
        direction = runaway(self.lp, self.lp.objective())
        names = listing(a for a, Y in self.model.Y.items() if direction[self.lp.position(Y)])
        text = f"A submodel earns without limit by running {names}, since the by-products pay for the inputs."
        return SolveError("unbounded", f"{text} Check the signs in g (a use is negative), or add a capacity.")

    def _hold(self, lower: Array, upper: Array) -> None:
        for j, low, high in zip(self.model.sectors, lower.tolist(), upper.tolist(), strict=True):
            if j in self.model.detailed:
                self.lp.set_bounds(self.lp.position(self.model.X[j]), low, high)
