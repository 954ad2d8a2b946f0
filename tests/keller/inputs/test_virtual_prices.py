"""Calibration under rationing, against equations (1)-(3) written out with an expenditure function."""

import numpy as np
import pytest

import keller
from keller.inputs.base_year import base_year
from keller.inputs.parameters import SCHEMA
from multisector import InputError, Inputs
from tests.keller.economies import YEAR, economy, parts


class Household:
    """The demand function g by Shephard's lemma, from the typed values and the reported virtual prices."""

    def __init__(self, sets, values, name, virtual_prices):
        a, self.goods = sets["agents"].index(name), sets["goods"]
        self.nests = dict(
            zip(sets["nests"], zip(values["sigma"], values["members"], strict=True), strict=True)
        )
        self.top, e, rate = values["tree"][a], values["e"][a], values["t_marginal"][a]
        self.z, nu = e - values["tax"][a], e[e > 0].sum()
        net = np.divide(e, self.z, out=np.ones_like(e), where=e != 0)
        self.p = np.where(np.isnan(rate), net, 1 - rate)
        self.virtual = np.array([virtual_prices.get(n, p) for n, p in zip(self.goods, self.p, strict=True)])
        self.m = np.nan_to_num(values["eta"][a]) * self.p * self.z / nu
        blank = np.isnan(values["eta"][a]) & (e > 0)
        self.m[blank] = (1 - self.m.sum()) * e[blank] / e[blank].sum()
        self.origin = self.z - self.m * nu / self.virtual
        self.lump_sum = values["lump_sum"][a] + (self.p - net) @ self.z

    def index(self, name, p):
        """The weight and the price index of a good or nest."""
        if name in self.goods:
            n = self.goods.index(name)
            return self.m[n], p[n] / self.virtual[n]
        sigma, members = self.nests[name]
        weights, prices = map(np.array, zip(*(self.index(k, p) for k in members.split("; ")), strict=True))
        shares = weights / weights.sum()
        if sigma == 1:
            return weights.sum(), np.prod(prices**shares)
        return weights.sum(), (shares @ prices ** (1 - sigma)) ** (1 / (1 - sigma))

    def g(self, at_virtual):
        p = np.where(at_virtual, self.virtual, self.p)
        outlay = self.lump_sum + (p - self.p) @ self.z - p @ self.origin
        slopes = (
            np.array([self.index(self.top, p + 1e-30j * unit)[1].imag for unit in np.eye(len(p))]) / 1e-30
        )
        return self.origin + outlay * slopes / self.index(self.top, p)[1]


@pytest.mark.parametrize("seed", range(5))
def test_several_goods_and_households_satisfy_equations_1_to_3(seed):
    sets, values = parts(seed, labour=3, rationed=3, depth=1 + seed, marginal=seed % 2, excises=True)
    values["excess"][3, 1] = 0.01  # a rationed purchase too
    results = keller.virtual_taxes(Inputs.create(SCHEMA, sets, values))
    assert len(results["virtual_tax"]) == 7
    assert (results["virtual_tax"][YEAR] > 0).all()
    assert results.checks.abs().max() < 1e-12
    for name in ("Household 1", "Household 2"):
        home = Household(sets, values, name, results["virtual_price"].loc[name, YEAR])
        excess, goods = values["excess"][sets["agents"].index(name)], np.arange(len(home.z))
        effective = np.array([home.g(goods != n)[n] for n in goods])
        np.testing.assert_allclose(effective, home.z * (1 + excess), rtol=1e-10)
        for table, expected in {
            "notional": home.g(False),
            "effective": effective,
            "constrained": home.z,
        }.items():
            found = results[f"{table}_demand"].loc[name, YEAR].reindex(sets["goods"], fill_value=0)
            np.testing.assert_allclose(found, expected, rtol=1e-10)


def worker(sigma, excess):
    """Earns and spends 100, and would take a fifth of a windfall as leisure."""
    values = {"first_year": YEAR, "last_year": YEAR, "kind": "household", "good_kind": ["product", "labour"]}
    values |= {"tree": "Utility", "sigma": sigma, "members": "all goods", "e": [[100, -100]]}
    values |= {"eta": [[0.8, -0.2]], "excess": [excess]}
    return Inputs.create(SCHEMA, {"agents": ["Ann"], "goods": ["Food", "Work"], "nests": ["Utility"]}, values)


@pytest.mark.parametrize("sigma", [1, 1 + 1e-12])
def test_cobb_douglas_has_a_closed_form(sigma):
    """Here (2) is linear in r: excess = 0.2 * 0.8 * (r - 1) for work, and 0.8 * 0.2 * (1 - r) for food."""
    taxes = keller.virtual_taxes(worker(sigma, [0.04, 0.16]))["virtual_tax"][YEAR]
    assert taxes.tolist() == pytest.approx([1 / 3, 1 / 2], rel=1e-9)


@pytest.mark.parametrize(("sigma", "excess"), [(1000, 0.9), (0.2, 0.5), (0.5, 1e-9)])
def test_extreme_cases_keep_their_digits(sigma, excess):
    results = keller.virtual_taxes(worker(sigma, [0, excess]))
    assert results["excess_demand"].iloc[0, 0] == pytest.approx(excess, rel=1e-6)


@pytest.mark.parametrize(("sigma", "excess", "most"), [(0, [0, 0.1], "0"), (1, [0.2, 0], "0.16")])
def test_an_excess_beyond_any_virtual_price_is_refused(sigma, excess, most):
    with pytest.raises(InputError, match=rf"no virtual price gives more than {most}\. "):
        worker(sigma, excess)


def test_without_rationing_all_demands_are_the_same():
    results = keller.virtual_taxes(economy(1, marginal=True))
    assert results["virtual_tax"].empty
    np.testing.assert_allclose(results["notional_demand"], results["constrained_demand"])


def test_the_base_year_keeps_real_income_and_gives_back_the_virtual_tax():
    for home in base_year(economy(2, rationed=2, marginal=True)).households.values():
        trades = home.trades.values()
        income = home.lump_sum + home.allowance + sum((t.virtual - t.marginal) * t.q for t in trades)
        assert home.nu == pytest.approx(home.lump_sum - sum(t.net * t.q for t in trades if t.q < 0))
        assert income - sum(t.virtual * t.origin for t in trades) == pytest.approx(home.nu)
        assert sum(t.c_star for t in trades) == pytest.approx(income / home.nu)
