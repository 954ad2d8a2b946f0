"""The optimum of every goal against the independent matrix formulation."""

import pytest

import teb4
from multisector.solvers.lp import LinearProgramme
from teb4.equations import set_goal
from tests.teb4.economies import economy, term
from tests.teb4.oracle import Oracle

OWN_GOALS = [
    term("Farm", "x", "S1", "2002:2003", "mean"),
    term("Farm", "l", None, "2004", weight=-2.5),
    term("Farm", "i", "S2"),
    term("Smoke", "z", None, None, "mean"),
    term("Smoke", "v", "K2", "2001", weight=0.5),
    term("Smoke", "w", "A1", weight=3.0),
    term("Deficit", "m_total"),
    term("Deficit", "e_total", weight=-1.0),
    term("Rest", "c", "S3"),
    term("Rest", "e", None, "2003"),
    term("Rest", "m", "S4", weight=-1.0),
    term("Rest", "l_total", None, "2001:2002", "mean"),
]


def assert_optima_agree(inputs):
    oracle, model = Oracle(inputs), teb4.build(inputs)
    programme = LinearProgramme(model)
    optima = {goal: oracle.optimum(goal) for goal in inputs.sets["goals"]}
    for goal, expected in optima.items():
        set_goal(model, goal)
        # W is a difference of two figures for employment, so its error goes with their size even at 0.
        size = inputs["l0"].sum() if goal == "W" else 1
        assert programme.solve().optimum == pytest.approx(expected, rel=1e-6, abs=1e-9 * size), goal
    return optima


@pytest.mark.parametrize("name", ["teb4_netherlands", "teb4_tiny"])
def test_shipped_workbooks(name):
    assert_optima_agree(teb4.load(f"workbooks/{name}.xlsx"))


@pytest.mark.parametrize(
    ("industries", "abatement", "pollutants", "years"),
    [
        (1, 0, 0, 1),
        (1, 1, 1, 2),
        (2, 0, 1, 3),
        (3, 2, 1, 1),
        (4, 0, 0, 2),
        (5, 4, 3, 4),
        (6, 1, 5, 5),
        (9, 6, 2, 3),
        (4, 3, 4, 12),
    ],
)
def test_any_size(industries, abatement, pollutants, years):
    size = {"industries": industries, "abatement": abatement, "pollutants": pollutants, "years": years}
    assert_optima_agree(economy(industries + years, **size))


def test_two_trade_sectors_and_no_planned_investment():
    roles = ["goods", "services", "trade", "trade", "goods"]
    limits = {"gamma_L": -0.3, "gamma_U": 0.1, "epsilon_L": -0.3, "epsilon_U": 0.1, "q_CT": 0.1, "q_ET": 0.05}
    given = {"investment": "programme", "d": 0, "k": 0, "omega": 0, "w_star": 160, "mo_star": 2, "phi": 0}
    assert_optima_agree(economy(role=roles, **limits, **given))


@pytest.mark.parametrize("seed", [1, 2])
def test_own_goals(seed):
    assert_optima_agree(economy(seed, terms=OWN_GOALS))


@pytest.fixture(scope="module")
def unlimited():
    inputs = economy(3, terms=OWN_GOALS[:6], gamma_U=0.15)
    return inputs, assert_optima_agree(inputs)


@pytest.mark.parametrize("goal", [*"CFLWEPZHG", "Farm", "Smoke"])
def test_a_limit_near_a_goals_optimum_costs_the_others_the_same(unlimited, goal):
    inputs, free = unlimited
    symbol, slack = ("goal_L", -1e-3) if inputs["sense"][goal] == "max" else ("goal_U", 1e-3)
    limited = assert_optima_agree(inputs.changed(f"{symbol}[{goal}]={free[goal] + slack * abs(free[goal])}"))
    assert limited != pytest.approx(free, rel=1e-4)


def test_limits_against_a_goals_sense():
    inputs = economy()
    optima = assert_optima_agree(inputs.changed("goal_U[C]=350", "goal_L[Z]=280"))
    assert (optima["C"], optima["Z"]) == pytest.approx((350, 280))
