"""The trade-off curve, against optima under a limit in the independent matrix formulation."""

import numpy as np
import pytest

import teb4
from multisector import InputError
from tests.teb4.economies import SENSES, economy
from tests.teb4.oracle import Oracle


def best_given(inputs, goal, other, value):
    limit = "goal_L" if SENSES[other] == "max" else "goal_U"
    return Oracle(inputs.changed(f"{limit}[{other}]={value}")).optimum(goal)


@pytest.fixture(scope="module")
def inputs():
    return economy(3, years=3).changed("goal_L[P]=0.03")


@pytest.fixture(scope="module")
def model(inputs):
    return teb4.build(inputs)


@pytest.mark.parametrize(("first", "second"), ["CZ", "FE", "ZW"])
def test_the_curve_is_exact_between_its_vertices(inputs, model, first, second):
    results = teb4.frontier(model, first, second)
    table = results["frontier"]
    y, x, slope = table.to_numpy().T
    assert len(table) > 3
    # The true curve is concave, so it equals a chord if it does so at the middle.
    for n in range(len(table) - 1):
        half = (x[n + 1] - x[n]) / 2
        expected = best_given(inputs, first, second, x[n] + half)
        assert y[n] + slope[n] * half == pytest.approx(expected, rel=1e-7, abs=1e-7)
    bends = np.diff(slope[:-1])
    assert (bends < 0).all() if SENSES[first] == "max" else (bends > 0).all()
    for goal in (first, second):
        assert results.summary[f"{goal}_best"] == pytest.approx(Oracle(inputs).optimum(goal), rel=1e-7)
    assert results.checks.max() < 1e-9
    assert results.charts[0].data[first].to_dict() == dict(zip(x, y, strict=True))


def test_a_limit_on_one_of_the_two_goals_cuts_the_curve_and_says_so(inputs, model):
    cap = round(teb4.frontier(model, "C", "Z")["frontier"]["Z"].mean())
    results = teb4.frontier(teb4.build(inputs.changed(f"goal_U[Z]={cap}")), "c", "z")
    end = results["frontier"].iloc[-1]
    assert [end["C"], end["Z"]] == pytest.approx([best_given(inputs, "C", "Z", cap), cap])
    assert results.notes == [f"The curve stops at the limit of {cap} on Z."]


def test_goals_that_do_not_conflict_give_one_point():
    inputs = economy(pollutants=1)  # nothing counts in H
    results = teb4.frontier(teb4.build(inputs), "C", "H")
    assert results["frontier"][["C", "H"]].to_numpy().tolist() == [
        pytest.approx([Oracle(inputs).optimum("C"), 0])
    ]
    assert "do not conflict" in results.notes[0]


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [("C", "c", "C is named twice"), ("X", "Y", '(?s)no goal is called "X".*no goal is called "Y"')],
)
def test_two_different_known_goals_are_needed(model, first, second, message):
    with pytest.raises(InputError, match=message):
        teb4.frontier(model, first, second)
