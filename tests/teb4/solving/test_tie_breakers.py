"""A plan does not depend on the solver's route to it."""

import pytest

import teb4
from teb4.solving.solve import Planner


def test_the_dutch_plans_are_the_same_from_any_start():
    """Its sectors buy one mix of capital goods, and so can trade the years in which they build or abate."""
    model = teb4.build(teb4.load(teb4.example()))
    forward, backward = Planner(model), Planner(model)
    plans = {goal: forward.optimise(goal).x for goal in "CE"}
    for goal in "EC":
        assert backward.optimise(goal).x == pytest.approx(plans[goal], rel=1e-6, abs=1e-4), goal
