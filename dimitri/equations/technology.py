"""The technology of new capacity, and the installed mix: (9).

The paper's A^N(t), B^N(t) and V^N(t) are the columns of the technology that is `chosen` in t. Many vintages
have the same one, so (9) is summed by technology n:

    A(t) = sum over tau of A^N(t-tau) S^tau(t) = sum over n of A[n] share[n,t]
    share[n,t] = sum over tau of chosen[n,t-tau] S^tau(t)
"""

from __future__ import annotations

import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import MaxExpression

from dimitri.equations.capacity import Sc
from dimitri.equations.guards import share_of_capacity
from dimitri.equations.variables import lookup
from multisector.modelling import Model, Relation, Sector, Term, Year


def declare(m: Model) -> None:
    if m.choice.value == "prescribed":
        _declare_prescribed_choice(m)
    first, last = m.years.first(), m.years.last()
    dep = {i: m.dep[i, m.kappa[i]].value for i in m.sectors}
    kinds = {n: m.kappa[m.sector_of[n]] for n in m.usable}
    lives = {n: dep[m.sector_of[n]] for n in m.usable}
    in_use = {(i, t): tuple(range(t - dep[i], t)) for i in m.sectors for t in m.years}
    m.kind_of = lookup(kinds, m.usable, doc="The kind of capital that carries a technology")
    m.life = lookup(lives, m.usable, doc="The life dep of the capital that carries a technology")
    m.in_use = lookup(
        in_use, m.sectors, m.years, doc="The years of the vintages of kind kappa that are in use"
    )
    choices = [(n, s) for n in m.usable for s in range(first - lives[n], last)]
    m.choices = pyo.Set(initialize=choices, dimen=2, doc="Technology and year of installation")

    @m.Expression(
        m.choices, doc="(9) A technology's part of a vintage: chosen, or the base year's before that"
    )
    def new_share(m: Model, n: str, s: Year) -> Term:
        return m.chosen[n, s] if s >= first else m.share0[n]

    @m.Expression(
        m.sectors, m.years, doc="(8) Capacity of the kind that carries the technology: all vintages"
    )
    def bearing(m: Model, i: Sector, t: Year) -> Term:
        kappa = m.kappa[i]
        return pyo.quicksum(m.vintage[i, kappa, s] for s in m.in_use[i, t])

    @m.Constraint(m.usable, m.years, doc="(9) A technology's share is that of the vintages built with it")
    def technology_mix(m: Model, n: str, t: Year) -> Relation:
        i, kappa, dep = m.sector_of[n], m.kind_of[n], m.life[n]
        built = pyo.quicksum(m.new_share[n, t - tau] * Sc(m, i, kappa, tau, t) for tau in range(dep, 0, -1))
        last_share = m.share[n, t - 1] if t > first else m.share0[n]
        return m.share[n, t] == share_of_capacity(built, m.bearing[i, t], last_share)

    @m.Constraint(m.usable, m.years, doc="(9) A sector uses its technologies in proportion to their shares")
    def technology_output(m: Model, n: str, t: Year) -> Relation:
        return m.x_tech[n, t] == m.share[n, t] * m.x[m.sector_of[n], t]


def _declare_prescribed_choice(m: Model) -> None:
    @m.Constraint(m.usable, m.years, doc="New capacity takes the latest prescribed technology available")
    def prescribed_choice(m: Model, n: str, t: Year) -> Relation:
        def supersedes(rival: str) -> Term:
            later = 1 if m.share0[n].value else pyo.Expr_if(m.first_year[rival] > m.first_year[n], 1, 0)
            return available(m, rival, t) * later

        latest = none_of([supersedes(rival) for rival in m.rivals[n]])
        return m.chosen[n, t] == available(m, n, t) * latest


def available(m: Model, n: str, t: Year) -> Term:
    """1 if the technology can be installed in t, else 0."""
    return 1 if m.share0[n].value else pyo.Expr_if(m.first_year[n] <= t, 1, 0)


def none_of(events: list[Term]) -> Term:
    """1 if all the events are 0, and 0 if any is 1."""
    return MaxExpression((0, 1 - sum(events))) if events else 1
