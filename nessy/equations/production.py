"""Production functions of the sectors: (3) and (8), and their form in (11)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.inputs import Array, Inputs
from multisector.modelling import Model, Relation, Sector, Term, Year, add_param
from nessy.equations.forms import branches, efficiency, least, working
from nessy.equations.links import in_use


def base_assets(inputs: Inputs) -> Array:
    """The fixed assets that produce in the base year."""
    K0, I0, mu, eta = (inputs.array(symbol) for symbol in ("K0", "I0", "mu", "eta"))
    return working(inputs["capital"], K0, (1 - mu) * K0 + eta * I0)


def declare(m: Model) -> None:
    D, I, T = m.districts, m.sectors, m.years
    money, capital = m.inputs.unit("{money}"), m.inputs["capital"]
    m.F = pyo.Var(D, I, T, doc=f"Capacity: the most that can be produced [{money}]")
    doc = f"Fixed assets that produce in the base year [{money}]"
    add_param(m, "K_base", ("districts", "sectors"), base_assets(m.inputs), doc, mutable=False)
    omega = m.omega if in_use(m, "omega") else None

    def capacities(d: str, i: Sector, t: Year) -> list[Term]:
        # A factor that the base year does without has no elasticity, which the data checks see to.
        k = working(capital, m.K[d, i, t], m.K[d, i, t + 1]) / m.K_base[d, i] if m.K_base[d, i] else 1
        l = m.L[d, i, t] / m.L0[d, i] if m.L0[d, i].value else 1
        alpha, beta = m.alpha[d, i], m.beta[d, i]
        level = m.sigma[d, i] * m.X0[d, i] * efficiency(m, m.gamma, omega, d, i, t)
        return [level * f for f in branches(m.form[d, i], k, l, alpha, beta, m.es[d, i], 1 - alpha - beta)]

    F = {index: capacities(*index) for index in m.F}

    @m.Constraint(D, I, T, doc="(3), (8) Capacity is a function of time, fixed assets, labour and nature")
    def production_function(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.F[d, i, t] == least(F[d, i, t])

    @m.Constraint(D, I, T, doc="(3), (8) In supply mode, output is the part of capacity that is used")
    def output(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.X[d, i, t] == m.u[d, i, t] * m.F[d, i, t]

    @m.Constraint(D, I, (1, 2), T, doc="(3), (8) As a smooth ceiling; fixed proportions have two")
    def output_ceiling(m: Model, d: str, i: Sector, n: int, t: Year) -> Relation:
        return m.X[d, i, t] <= F[d, i, t][n - 1] if n <= len(F[d, i, t]) else pyo.Constraint.Skip
