"""Bounds on each sector's inputs, which the end of section 2.2.2 suggests for the optimisation form."""

from __future__ import annotations

from bergman_por.inputs.parameters import INPUTS
from multisector.modelling import Model


def declare(m: Model) -> None:
    for symbol in INPUTS:
        lower, upper, base = (m.component(f"{symbol}_{suffix}") for suffix in ("L", "U", "base"))
        for j, variable in m.component(symbol).items():
            variable.bounds = (lower[j] * base[j], upper[j] * base[j])
