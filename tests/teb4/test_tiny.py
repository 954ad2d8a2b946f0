"""The shipped tiny workbook. More pencil calculations are in test_equations.py."""

import pytest

import teb4
from tests.shipped import assert_recipe_rebuilds


def test_the_recipe_rebuilds_the_workbook(tmp_path):
    assert_recipe_rebuilds(teb4, "teb4_tiny", tmp_path, tmp_path)


@pytest.mark.parametrize("goal", "CFLWEPZ")  # no pollutant counts in H or G
def test_every_goal_passes_its_checks(goal):
    assert teb4.run(teb4.example("teb4_tiny"), changes=[f"goal={goal}"]).checks.abs().max() < 1e-6


def test_the_base_year_adds_up_as_its_description_says():
    inputs = teb4.load(teb4.example("teb4_tiny"))
    a, d, q_MI, q_VX = (inputs.array(symbol)[..., :3, 0] for symbol in ("a", "d", "q_MI", "q_VX"))
    x = inputs.array("x0")
    investment = d @ x + inputs.array("io_star")[:, 0]
    assert a @ x == pytest.approx([100, 40, 0])
    assert investment == pytest.approx([40, 0, 0])
    assert a @ x + investment + inputs.array("c0") + inputs.array("e0") == pytest.approx([400, 100, 100])
    assert (1 - q_MI - a.sum(axis=0)) @ x == pytest.approx(inputs["y0"])
    assert x / inputs.array("mu0")[:3] == pytest.approx(inputs.array("l0"))
    assert q_VX @ x == pytest.approx([200])


def test_clean_air_by_pencil():
    """Industry emits half its output, and each unit that Filters makes removes 10."""
    plan = teb4.run(teb4.example("teb4_tiny"), "Clean air")
    x = plan["x"][[2021, 2022, 2023]]
    assert (0.5 * x.loc["Industry"] - 10 * x.loc["Filters"]).mean() == pytest.approx(plan.summary["Z"])
    assert plan.summary["Z"] <= 160 + 1e-6
    assert plan.checks.abs().max() < 1e-6
