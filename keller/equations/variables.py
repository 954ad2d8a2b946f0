"""The variables of the log-linear model."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model


def declare(m: Model) -> None:
    m.p_M = pyo.Var(m.goods, doc="Market price [relative change]")
    m.p_w = pyo.Var(doc="Price of the numeraire basket [relative change]")
    m.p = pyo.Var(m.trades, doc="Net price, at the marginal tax rate [relative change]")
    m.q = pyo.Var(m.trades, doc="Quantity bought or supplied [relative change]")
    m.P = pyo.Var(m.own_nests, doc="Price of a nest [relative change]")
    m.Q = pyo.Var(m.own_nests, doc="Quantity of a nest [relative change]")
    m.x = pyo.Var(m.firms, doc="Output [relative change]")
    m.u = pyo.Var(m.households, doc="Real income: the compensating variation [share of own income]")
    m.d_lambda = pyo.Var(m.households, doc="Change in lump-sum income [share of own income]")
    m.d_rho = pyo.Var(doc="Change in the tax yield [share of all households' income]")
    m.t = pyo.Var(m.instruments, doc="Rise in a tax [per cent of the market price]")
    m.t_star = pyo.Var(m.rigid_goods, doc="Rise in a virtual tax instrument [share of the virtual price]")
    m.t_H = pyo.Var(m.rationed, doc="A household's virtual price over its net price [relative change]")
    m.walras = pyo.Var(doc="Residual of the fisc's account [share of all households' income]")
