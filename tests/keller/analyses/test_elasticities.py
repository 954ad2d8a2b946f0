"""The adding-up restrictions of the appendix, and the matrices against the Allen formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import keller
from keller.inputs.base_year import base_year
from tests.keller.economies import economy
from tests.keller.matrices import behaviour, column, household


@pytest.fixture(scope="module", params=range(4))
def households(request):
    """Each household with its matrices, over the goods that it trades."""
    seed = request.param
    inputs = economy(seed, firms=5, labour=3, depth=4, rationed=seed % 3 + 1, marginal=seed % 2 == 1)
    tables, found = keller.elasticities(keller.build(inputs)).tables, []
    for name, agent in base_year(inputs).households.items():
        goods = list(agent.trades)
        own = {symbol: table.loc[name].loc[goods] for symbol, table in tables.items()}
        own |= {symbol: own[symbol][symbol] for symbol in ("n", "n_tilde")}
        own |= {symbol: own[symbol][goods] for symbol in ("N", "N_star", "N_tilde")}
        found.append((agent, goods, own))
    return found


def test_a2_to_a4_hold_with_virtual_shares(households):
    for agent, goods, own in households:
        c_star = column(agent, goods, "c_star")
        virtual_transfers = sum((t.virtual - t.marginal) * t.q for t in agent.trades.values())
        phi_star = (agent.lump_sum + agent.allowance + virtual_transfers) / agent.nu
        assert_allclose(c_star @ own["N"], -c_star, atol=1e-12)
        assert c_star @ own["n"] == pytest.approx(1, abs=1e-12)
        assert_allclose(own["N"].sum(axis=1), -phi_star * own["n"], atol=1e-12)


def test_a7_to_a9_hold_with_real_shares(households):
    for agent, goods, own in households:
        c, phi = column(agent, goods, "c"), (agent.lump_sum + agent.allowance) / agent.nu
        assert_allclose(c @ own["N_tilde"], -c, atol=1e-12)
        assert c @ own["n_tilde"] == pytest.approx(1, abs=1e-12)
        assert_allclose(own["N_tilde"].sum(axis=1), -phi * own["n_tilde"], atol=1e-12)
    assert abs(households[0][2]["n"] - households[0][2]["n_tilde"]).max() > 1e-4


def test_the_matrices_are_those_of_the_allen_formula_and_a5(households):
    for agent, goods, own in households:
        expected = household(agent, goods)
        for symbol in ("N", "n", "N_star", "N_tilde", "n_tilde"):
            assert_allclose(own[symbol], expected[symbol], atol=1e-12, err_msg=symbol)
        for k, good in enumerate(goods):
            if agent.trades[good].Pi:
                assert_allclose(own["N_star_tilde"][good], expected["N_star_tilde"][:, k], atol=1e-12)


@pytest.fixture(scope="module")
def results():
    return keller.solve(keller.build(economy(3, rationed=2, excises=True, marginal=True)))


def test_aggregate_elasticities_are_sums_over_agents(results):
    base = base_year(results.inputs)
    firm = np.array([agent.is_firm for agent in base.agents.values()])

    def net_demand(who, p_M=0, rho=0, t=(), t_star=()):
        t = dict.fromkeys(base.instruments, 0) | dict(t)
        s = behaviour(base, p_M, dict.fromkeys(base.firms, 0), rho, t, dict(t_star))
        return (s.q0 * s.q)[who].sum(axis=0) / list(base.volume.values())

    price = np.array([good == "Labour 1" for good in base.goods], dtype=float)
    for found, expected in (
        (results["N_FM"]["Labour 1"], net_demand(firm, p_M=price)),
        (results["N_HM"]["Labour 1"], net_demand(~firm, p_M=price)),
        (results["N_HT"]["VAT"], net_demand(~firm, t={"VAT": 100})),
        (results["N_HT_star"]["Labour 2"], net_demand(~firm, t_star={"Labour 2": 1})),
        (results["n_rho"]["Tax yield"], net_demand(~firm, rho=base.rho)),
    ):
        assert_allclose(found, expected, atol=1e-12)


def test_a16_follows_from_a14(results):
    A, A_star = results["A"], results["A_star"]
    t_star = -np.linalg.solve(A_star.loc[A_star.columns], A.loc[A_star.columns])  # (A15)
    assert_allclose(results["A_rigid"], A.to_numpy() + A_star.to_numpy() @ t_star, atol=1e-10)
    assert (np.diag(A_star.loc[A_star.columns]) > 0).all()
