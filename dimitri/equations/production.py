"""Output, value added and the physical rows: (1) and (2)."""

from __future__ import annotations

import pyomo.core as pyo

from dimitri.equations.terms import dot, ratio
from dimitri.equations.variables import last_output
from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Relation, Sector, Year

ROUNDING = 1e-13
"""Output below this share of the base year's total is 0 but for rounding."""


def declare(m: Model, db: Database) -> None:
    # Coefficients and variables are looked up once, not once per term, to build faster.
    A = {i: [m.A[i, db.column(n)] for n in m.usable] for i in m.sectors}
    V = {row: [m.V[row, db.column(n, row)] for n in m.usable] for row in m.rows}
    x_tech = {t: [m.x_tech[n, t] for n in m.usable] for t in m.years}

    @m.Constraint(m.sectors, m.years, doc="(1) Output equals its uses: x = A x + y + z")
    def output_balance(m: Model, i: Sector, t: Year) -> Relation:
        demand = sum(m.y[category, i, t] for category in m.categories)
        return m.x[i, t] == dot(A[i], x_tech[t]) + demand + m.z[i, t]

    @m.Constraint(m.rows, m.years, doc="(2) Value added, employment, energy and emissions: v = V x")
    def value_added(m: Model, row: str, t: Year) -> Relation:
        return m.v[row, t] == dot(V[row], x_tech[t])

    nothing = ROUNDING * float(m.inputs.array("x0").sum())
    m.nothing = pyo.Param(initialize=nothing, doc="Output that is 0 but for rounding")

    @m.Constraint(m.sectors, m.years, doc="(6) Growth of output, which is 0 from no output")
    def output_growth(m: Model, i: Sector, t: Year) -> Relation:
        before = last_output(m, i, t)
        return m.gx[i, t] == ratio(m.x[i, t] - before, before, where=abs(before) > nothing, otherwise=0)
