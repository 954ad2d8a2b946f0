"""Planned capacity, present capacity and its vintages: (6), (7) and (8)."""

from __future__ import annotations

import pyomo.core as pyo

from dimitri.equations.variables import last_output, past_growth
from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Relation, Sector, Term, Year


def declare(m: Model, db: Database) -> None:
    first, last = m.years.first(), m.years.last()
    built = [(i, k, s) for i in m.sectors for k in m.kinds for s in range(first - m.dep[i, k], last)]
    m.vintages = pyo.Set(initialize=built, dimen=3, doc="Sector, kind and year of installation")

    @m.Expression(m.vintages, doc="(8) A vintage keeps its size for life: S^tau(t) c(t) is vintage t - tau")
    def vintage(m: Model, i: Sector, k: str, s: Year) -> Term:
        return m.c_delta[i, k, s] if s >= first else m.S0[i, k, first - s] * m.c0[i, k]

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(7) Capacity loses its oldest vintage and gains one")
    def present_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        if t == first:
            return m.c[i, k, t] == m.c0[i, k]
        oldest = m.vintage[i, k, t - 1 - m.dep[i, k]]
        return m.c[i, k, t] == m.c[i, k, t - 1] - oldest + m.c_delta[i, k, t - 1]

    @m.Expression(m.sectors, m.years, doc="Weighted growth of the last four years")
    def trend(m: Model, i: Sector, t: Year) -> Term:
        return sum(m.w[lag] * past_growth(m, i, t - lag) for lag in m.lags)

    @m.Constraint(m.sectors, m.kinds, m.years, doc="(6) Planned capacity extends the trend of output")
    def planned_capacity(m: Model, i: Sector, k: str, t: Year) -> Relation:
        return m.c_star[i, k, t] == (1 + m.trend[i, t]) ** (m.theta[i, k] + 1) * last_output(m, i, t)
