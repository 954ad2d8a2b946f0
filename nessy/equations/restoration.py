"""The restoration sectors: (6) and (9), and their terms in (4) and (7)."""

from __future__ import annotations

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model, Relation, Term, Year
from nessy.equations.forms import accumulated, branches, efficiency, least, working
from nessy.equations.links import freeze, in_use, product
from nessy.equations.programme import given


def declare(m: Model) -> None:
    D, Z, T = m.districts, m.restorers, m.years
    money, capital = m.inputs.unit("{money}"), m.inputs["capital"]
    m.z = pyo.Var(D, Z, T, doc="Restoration [the indicator's unit]")
    m.Fz = pyo.Var(D, Z, T, doc="Capacity for restoration [the indicator's unit]")
    m.Kz = pyo.Var(D, Z, m.dates, doc=f"Fixed assets of restoration at the start of the year [{money}]")
    m.Iz = pyo.Var(D, Z, T, doc=f"Investment in restoration [{money}]")
    m.Iz_budget = pyo.Var(D, Z, T, doc=f"The same, with the part that goes to technology [{money}]")
    m.Lz = pyo.Var(D, Z, T, doc=f"Labour in restoration [{m.inputs.unit('{labour}')}]")
    budget, labour = given(m, "Iz", m.Iz_budget), given(m, "Lz", m.Lz)
    omega = m.omega_z if in_use(m, "omega_z") else None
    if np.isnan(m.inputs.array("KT_half")).all():
        freeze(m, ["tau"])

    def capacities(d: str, j: str, t: Year) -> list[Term]:
        k, l = working(capital, m.Kz[d, j, t], m.Kz[d, j, t + 1]), m.Lz[d, j, t] / m.l_z[d, j]
        level = m.sigma_z[d, j] * efficiency(m, m.gamma_z, omega, d, j, t)
        forms = branches(m.form_z[d, j], k, l, m.alpha_z[d, j], m.beta_z[d, j], m.es_z[d, j])
        return [level * f for f in forms]

    Fz = {index: capacities(*index) for index in m.Fz}

    @m.Constraint(D, Z, T, doc="The budget for investment in restoration is given")
    def given_restoration_budget(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Iz_budget[d, j, t] == budget(d, j, t)

    @m.Constraint(D, Z, T, doc="What does not go to technology is invested in restoration")
    def given_restoration_investment(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Iz[d, j, t] == (1 - m.tau[d, t]) * m.Iz_budget[d, j, t]

    @m.Constraint(D, Z, T, doc="Labour in restoration is given")
    def given_restoration_labour(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Lz[d, j, t] == labour(d, j, t)

    @m.Constraint(D, Z, doc="Fixed assets of restoration at the start are given")
    def initial_restoration_assets(m: Model, d: str, j: str) -> Relation:
        return m.Kz[d, j, T.first()] == m.Kz0[d, j]

    @m.Constraint(D, Z, T, doc="(6) Fixed assets of restoration wear out and are added to")
    def restoration_assets(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Kz[d, j, t + 1] == accumulated(m.Kz[d, j, t], m.Iz[d, j, t], m.mu_z[d, j], m.eta_z[d, j])

    @m.Constraint(D, Z, T, doc="(9) Capacity for restoration")
    def restoration_function(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Fz[d, j, t] == least(Fz[d, j, t])

    @m.Constraint(D, Z, T, doc="(9) Restoration is the part of capacity that is used")
    def restoration_output(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.z[d, j, t] == m.u_z[d, j, t] * m.Fz[d, j, t]

    @m.Constraint(D, Z, (1, 2), T, doc="(9) As a smooth ceiling; fixed proportions have two")
    def restoration_ceiling(m: Model, d: str, j: str, n: int, t: Year) -> Relation:
        return m.z[d, j, t] <= Fz[d, j, t][n - 1] if n <= len(Fz[d, j, t]) else pyo.Constraint.Skip

    if Z:
        m.demands["restoration inputs"] = lambda d, i, t: product(m, "Az", m.z, d, i, t)
        m.demands["restoration investment"] = lambda d, i, t: product(m, "Dz", m.Iz, d, i, t)
        m.loads["restoration investment"] = lambda d, p, t: sum(m.Ez[d, p, j] * m.Iz[d, j, t] for j in Z)
        m.loads["restoration"] = lambda d, p, t: -sum(m.z[d, j, t] for j in Z if m.restores[j] == p)
