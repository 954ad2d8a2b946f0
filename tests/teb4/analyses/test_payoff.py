"""The pay-off table, against the independent matrix formulation."""

import pytest

import teb4
from multisector import SolveError
from tests.teb4.economies import SENSES, economy, term
from tests.teb4.oracle import Oracle


def no_worse_than(goal, value):
    return f"goal_L[{goal}]={value}" if SENSES[goal] == "max" else f"goal_U[{goal}]={value}"


@pytest.fixture(scope="module")
def inputs():
    return economy(3).changed("goal_L[F]=0.2")


@pytest.fixture(scope="module")
def results(inputs):
    return teb4.payoff(teb4.build(inputs))


def test_the_diagonal_holds_each_goals_optimum(inputs, results):
    table, oracle = results["payoff"], Oracle(inputs)
    assert list(table.index) == list(table.columns) == list("CFLWEPZHG")
    for goal in table:
        assert table.loc[goal, goal] == pytest.approx(oracle.optimum(goal), rel=1e-6, abs=1e-8)
    assert results.checks.max() < 1e-6


@pytest.mark.parametrize("optimised", "CWZ")
def test_no_goal_of_a_row_can_improve_without_loss_to_another(inputs, results, optimised):
    row = results["payoff"].loc[optimised]
    oracle = Oracle(inputs.changed(*(no_worse_than(goal, value) for goal, value in row.items())))
    for goal, value in row.items():
        assert oracle.optimum(goal) == pytest.approx(value, rel=1e-6)


def test_ranges_follow_each_goals_sense_and_show_its_limits(results):
    table, ranges = results["payoff"], results["ranges"]
    assert ranges.loc["C", ["best", "worst"]].tolist() == [table["C"].max(), table["C"].min()]
    assert ranges.loc["Z", ["best", "worst"]].tolist() == [table["Z"].min(), table["Z"].max()]
    assert ranges["lower limit"].dropna().to_dict() == {"F": 0.2}
    assert ranges.loc["F", "worst"] == pytest.approx(0.2)
    assert results.on_screen == ["payoff", "ranges"]


def test_the_chart_names_each_goal_in_words(results):
    best, worst = results["payoff"]["C"].agg(["max", "min"])
    room = results.charts[0].data["room"]
    assert room["Average consumption (C)"] == pytest.approx(100 * (best - worst) / best)


def test_a_row_is_the_plan_that_run_gives(inputs, results):
    plan = teb4.solve(teb4.build(inputs.changed("goal=L")))
    row = results["payoff"].loc["L"]
    assert plan.summary[row.index].tolist() == pytest.approx(row.tolist(), rel=1e-7)


def test_a_goal_of_the_workbooks_own_gets_a_row_and_a_column():
    inputs = economy(terms=[term("Farm", "x", "S1")])
    table = teb4.payoff(teb4.build(inputs))["payoff"]
    assert table.loc["Farm", "Farm"] == pytest.approx(Oracle(inputs).optimum("Farm"), rel=1e-6)


def test_limits_that_cannot_be_met_are_an_error(inputs):
    with pytest.raises(SolveError) as caught:
        teb4.payoff(teb4.build(inputs.changed("goal_U[Z]=1")))
    assert caught.value.status == "infeasible"
