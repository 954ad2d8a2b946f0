"""Air-cleaning assets of groups of sectors, and the emission curves that depend on them: (11)."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Relation, Term, Year
from nessy.equations.forms import accumulated, falling
from nessy.equations.links import row_factor


def declare(m: Model) -> None:
    D, P, G, T = m.districts, m.indicators, m.groups, m.years
    money = m.inputs.unit("{money}")
    m.Ia = pyo.Var(D, G, T, doc=f"Investment in air cleaning, the paper's Iz in (11) [{money}]")
    m.Ka = pyo.Var(D, G, m.dates, doc=f"Air-cleaning assets at the start of the year, its Kz [{money}]")
    m.EX = pyo.Var(D, P, G, T, doc=f"Emission per unit of output [the indicator's unit per {money}]")

    @m.Constraint(D, G, T, doc="(11) Investment in air cleaning is a given share of the sectors' total")
    def given_cleaning_investment(m: Model, d: str, g: str, t: Year) -> Relation:
        return m.Ia[d, g, t] == m.q[d, g, t] * m.I_total[d, t]

    @m.Constraint(D, G, doc="Air-cleaning assets at the start are given")
    def initial_cleaning_assets(m: Model, d: str, g: str) -> Relation:
        return m.Ka[d, g, T.first()] == m.Ka0[d, g]

    @m.Constraint(D, G, T, doc="(11) Air-cleaning assets wear out and are added to")
    def cleaning_assets(m: Model, d: str, g: str, t: Year) -> Relation:
        return m.Ka[d, g, t + 1] == accumulated(m.Ka[d, g, t], m.Ia[d, g, t], m.mu_a[d, g], m.eta_a[d, g])

    @m.Constraint(D, P, G, T, doc="(11) Emission per unit of output falls with air-cleaning assets")
    def emission_curve(m: Model, d: str, p: str, g: str, t: Year) -> Relation:
        return m.EX[d, p, g, t] == falling(m.Ka[d, g, t], m.a1[d, p, g], m.a2[d, p, g], m.a3[d, p, g])

    members = {i: g for i, g in zip(m.sectors, m.inputs.array("group_of"), strict=True) if g}

    def emission(d: str, p: str, t: Year) -> Term:
        return row_factor(m, "E", d, p, t) * sum(m.EX[d, p, g, t] * m.X[d, i, t] for i, g in members.items())

    if G:
        m.demands["air cleaning"] = lambda d, i, t: sum(m.Da[d, i, g] * m.Ia[d, g, t] for g in G)
        m.loads["output of groups"] = emission
