"""Simulation: the two modes, stopping and going on, and a user's changes to the model."""

import numpy as np
import pyomo.core as pyo
import pytest

import nessy
from multisector import InputError, SolveError
from multisector.support.errors import InputWarning
from tests.nessy.economies import A, air, basic, nature


def test_demand_mode_given_the_consumption_of_supply_mode_gives_its_output():
    supply = nessy.solve(nessy.build(nature()))
    demand = nessy.solve(nessy.build(nature(mode="demand", C_set=supply["C"].to_numpy()[None])))
    np.testing.assert_allclose(demand["X"], supply["X"], rtol=1e-10)
    assert demand.summary["welfare"] == pytest.approx(supply.summary["welfare"])
    assert demand.notes == []


def test_a_model_switches_mode_and_back():
    model = nessy.build(basic(g_I=0, g_S=0, g_C=0.1))
    supply, demand = nessy.solve(model), nessy.solve(model, mode="demand")
    more = np.linalg.solve(np.eye(3) - A, 0.1 * demand["C"][2000])
    np.testing.assert_allclose(demand["X"][2001] - demand["X"][2000], more)
    assert demand.title.endswith("demand mode")
    np.testing.assert_allclose(nessy.solve(model, mode="supply")["X"], supply["X"])
    with pytest.raises(InputError, match='Did you mean "supply"'):
        nessy.solve(model, mode="suply")


def test_stop_change_and_go_on():
    model = nessy.build(nature())
    before = nessy.solve(model, stop_after=2002)
    assert "welfare" not in before.summary
    assert (before["X"].columns[-1], before["K"].columns[-1]) == (2002, 2003)
    model.mu["Region", "Industry"] = 0.5
    after = nessy.solve(model, start_at=2003)
    K, I = after["K"].loc["Industry"], after["I"].loc["Industry"]
    assert after["K"].loc[:, :2003].equals(before["K"])
    assert K[2003] == pytest.approx(0.94 * K[2002] + 0.95 * I[2002])
    assert K[2004] == pytest.approx(0.5 * K[2003] + 0.95 * I[2003])
    assert max(before.checks.max(), after.checks.max()) < 1e-12
    assert "welfare" in after.summary


def test_a_changed_parameter_gives_the_answer_of_changed_inputs():
    model = nessy.build(nature())
    model.E["Region", "Water", "Industry", 2002] = 0.1
    model.gamma["Region", "Farming"] = 0.03
    expected = nessy.solve(nessy.build(nature().changed("E[Water,Industry,2002]=0.1", "gamma[Farming]=0.03")))
    np.testing.assert_allclose(nessy.solve(model).summary, expected.summary)


@pytest.mark.parametrize(
    ("symbol", "index", "value", "message"),
    [
        ("mu", ("Farming",), 5, "model.mu: .* is 5"),
        ("I_share", ("Farming", 2003), 0.3, "sum to 1.2 in 2003"),
        ("K0", ("Farming",), 300, "build the model again"),
        ("g1", ("SO2", "Farming"), 1, "build the model again"),
        ("I0", ("Farming",), 30, "build the model again"),
    ],
)
def test_a_changed_parameter_is_checked(symbol, index, value, message):
    model = nessy.build(air())
    model.component(symbol)["Region", *index] = value
    with pytest.raises(InputError, match=message):
        nessy.solve(model)


def test_a_doubtful_change_to_the_model_warns():
    model = nessy.build(nature())
    model.Q["Region", "Water", "Water"] = 0.1
    with pytest.warns(InputWarning, match="would not return"):
        nessy.solve(model)


def test_a_fixed_variable_replaces_a_deactivated_equation():
    model = nessy.build(basic())
    model.K["Region", "Farming", 2003].fix(-1)
    model.fixed_assets["Region", "Farming", 2002].deactivate()
    with pytest.raises(SolveError, match="Fixed assets are negative, first for Farming in 2003"):
        nessy.solve(model)
    model.K["Region", "Farming", 2003].fix(140)
    model.cap = pyo.Constraint(expr=model.X["Region", "Services", 2004] <= 10)
    results = nessy.solve(model)
    assert results["K"].at["Farming", 2003] == 140
    assert results.checks.max() < 1e-12
    assert "Deactivated in whole or in part: fixed_assets" in results.notes[0]
    assert "In 2004, cap is" in results.notes[1]


def test_a_change_that_the_mode_does_not_read_is_named():
    results = nessy.solve(nessy.build(basic().changed("g_C=0.05")))
    assert results.notes == ["The change to g_C has no effect in supply mode."]
