"""Planned capacity, present capacity and its age: (6), (7) and (8)."""

from __future__ import annotations

import pyomo.core as pyo

from dimitri.equations.guards import growth_rate
from dimitri.equations.variables import last_output, past_growth
from multisector.modelling import Model, Relation, Sector, Term, Year, keep_names

ROUNDING = 1e-13
"""Output below this share of the base year's total is 0 but for rounding."""


def Sc(m: Model, i: Sector, k: str, tau: int, t: Year) -> Term:
    """(8) times c(t): the part of capacity that is tau years old, for tau from 1 to dep.

        S^tau(t) c(t) = S^(tau-1)(t-1) c(t-1)     if 1 < tau <= dep
        S^tau(t) c(t) = c_delta(t-1)              if tau = 1

    The first line leads back to the second, so this is what was installed in t - tau. It is the product
    that (4) and (7) need, and it is defined even where c(t) is 0.
    """
    return m.vintage[i, k, t - tau]


def declare(m: Model) -> None:
    first, last = m.years.first(), m.years.last()
    built = [(i, k, s) for (i, k), dep in m.dep.items() for s in range(first - dep.value, last)]
    m.vintages = pyo.Set(initialize=built, dimen=3, doc="Sector, kind and year of installation")
    nothing = ROUNDING * float(m.inputs.array("x0").sum())
    m.nothing = pyo.Param(initialize=nothing, doc="Output that is 0 but for rounding")
    keep_names(m, "nothing")

    @m.Expression(m.vintages, doc="(8) A vintage keeps its size for life: S^tau(t) c(t) is vintage t - tau")
    def vintage(m: Model, i: Sector, k: str, s: Year) -> Term:
        return m.c_delta[i, k, s] if s >= first else m.S0[i, k, first - s] * m.c0[i, k]

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(7) Capacity loses its oldest vintage and gains one")
    def present_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        if t == first:
            return m.c[i, k, t] == m.c0[i, k]
        dep = m.dep[i, k].value
        return m.c[i, k, t] == m.c[i, k, t - 1] - Sc(m, i, k, dep, t - 1) + m.c_delta[i, k, t - 1]

    @m.Expression(m.sectors, m.years, doc="(6) Weighted growth of the last four years")
    def trend(m: Model, i: Sector, t: Year) -> Term:
        return sum(m.w[lag] * past_growth(m, i, t - lag) for lag in m.lags)

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(6) Planned capacity extends the trend of output")
    def planned_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        return m.c_star[i, k, t] == (1 + m.trend[i, t]) ** (m.theta[i, k] + 1) * last_output(m, i, t)

    @m.Constraint(m.sectors, m.years, doc="(6) Growth of output, which is 0 from no output")
    def output_growth(m: Model, i: Sector, t: Year) -> Relation:
        return m.gx[i, t] == growth_rate(m.x[i, t], last_output(m, i, t), m.nothing)
