"""A change that is said to have no effect has none, and one that has an effect is not warned of."""

import pytest

import teb4
from tests.multisector.editing import tiny


def warned(inputs):
    return [str(note) for note in inputs.notes if "this change to" in str(note)]


def test_changes_without_effect_say_so():
    changes = [
        "epsilon_U[Government]=0.5",
        "q_MD[Government]=1",
        "q_MK[Government]=1",
        "alpha=0.5",
        "theta=3",
    ]
    changes += ["pi[Filters,2021]=1", "q_Z[Filters,2021]=50", "priority*=2", "goal_L[F]=0", "goal_U[F]=2"]
    base = tiny("teb4").scenario("Clean air")
    inputs = base.changed(*changes)
    assert len(warned(inputs)) == len(changes)
    assert "epsilon_U has no effect, since the limit is a share of e0" in " ".join(warned(inputs))
    before, after = (teb4.solve(teb4.build(i))["x"].to_numpy() for i in (base, inputs))
    assert after == pytest.approx(before)


def test_a_change_that_works_anywhere_is_not_warned_of():
    changes = (
        "epsilon_U=0.5",
        "q_MD=0.1",
        "pi=0.9",
        "alpha=0.5",
        "lambda_E=0.01",
        "priority[C]=20",
        "goal_L[F]=0.2",
    )
    assert not warned(tiny("teb4").changed(*changes))
