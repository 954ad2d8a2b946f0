"""From market prices to the prices that agents act on."""

from __future__ import annotations

from collections import defaultdict

from keller.inputs.base_year import BaseYear
from keller.inputs.instruments import UNIT
from multisector.modelling import Model, Relation


def declare(m: Model, base: BaseYear) -> None:
    falls_on = defaultdict(list)
    for name, instrument in base.instruments.items():
        for trade in instrument.trades:
            falls_on[trade].append(name)

    @m.Constraint(m.trades, doc="A net price is the market price with its ad valorem tax and its excise")
    def net_price(m: Model, a: str, n: str) -> Relation:
        trade = base.agents[a].trades[n]
        old_taxes = trade.ad_valorem * m.p_M[n] + trade.excise * m.p_w
        new_taxes = sum(trade.sign * UNIT * m.t[j] for j in falls_on[a, n])
        return trade.marginal * m.p[a, n] == old_taxes + new_taxes

    @m.Constraint(m.rationed, doc="(A12) The rationing scheme spreads a virtual tax over the households")
    def rationing_scheme(m: Model, h: str, n: str) -> Relation:
        trade = base.agents[h].trades[n]
        return m.t_H[h, n] == trade.sign * trade.Pi * m.t_star[n]
