"""Tables, warnings and checks of a path."""

import json

import numpy as np
import pytest

import nessy
from nessy.results.checks import residuals
from tests.nessy.economies import air, basic, linked, nature


def solved(inputs, blocks=None):
    return nessy.solve(nessy.build(inputs, blocks=blocks))


@pytest.fixture(scope="module")
def runs():
    return {"linked": solved(linked(r_A=0.99, s_D=1.01, R_crit=150)), "air": solved(air())}


def test_welfare_of_a_steady_economy_by_pencil():
    still = {"g_I": 0, "g_L": 0, "g_S": 0, "gamma": 0, "eta": 1, "mu": 0.1, "K0": [[100, 500, 400]]}
    results = solved(basic(**still, rho=0.25))
    # Output of 800, less inputs of 293, investment of 100 and net exports of 7.
    assert results["totals"][2005].to_dict() == pytest.approx(
        {"output": 800, "final product": 507, "consumption": 400, "net exports": 7, "investment": 100}
    )
    assert results.summary["welfare"] == pytest.approx(400 * (1 - 0.8**6) / 0.2)
    assert results.notes == []
    assert not {"R", "z", "Ka", "X_im"} & set(results.tables)


def test_the_district_is_left_out_where_there_is_one(runs):
    assert runs["air"]["X"].index.names == ["sector"]
    assert runs["linked"]["X"].index.names == ["district", "sector"]
    assert runs["air"].summary["R[SO2]"] == runs["air"]["R"].at["SO2", 2005]
    assert runs["linked"].summary["R[South,Water]"] == runs["linked"]["R"].at[("South", "Water"), 2005]
    assert (runs["air"]["R"].columns[-1], runs["linked"]["R"].columns[-1]) == (2005, 2006)


@pytest.mark.parametrize(
    ("run", "table", "check"),
    [
        ("linked", "C", "balance"),
        ("linked", "X", "deliveries"),
        ("linked", "z", "deliveries"),
        ("linked", "K", "assets"),
        ("linked", "Iz", "assets"),
        ("linked", "progress", "loads"),
        ("linked", "R", "nature"),
        ("linked", "X_im", "trade"),
        ("linked", "r_net", "migration"),
        ("air", "Ia", "deliveries"),
        ("air", "Ka", "loads"),
        ("air", "C", "loads"),
        ("air", "R", "nature"),
    ],
)
def test_each_check_fails_on_a_wrong_figure(runs, run, table, check):
    results = runs[run]
    assert results.checks.max() < 1e-12
    wrong = results[table].copy()
    wrong.iloc[1 if table == "C" else 0, 3] += 0.5  # households burn the second product
    assert residuals(results.model, results.tables | {table: wrong})[check][0] > 1e-5


def test_negative_consumption_is_reported_and_kept():
    results = solved(basic().changed("S_set[Services,2003]=1000"))
    assert results["C"].at["Services", 2003] < -700
    assert results.notes[0].startswith("Consumption is negative, first for Services in 2003")


def test_a_used_up_resource_is_reported_and_kept():
    results = solved(nature().changed("r_ex[Forest,2002]=2000"))
    assert results["R"].at["Forest", 2003] < -1000
    assert results.notes[0].startswith("The state of nature is negative, first for Forest in 2003")


def test_demand_above_capacity_is_reported_and_kept():
    results = solved(basic(mode="demand", g_C=0, g_I=0).changed("C_set[Farming,2004]=150"))
    assert results["utilisation"].at["Farming", 2004] > 1.5
    assert "Demand passes capacity (8)" in results.notes[0]
    assert "most for Farming in 2004" in results.notes[0]


def test_a_base_year_that_misses_the_data_is_reported(runs):
    assert "output of Farming is 110, but X0 is 100" in solved(basic().changed("sigma[Farming]=1.1")).notes[0]
    assert "do not add up to R0 for SO2" in runs["air"].notes[0]


def test_a_block_of_ones_own_is_reported_and_checked():
    def upkeep(m):
        m.demands["upkeep"] = lambda d, i, t: 0.01 * m.K[d, i, t]

    results = solved(basic(), {"upkeep": upkeep})
    np.testing.assert_allclose(results["delivered"].loc["upkeep", 2000], [1.5, 6, 7])
    assert results.checks["balance"] < 1e-12
    assert "Blocks added, replaced or dropped: upkeep." in results.notes


def test_a_dropped_block_names_the_checks_that_it_undoes():
    results = solved(basic(r_A=0.9), {"ras": None})
    assert "deliveries" not in results.checks
    assert (results.status, list(results.skipped_checks)) == ("ok", ["deliveries"])


def test_every_indicator_has_a_chart_and_results_are_plain_json(runs):
    for results in runs.values():
        assert set(results.model.indicators) < {chart.title for chart in results.charts}
        assert json.loads(json.dumps(results.to_dict(), allow_nan=False))["summary"]["welfare"] > 0
