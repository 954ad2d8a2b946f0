"""The German model of air pollution, (11), line by line. The paper's Iz and Kz are Ia and Ka here.

X = A X + D I + C + S                   in balance.py
Ia = q sum(I)
K(t+1) = (1 - mu) K + eta I             in assets.py
Ka(t+1) = (1 - mu_a) Ka + eta_a Ia
X = F(t, (K(t) + K(t+1)) / 2, L)        in production.py
EX = a1 / (Ka^a2 + a3)
EC = g1 / ((t - t_EC)^g2 + g3)
R = EX X + EC C + r_im - r_ex
"""

from __future__ import annotations

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model, Relation, Sector, Term, Year, add_param, keep_names
from nessy.equations.blocks import has_figures, is_standard, own_terms
from nessy.equations.extensions.ceiling import under_ceiling
from nessy.equations.structure import row_factor


def declare_cleaning(m: Model) -> None:
    D, P, G, T = m.districts, m.indicators, m.groups, m.years
    money = m.inputs.unit("{money}")
    m.Ia = pyo.Var(D, G, T, doc=f"Investment in air cleaning, the paper's Iz in (11) [{money}]")
    m.Ka = pyo.Var(D, G, m.dates, doc=f"Air-cleaning assets at the start of the year, its Kz [{money}]")
    m.EX = pyo.Var(D, P, G, T, doc=f"Emission per unit of output [the indicator's unit per {money}]")
    if has_figures(m.inputs, "EX_max"):
        keep_names(m, "EX_max")

    @m.Constraint(D, G, T, doc="(11) Investment in air cleaning is a given share of the sectors' total")
    def given_cleaning_investment(m: Model, d: str, g: str, t: Year) -> Relation:
        return m.Ia[d, g, t] == m.q[d, g, t] * m.I_total[d, t]

    @m.Constraint(D, G, doc="Air-cleaning assets at the start are given")
    def initial_cleaning_assets(m: Model, d: str, g: str) -> Relation:
        return m.Ka[d, g, T.first()] == m.Ka0[d, g]

    @m.Constraint(D, G, T, doc="(11) Air-cleaning assets wear out and are added to")
    def cleaning_assets(m: Model, d: str, g: str, t: Year) -> Relation:
        return m.Ka[d, g, t + 1] == (1 - m.mu_a[d, g]) * m.Ka[d, g, t] + m.eta_a[d, g] * m.Ia[d, g, t]

    @m.Constraint(D, P, G, T, doc="(11) Emission per unit of output falls with air-cleaning assets")
    def emission_curve(m: Model, d: str, p: str, g: str, t: Year) -> Relation:
        if pyo.value(m.EX_max[d, p, g]) < np.inf:  # ours: extensions/ceiling.py
            return m.EX[d, p, g, t] == under_ceiling(m, d, p, g, t)
        return m.EX[d, p, g, t] == falling(m.Ka[d, g, t], m.a1[d, p, g], m.a2[d, p, g], m.a3[d, p, g])


def falling(cause: Term, scale: Term, power: Term, shift: Term) -> Term:
    """The form of EX and EC, which `fit` estimates too."""
    return scale / (cause**power + shift)


def emission_of_groups(m: Model, d: str, p: str, t: Year) -> Term:
    """EX X: each sector emits on the curve of its group."""
    groups = zip(m.sectors, m.inputs.array("group_of"), strict=True)
    return row_factor(m, "E", d, p, t) * sum(m.EX[d, p, g, t] * m.X[d, i, t] for i, g in groups if g)


def declare_fuels(m: Model) -> None:
    burnt = m.inputs.array("g1").any(axis=(0, 1))
    fuels = [i for i, is_burnt in zip(m.sectors, burnt, strict=True) if is_burnt]
    m.household_fuels = pyo.Set(initialize=fuels, dimen=1, doc="Products that households burn")
    add_param(m, "calendar_year", ["years"], np.array(list(m.years)), "The year t", mutable=False)
    keep_names(m, "calendar_year")


def emission_of_households(m: Model, d: str, p: str, t: Year) -> Term:
    """EC C: the emission per unit of each fuel falls with time."""

    def EC(i: Sector) -> Term:
        return falling(m.calendar_year[t] - m.t_EC, m.g1[d, p, i], m.g2[d, p, i], m.g3[d, p, i])

    return sum(EC(i) * m.C[d, i, t] for i in m.household_fuels)


def declare_flows(m: Model) -> None:
    D, T, migrates = m.districts, m.years, is_standard(m.inflows, "migration")

    @m.Constraint(D, m.flows, T, doc="(11) A flow is the year's emissions, EX X + EC C, and net migration")
    def nature_flow(m: Model, d: str, p: str, t: Year) -> Relation:
        emissions = m.net_load[d, p, t]  # EX X + EC C, and any other load of (7): `total_load` in nature.py
        migration = m.r_im[d, p, t] - m.r_ex[d, p, t] + (m.r_net[d, p, t] if migrates else 0)
        own_blocks = own_terms(m.inflows, d, p, t)
        return m.R[d, p, t] == emissions + migration + own_blocks
