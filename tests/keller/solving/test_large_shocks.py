"""Taxes of tens and hundreds of per cent: against a closed form, and against the laws of an equilibrium."""

import numpy as np
import pytest

import keller
from keller.inputs.parameters import SCHEMA
from keller.solving.exact.solve import solve_exact
from multisector import Inputs, SolveError
from tests.keller.economies import economy, parts

OUTPUT, TRADE, SIGMA, IMPORT_ETA = 100, 40, 9, -0.25
ELASTICITY = (1 - SIGMA * IMPORT_ETA) * (1 + IMPORT_ETA)
"""Of exports to the terms of trade, from the linear model's demands and the world's budget: 2.4375."""


def open_economy(**values):
    """One product, from a fixed amount of labour. The household spends 40% on imports, at any price."""
    sets = {
        "agents": ["Firm", "Home", "World"],
        "goods": ["Product", "Labour", "Imports"],
        "nests": ["Tastes", "Trade"],
        "instruments": ["Duty"],
    }
    given = {
        "first_year": 2000,
        "last_year": 2000,
        "kind": ["firm", "household", "foreign"],
        "tree": [None, "Tastes", "Trade"],
        "yield_share": {"Home": 1, "World": 0},
        "good_kind": ["product", "labour", "import"],
        "w": {"Product": 1},
        "e": [[-OUTPUT, OUTPUT, 0], [OUTPUT - TRADE, -OUTPUT, TRADE], [TRADE, 0, -TRADE]],
        "eta": [[np.nan] * 3, [np.nan] * 3, [np.nan, np.nan, IMPORT_ETA]],
        "sigma": [1, SIGMA],
        "members": ["Product; Imports"] * 2,
        "form": "ad valorem",
        "side": "purchases",
        "on_agents": "Home",
        "on_goods": "Imports",
    }
    return Inputs.create(SCHEMA, sets, given | values)


def by_pencil(duty):
    """Exports over the old, the price of imports, and the gains at home and abroad."""
    share = TRADE / OUTPUT
    exports = 1 / (share + (1 - share) * (1 + duty))
    price = exports ** (1 / ELASTICITY)
    utility = ((OUTPUT - TRADE * exports) / (OUTPUT - TRADE)) ** (1 - share) * (exports / price) ** share
    area = TRADE * (exports - 1) / ELASTICITY  # under the supply of imports, in terms of the product
    return exports, price, OUTPUT * (price * (1 + duty)) ** share * (utility - 1), area, utility


@pytest.mark.parametrize("duty", [-60, 50, 150, 2000])
def test_exports_keep_their_elasticity_under_any_duty(duty):
    results = keller.solve(keller.build(open_economy(dt=duty), exact=True))
    exports, price, at_home, abroad, _ = by_pencil(duty / 100)
    assert results.status == "ok"
    assert results["exports"].at["Product", "rigid exact"] == pytest.approx(100 * (exports - 1))
    assert results["prices"].at["Imports", "rigid exact"] == pytest.approx(100 * (price - 1))
    assert results["cv"]["rigid exact"].tolist() == pytest.approx([at_home, abroad])


def test_utility_is_highest_at_the_optimal_tariff():
    model, best, utilities = keller.build(open_economy(), exact=True), 100 / (ELASTICITY - 1), []
    for duty in (0, best - 0.1, best, best + 0.1, 3 * best):
        model.dt["Duty"] = duty
        solve_exact(model)
        utilities.append(model.Q["Home", "Tastes"].value)
    assert np.argmax(utilities) == 2


@pytest.mark.real_tables
def test_a_duty_far_above_the_optimal_tariff_costs_the_dutch_ever_more():
    inputs = keller.load(keller.example("netherlands")).changed("rigidity=flexible")
    model, welfare, exports = keller.build(inputs, exact=True), [0], [0]
    for duty in (50, 80, 100, 150):
        model.dt["Import duty"] = duty
        totals = keller.solve(model)["economy"]["flexible exact"]
        welfare.append(totals["cv_national"])
        exports.append(totals["exports"])
    assert np.diff(welfare).max() < -1 and np.diff(exports).max() < -1


SOLVABLE = 6
"""The first seeds must have an answer. The others get shocks that are twice as large."""


@pytest.mark.parametrize("seed", range(9))
def test_the_laws_hold_after_a_large_shock_or_the_run_fails(seed):
    rng = np.random.default_rng(seed)
    rigidity = ("market price", "net price")[seed % 2]
    sets, values = parts(seed, firms=2, excises=True, marginal=True, rationed=seed % 3, rigidity=rigidity)
    values["on_agents"][-1], values["on_goods"][-1] = "all firms", "Imports"
    values["dt"] = rng.uniform([-30, -40, -30, -30, 50], [100, 50, 20, 200, 200]) * (1 + (seed >= SOLVABLE))
    model = keller.build(Inputs.create(SCHEMA, sets, values), exact=True)
    try:
        results = keller.solve(model)
    except SolveError as error:
        assert seed >= SOLVABLE and "Reduce dt" in str(error)
        return
    assert results.status == "ok" and not results.skipped_checks
    trades = results["transactions"]
    volumes = (trades["e"] - trades["tax"]) * (1 + trades["q rigid exact"] / 100)
    prices = 1 + results["prices"]["rigid exact"] / 100
    assert volumes.groupby("good").sum().abs().max() < 1e-8
    assert volumes["Abroad"].mul(prices).sum() == pytest.approx(values["lump_sum"][-1], abs=1e-8)
    model.numeraire.set_value(model.p_w == 3)
    dearer = keller.solve(model)
    assert dearer.status == "ok"
    assert dearer["transactions"]["q rigid exact"].tolist() == pytest.approx(
        trades["q rigid exact"].tolist(), abs=1e-7
    )
    assert dearer["cv"].at["Abroad", "rigid exact"] == pytest.approx(
        3 * results["cv"].at["Abroad", "rigid exact"]
    )


def notes(inputs, word, exact=False):
    return [note for note in keller.solve(keller.build(inputs, exact=exact)).notes if word in note]


def test_a_household_near_its_origin_gets_a_note():
    """Its imports cannot fall below 80% of the old."""
    eta = [[np.nan] * 3, [np.nan, np.nan, 0.2], [np.nan, np.nan, IMPORT_ETA]]
    assert not notes(open_economy(eta=eta, dt=30), "origin", exact=True)
    (note,) = notes(open_economy(eta=eta, dt=900), "origin", exact=True)
    assert "Home in Imports" in note


def test_a_linear_fall_of_more_than_everything_gets_a_note():
    """By pencil, exports fall by 0.6% per point of duty."""
    assert not notes(open_economy(dt=160), "impossible")
    (note,) = notes(open_economy(dt=200), "impossible")
    assert "Product for World falls by 120%" in note


def test_a_duty_on_imports_that_do_not_compete_gets_a_note():
    assert not notes(open_economy(dt=5), "Duty")
    assert notes(open_economy(dt=5, sigma=[0, SIGMA]), "do not compete")


def test_a_duty_on_few_imports_gets_a_note():
    inputs = economy().changed("on_goods[Capital tax]=Imports", "dt[Capital tax]=1")
    bought = (inputs.array("e") - inputs.array("tax"))[:3, -1, 0]
    assert notes(inputs, f"only {100 * bought[0] / bought.sum():.2g}% of imports")
