"""Coefficients that fall with accumulated investment in technology: (10), as in the Russian Scenario 2."""

from __future__ import annotations

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model, Relation, Term, Year
from nessy.equations.blocks import freeze


def declare(m: Model) -> None:
    able = [d for d, half in zip(m.districts, m.inputs.array("KT_half"), strict=True) if not np.isnan(half)]
    m.innovators = pyo.Set(initialize=able, dimen=1, doc="Districts that can invest in technology")
    D, T, money = m.innovators, m.years, m.inputs.unit("{money}")
    m.IT = pyo.Var(D, T, doc=f"Investment in technology [{money}]")
    m.KT = pyo.Var(D, m.dates, doc=f"Accumulated investment in technology at the start of the year [{money}]")
    m.progress = pyo.Var(D, T, doc="Part of the largest fall in coefficients that has come about [share]")

    @m.Constraint(D, T, doc="Technology gets a given share of the restoration budget, and a given sum")
    def given_technology_investment(m: Model, d: str, t: Year) -> Relation:
        budget = sum(m.Iz_budget[d, j, t] for j in m.restorers) if hasattr(m, "Iz_budget") else 0
        return m.IT[d, t] == m.tau[d, t] * budget + m.IT_extra[d, t]

    @m.Constraint(D, doc="Investment in technology counts from the base year")
    def initial_technology(m: Model, d: str) -> Relation:
        return m.KT[d, T.first()] == 0

    @m.Constraint(D, T, doc="Investment in technology accumulates and becomes obsolete")
    def technology_assets(m: Model, d: str, t: Year) -> Relation:
        return m.KT[d, t + 1] == (1 - m.mu_T[d]) * m.KT[d, t] + m.IT[d, t]

    @m.Constraint(D, T, doc="(10) Coefficients fall with it, at diminishing returns")
    def technical_progress(m: Model, d: str, t: Year) -> Relation:
        return m.progress[d, t] == m.KT[d, t] / (m.KT[d, t] + m.KT_half[d])

    if not able:
        freeze(m, ("KT_half", "mu_T", "fall_A", "fall_D", "fall_E", "IT_extra", "DT"))
        return
    fall = {"A": m.fall_A, "Az": m.fall_A, "D": m.fall_D, "Dz": m.fall_D, "E": m.fall_E}

    def factor(matrix: str, d: str, row: str, t: Year) -> Term:
        return 1 - fall[matrix][d] * m.progress[d, t] if d in able else 1

    m.row_factors["technology"] = factor
