"""The appendix in dense matrices, from Allen elasticities: a formulation that has no prices of nests."""

from types import SimpleNamespace

import numpy as np

from keller.inputs.base_year import base_year
from keller.solving.linear.incidence import Answers
from keller.solving.linear.system import LinearSystem


def solution(model):
    return Answers(LinearSystem(model)).solution()


def allen(agent, goods):
    """Each nest that holds both goods adds its excess over the nest above, divided by its share."""
    m = column(agent, goods, "m")
    sigma = np.zeros((len(goods), len(goods)))

    def add(member, above):
        inside = np.isin(goods, [member] if isinstance(member, str) else member.goods())
        own = 0 if isinstance(member, str) else member.sigma
        sigma[np.ix_(inside, inside)] += (own - above) / m[inside].sum()
        for lower in getattr(member, "members", ()):
            add(lower, own)

    add(agent.tree, 0)
    return sigma


def column(agent, goods, name, missing=0.0):
    return np.array([getattr(agent.trades[n], name) if n in agent.trades else missing for n in goods])


def household(agent, goods):
    """N and n by the formula c* N = m m' sigma - m c*', and (A5) with an explicit inverse."""
    m, c, c_star = (column(agent, goods, name) for name in ("m", "c", "c_star"))
    divisor, tau = np.where(c_star == 0, 1, c_star), c_star - c
    N = (np.outer(m, m) * allen(agent, goods) - np.outer(m, c_star)) / divisor[:, None]
    n = m / divisor
    inverse, N_star = np.linalg.inv(np.eye(len(goods)) - np.outer(n, tau)), N + np.outer(n, c_star)
    tilde = {"N_tilde": N + np.outer(n, tau), "N_star_tilde": N_star, "n_tilde": n}
    return {"N": N, "n": n, "N_star": N_star} | {name: inverse @ x for name, x in tilde.items()}


def behaviour(base, p_M, x, rho, t, t_star):
    """By agent and good, with changes of net prices, quantities and taxes; `t` and `t_star` by label."""
    goods, rows = list(base.goods), []
    for a, agent in base.agents.items():
        q0, marginal = column(agent, goods, "q"), column(agent, goods, "marginal", 1.0)
        rise = [sum(t[j] for j, i in base.instruments.items() if (a, n) in i.trades) / 100 for n in goods]
        p = (column(agent, goods, "ad_valorem") * p_M + np.sign(q0) * rise) / marginal
        t_H = np.sign(q0) * column(agent, goods, "Pi") * [t_star.get(n, 0) for n in goods]
        if agent.is_firm:
            m = column(agent, goods, "m")
            q, cv = (x[a] + allen(agent, goods) @ (m * p)) * (q0 != 0), 0
        else:
            h = household(agent, goods)
            q = h["N_tilde"] @ p + h["N_star_tilde"] @ t_H + h["n_tilde"] * agent.yield_share * rho / agent.nu
            cv = agent.nu * column(agent, goods, "c_star") @ q
        outlay = marginal * q0 * (p + q)
        rows.append((q0, marginal, p, q, t_H, outlay, outlay - q0 * (p_M + q), cv))
    names = "q0", "marginal", "p", "q", "t_star", "outlay", "tax", "cv"
    return SimpleNamespace(**{n: np.array(v) for n, v in zip(names, zip(*rows, strict=True), strict=True)})


def equilibrium(inputs, dt, *, rigid, equal_yield=None):
    """All conditions at once, the fisc's account included, by least squares."""
    base = base_year(inputs)
    goods, firms, held = list(base.goods), list(base.firms), list(base.rigid) if rigid else []
    free = [equal_yield] if equal_yield else []
    kinds = np.array([agent.kind for agent in base.agents.values()])
    cuts = np.cumsum([len(goods), len(firms), 1, len(held)])

    def state(z):
        p_M, x, rho, t_star, t = np.split(z, cuts)
        x, t_star, t = (dict(zip(*pair, strict=True)) for pair in ((firms, x), (held, t_star), (free, t)))
        t = {j: (dt | t).get(j, 0) for j in base.instruments}
        s = behaviour(base, p_M, x, rho[0], t, t_star)
        s.p_M, s.rho, s.dt = p_M, rho[0], np.array(list(t.values()))
        return s

    def gaps(z):
        s = state(z)
        net = (s.q0 * s.marginal * s.p)[kinds == "household"].sum(axis=0)
        stuck = [(s.p_M if base.rigid[n] == "market price" else net)[goods.index(n)] for n in held]
        numeraire = sum(w * s.p_M[goods.index(n)] for n, w in base.w.items())
        public = [s.cv[kinds == "public"].sum()] * len(free)
        profits = s.outlay[kinds == "firm"].sum(axis=1)
        return np.hstack([(s.q0 * s.q).sum(axis=0), profits, numeraire, s.tax.sum() - s.rho, stuck, public])

    origin = np.zeros(cuts[-1] + len(free))
    slopes = np.column_stack([gaps(unit) - gaps(origin) for unit in np.eye(len(origin))])
    z = np.linalg.lstsq(slopes, -gaps(origin))[0]
    assert abs(gaps(z)).max() < 1e-9
    return state(z)


def assert_same(effects, expected):
    for name in ("dt", "p_M", "q", "t_star", "tax", "cv", "rho"):
        np.testing.assert_allclose(getattr(effects, name), getattr(expected, name), atol=1e-8, err_msg=name)
