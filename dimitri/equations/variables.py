"""The variables, and their values before the first simulated year."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term, Year


def declare(m: Model) -> None:
    money = m.inputs.unit("{money}")
    I, K, N, T = m.sectors, m.kinds, m.usable, m.years

    m.x = pyo.Var(I, T, doc=f"Output [{money}]")
    m.x_tech = pyo.Var(N, T, doc=f"Output made with a technology [{money}]")
    m.z = pyo.Var(I, T, doc=f"Investment, by the sector that makes the goods [{money}]")
    m.v = pyo.Var(m.rows, T, doc="Total of a row of V [the row's unit]")
    m.r = pyo.Var(I, T, doc=f"Resources for investment [{money}]")
    m.gx = pyo.Var(I, T, doc="Growth of output [share per year]")
    m.c = pyo.Var(I, K, T, doc=f"Capacity [{money} of output]")
    m.c_star = pyo.Var(I, K, T, doc=f"Capacity planned for theta years ahead [{money} of output]")
    m.c_wanted = pyo.Var(I, K, T, doc=f"New capacity that the plan calls for [{money} of output]")
    m.c_delta = pyo.Var(I, K, T, doc=f"New capacity, in use from next year [{money} of output]")
    m.share = pyo.Var(N, T, doc="A technology's part of its sector's capacity [share]")
    m.chosen = pyo.Var(N, T, doc="A technology's part of its sector's new capacity [0 or 1]")


def last_output(m: Model, i: Sector, t: Year) -> Term:
    """x(t-1)."""
    return m.x[i, t - 1] if t - 1 in m.years else m.x0[i]


def past_growth(m: Model, i: Sector, t: Year) -> Term:
    """gx(t), also before the first simulated year."""
    return m.gx[i, t] if t in m.years else m.gx0[i, m.years.first() - t]
