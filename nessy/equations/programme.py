"""The given series: investment, labour, net exports, population and, in demand mode, consumption.

They are equations too, named `given_...`, so that a mode or a user can switch them off.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from multisector.modelling import Model, Relation, Sector, Term, Year, keep_names
from nessy.equations.blocks import freeze


def given(
    m: Model, symbol: str, variable: Term, base: Callable[..., Term] | None = None
) -> Callable[..., Term]:
    """The level of a series by index: as typed for that year, or else last year's, grown."""
    blank = np.isnan(m.inputs.array(f"{symbol}_set")).ravel()
    if not blank.all():
        keep_names(m, f"{symbol}_set")
    level, growth = m.component(f"{symbol}_set"), m.component(f"g_{symbol}")
    typed = {index for index, is_blank in zip(level.index_set(), blank, strict=True) if not is_blank}
    first = m.years.first()

    def value(*index: Term) -> Term:
        *labels, t = index
        if index in typed:
            return level[index]
        if t == first:
            return base(*labels) if base else m.component(f"{symbol}0")[tuple(labels)]
        return (1 + growth[index]) * variable[*labels, t - 1]

    return value


def declare(m: Model) -> None:
    D, I, T = m.districts, m.sectors, m.years
    investment = given(m, "I", m.I_total, base=lambda d: sum(m.I0[d, i] for i in I))
    labour, exports, consumption, population = (given(m, s, m.component(s)) for s in "LSCN")

    @m.Constraint(D, T, doc="Total investment is given")
    def given_total_investment(m: Model, d: str, t: Year) -> Relation:
        return m.I_total[d, t] == investment(d, t)

    @m.Constraint(D, I, T, doc="Each sector has a given share of it")
    def given_investment(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.I[d, i, t] == m.I_share[d, i, t] * m.I_total[d, t]

    @m.Constraint(D, T, doc="In optimal control, total investment is the sum of the sectors'")
    def total_investment(m: Model, d: str, t: Year) -> Relation:
        return m.I_total[d, t] == sum(m.I[d, i, t] for i in I)

    @m.Constraint(D, I, T, doc="Labour is given")
    def given_labour(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.L[d, i, t] == labour(d, i, t)

    @m.Constraint(D, I, T, doc="Net exports are given")
    def given_exports(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.S[d, i, t] == exports(d, i, t)

    @m.Constraint(D, I, T, doc="In demand mode, consumption is given")
    def given_consumption(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.C[d, i, t] == consumption(d, i, t)

    @m.Constraint(D, T, doc="Population is given")
    def given_population(m: Model, d: str, t: Year) -> Relation:
        return m.N[d, t] == population(d, t)


def declare_restoration(m: Model) -> None:
    D, Z, T = m.districts, m.restorers, m.years
    budget, labour = given(m, "Iz", m.Iz_budget), given(m, "Lz", m.Lz)
    if np.isnan(m.inputs.array("KT_half")).all():
        freeze(m, ["tau"])
        keep_names(m, "tau")

    @m.Constraint(D, Z, T, doc="The budget for investment in restoration is given")
    def given_restoration_budget(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Iz_budget[d, j, t] == budget(d, j, t)

    @m.Constraint(D, Z, T, doc="What does not go to technology is invested in restoration")
    def given_restoration_investment(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Iz[d, j, t] == (1 - m.tau[d, t]) * m.Iz_budget[d, j, t]

    @m.Constraint(D, Z, T, doc="Labour in restoration is given")
    def given_restoration_labour(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Lz[d, j, t] == labour(d, j, t)
