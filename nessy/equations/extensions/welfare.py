"""The criterion: discounted consumption, less a penalty on the disturbance of nature."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Term, Year


def outcome(m: Model, d: str, p: str, t: Year) -> Term:
    """The state that year t leads to: a flow during it, or a stock at its end."""
    return m.R[d, p, t if p in m.flows else t + 1]


def disturbance(m: Model, d: str, t: Year) -> Term:
    return sum(m.penalty[d, p] * (outcome(m, d, p, t) - m.Rbar[d, p]) ** 2 for p in m.indicators)


def declare(m: Model) -> None:
    def of_year(d: str, t: Year) -> Term:
        return sum(m.C[d, i, t] for i in m.sectors) - disturbance(m, d, t)

    total = sum((1 + m.rho) ** -m.years_elapsed[t] * of_year(d, t) for d in m.districts for t in m.years)
    doc = f"Discounted consumption less the penalty on R - Rbar [{m.inputs.unit('{money}')}]"
    m.welfare = pyo.Expression(expr=total, doc=doc)
