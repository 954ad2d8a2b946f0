"""Markets, the numeraire and rigid prices: (A13) to (A15)."""

from __future__ import annotations

from keller.equations.variables import subset
from keller.inputs.base_year import BaseYear
from keller.inputs.kinds import MARKET_PRICE, NET_PRICE
from multisector.modelling import Model, Relation


def declare(m: Model, base: BaseYear) -> None:
    m.rigid_markets = subset((n for n, r in base.rigid.items() if r == MARKET_PRICE), "Rigid market prices")
    m.rigid_net = subset((n for n, r in base.rigid.items() if r == NET_PRICE), "Rigid net prices")

    @m.Constraint(m.goods, doc="(A13) Demand and supply change by the same amount")
    def market_clearing(m: Model, n: str) -> Relation:
        traded = {a: agent.trades[n].q for a, agent in base.agents.items() if n in agent.trades}
        return sum(q / base.volume[n] * m.q[a, n] for a, q in traded.items()) == 0

    @m.Constraint(doc="The price of the numeraire basket")
    def basket_price(m: Model) -> Relation:
        return m.p_w == sum(w * m.p_M[n] for n, w in base.w.items())

    @m.Constraint(doc="(A13) The numeraire basket keeps its price")
    def numeraire(m: Model) -> Relation:
        return m.p_w == 0

    @m.Constraint(m.rigid_markets, doc="(A15) A virtual tax holds the market price, in real terms")
    def rigid_market_price(m: Model, n: str) -> Relation:
        return m.p_M[n] == m.p_w

    @m.Constraint(m.rigid_net, doc="A virtual tax holds the mean net price of the rationed, in real terms")
    def rigid_net_price(m: Model, n: str) -> Relation:
        trades = {h: base.agents[h].trades[n] for h, good in m.rationed if good == n}
        values = {h: abs(trade.marginal * trade.q) for h, trade in trades.items()}
        return sum(value * m.p[h, n] for h, value in values.items()) == sum(values.values()) * m.p_w
