"""Figures that the model can use, but that look like per cent or like another unit."""

from __future__ import annotations

from collections.abc import Iterator

from multisector.inputs import Inputs
from multisector.inputs.plausibility import FAST, INDEX_OF_100, PerCent, other_unit
from multisector.inputs.schema import Check
from multisector.support.errors import Problem


def series_fit_the_base_year(inputs: Inputs) -> Iterator[Problem]:
    x0 = inputs.array("x0")
    yield from other_unit(inputs, "x_observed", x0, "x0", or_smaller=True)
    for symbol in ("y", "y0", "h_y0", "z0", "z_observed"):
        yield from other_unit(inputs, symbol, x0.sum(), "total x0")


PLAUSIBILITY_CHECKS: tuple[Check, ...] = (
    PerCent(FAST, ("rho", "g", "y_drift", "V_drift")),
    PerCent(1, ("gx0",)),
    PerCent(4, ("alpha", "alpha_t", "funds")),
    PerCent(INDEX_OF_100, ("h_factor", "y_factor", "V_factor")),
    series_fit_the_base_year,
)
