"""Rationing as a complementarity: a rigid price is a floor for rationed suppliers, a ceiling for buyers.

One variable s per rigid good carries both sides of it. As s falls, each household's virtual tax falls until
it is 0, and stays there. What s falls beyond the point where the last one is 0 moves the price off its limit.
So the system stays square, and no solution has a virtual tax beside a price that has moved.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import pyomo.core as pyo

from keller.inputs.base_year import BaseYear, Trade
from keller.inputs.kinds import NET_PRICE
from multisector.modelling import Model, Relation, Term


def positive_part(x: Term) -> Term:
    """max(x, 0), in a form that every solver reads."""
    return (x + abs(x)) / 2


def base_wedge(trade: Trade) -> float:
    """The base year's theta."""
    return abs(math.log(trade.virtual / trade.marginal))


@dataclass(frozen=True)
class Scheme:
    """How one rigid good is rationed."""

    sign: int
    Pi: dict[str, float]
    """By household that it reaches, the largest being 1."""
    spent: float
    """The s at which these have no virtual tax left. Rationed households outside it are released after."""
    cleared: float
    """The s at which no household has one."""


def _scheme(m: Model, base: BaseYear, n: str) -> Scheme:
    trades = {h: base.agents[h].trades[n] for h, good in m.rationed if good == n}
    most = max(trade.Pi for trade in trades.values())
    Pi = {h: trade.Pi / most for h, trade in trades.items() if trade.Pi}
    spent = min(-base_wedge(trades[h]) / weight for h, weight in Pi.items())
    outside = max((base_wedge(trade) for h, trade in trades.items() if h not in Pi), default=0)
    return Scheme(trades[next(iter(Pi))].sign, Pi, spent, spent - outside)


def add_rationing(m: Model, base: BaseYear) -> None:
    rationed = {
        (h, n): base_wedge(trade)
        for h, household in base.households.items()
        for n, trade in household.trades.items()
        if trade.excess or (trade.Pi and n in base.rigid)
    }
    m.rationed = pyo.Set(initialize=list(rationed), dimen=2)
    m.rigid = pyo.Set(initialize=list(base.rigid), dimen=1)
    m.schemes = schemes = {n: _scheme(m, base, n) for n in base.rigid}
    m.theta = pyo.Var(m.rationed, initialize=rationed, doc="A virtual tax, as |ln(virtual / net price)|")
    m.s = pyo.Var(m.rigid, initialize=0, doc="A rigid good's virtual tax instrument")

    @m.Constraint(m.rationed, doc="(A12) Virtual taxes follow the rationing scheme, but not below 0")
    def rationing_scheme(m: Model, h: str, n: str) -> Relation:
        if n not in schemes:
            change = 0
        elif h in schemes[n].Pi:
            change = schemes[n].Pi[h] * m.s[n]
        else:
            change = -positive_part(schemes[n].spent - m.s[n])
        return m.theta[h, n] == positive_part(rationed[h, n] + change)


def add_rigid_prices(m: Model, base: BaseYear) -> None:
    @m.Expression(m.rigid, doc="The price that is rigid, in terms of the numeraire [base year = 1]")
    def p_rigid(m: Model, n: str) -> Term:
        if base.rigid[n] != NET_PRICE:
            return m.p_M[n] / m.p_w
        trades = {h: base.agents[h].trades[n] for h in m.schemes[n].Pi}
        value = sum(trade.q * trade.marginal for trade in trades.values())
        return sum(trade.q / value * m.p[h, n] for h, trade in trades.items()) / m.p_w

    @m.Constraint(m.rigid, doc="(A15) A rigid price holds, unless nobody is rationed any more")
    def rigid_price(m: Model, n: str) -> Relation:
        scheme = m.schemes[n]
        return pyo.log(m.p_rigid[n]) == -scheme.sign * positive_part(scheme.cleared - m.s[n])
