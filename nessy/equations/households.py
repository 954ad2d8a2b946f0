"""Emissions from the fuels that households burn, which fall with time: (11)."""

from __future__ import annotations

from multisector.modelling import Model, Sector, Term, Year
from nessy.equations.forms import falling
from nessy.equations.links import freeze, in_use


def declare(m: Model) -> None:
    if not in_use(m, "g1"):
        freeze(m, ("g2", "g3", "t_EC"))
        return

    def coefficient(d: str, p: str, i: Sector, t: Year) -> Term:
        return falling(t - m.t_EC, m.g1[d, p, i], m.g2[d, p, i], m.g3[d, p, i])

    fuels = [i for i, burnt in zip(m.sectors, m.inputs.array("g1").any(axis=(0, 1)), strict=True) if burnt]
    m.loads["households"] = lambda d, p, t: sum(coefficient(d, p, i, t) * m.C[d, i, t] for i in fuels)
