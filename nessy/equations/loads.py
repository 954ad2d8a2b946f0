"""The loads of the economy on nature, the bracket in (7). Those of restoration are in its own block."""

from __future__ import annotations

from multisector.modelling import Model
from nessy.equations.links import in_use, product


def declare(m: Model) -> None:
    if in_use(m, "E"):
        m.loads["output"] = lambda d, p, t: product(m, "E", m.X, d, p, t)
    if in_use(m, "EI"):
        m.loads["investment"] = lambda d, p, t: sum(m.EI[d, p, i, t] * m.I[d, i, t] for i in m.sectors)
    if in_use(m, "EC"):
        m.loads["consumption"] = lambda d, p, t: sum(m.EC[d, p, i, t] * m.C[d, i, t] for i in m.sectors)
    if in_use(m, "EN"):
        m.loads["population"] = lambda d, p, t: m.EN[d, p] * m.N[d, t]
