"""Technical progress at rates that change. (22) raises a year's own rate to the power t."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term, Year


def declare(m: Model) -> None:
    """It takes the place of the paper's `eta`, and equals it where the rates stay the same."""

    @m.Expression(m.sectors, m.years, doc="Labour productivity of the newest vintage, at compounded rates")
    def eta(m: Model, i: Sector, t: Year) -> Term:
        embodied = 1 + m.lambda_E[i, t]
        if t > m.years.first():
            return (1 + m.lambda_D[i, t]) * embodied * m.eta[i, t - 1]
        vintages = pyo.quicksum(embodied ** (1 - age) for age in m.ages[i])
        return m.mu0[i] * m.theta[i] * (1 + m.lambda_D[i, t]) * embodied / vintages
