"""Figures that the model can use, but that look like per cent or like another unit."""

from __future__ import annotations

from collections.abc import Iterator

from multisector.inputs import Inputs
from multisector.inputs.plausibility import FAST, INDEX_OF_100, PerCent, other_unit
from multisector.inputs.schema import Check
from multisector.support.errors import Problem


def levels_fit_the_base_year(inputs: Inputs) -> Iterator[Problem]:
    data = inputs.array
    for name, base in (("I", data("I0").sum(axis=1)), *((n, data(f"{n}0")) for n in ("L", "C", "N"))):
        yield from other_unit(inputs, f"{name}_set", base, f"{name}0", or_smaller=True)
    yield from other_unit(inputs, "S_set", data("X0"), "X0")
    for symbol in ("Iz0", "Iz_set", "IT_extra"):
        yield from other_unit(inputs, symbol, data("I0").sum(), "the sectors' I0")
    for symbol in ("Kz0", "Ka0"):
        yield from other_unit(inputs, symbol, data("K0").sum(), "the sectors' K0")
    for symbol in ("Lz0", "Lz_set"):
        yield from other_unit(inputs, symbol, data("L0").sum(), "the sectors' L0")


PLAUSIBILITY_CHECKS: tuple[Check, ...] = (
    PerCent(FAST, ("rho", "gamma", "gamma_z")),
    PerCent(1, ("DT", "env_step", "env_max", "I_rise")),
    PerCent(4, ("eta", "eta_z", "eta_a", "sigma")),
    PerCent(INDEX_OF_100, ("theta",)),
    PerCent(INDEX_OF_100, ("K_end", "I_end", "env_keep")),
    levels_fit_the_base_year,
)
