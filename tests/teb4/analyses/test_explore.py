"""Exploring from Python, on the tiny economy."""

import pandas as pd
import pyomo.core as pyo
import pytest

import teb4
from multisector import InputError, SolveError
from tests.teb4.oracle import Oracle


@pytest.fixture(scope="module")
def inputs():
    return teb4.load(teb4.example("teb4_tiny"))


@pytest.fixture
def exploration(inputs):
    return teb4.explore(teb4.build(inputs))


def test_tightening_goes_the_goals_own_way_and_narrows_the_room(inputs, exploration):
    start = exploration.room
    room = exploration.tighten("z", 170).tighten("C", 360).room
    assert exploration.steps == ["Z<=170", "C>=360"]
    oracle = Oracle(inputs.changed("goal_U[Z]=170", "goal_L[C]=360"))
    assert room["best"].to_dict() == pytest.approx({g: oracle.optimum(g) for g in room.index}, abs=1e-7)
    before, after = (table.loc["C", "best"] - table.loc["C", "worst"] for table in (start, room))
    assert room.loc["C", "% left"] == pytest.approx(100 * after / before, abs=0.05)
    assert after < before


def test_undo_returns_to_the_state_before(exploration):
    before = exploration.room
    pd.testing.assert_frame_equal(exploration.tighten("Z", 170).undo().room, before)
    with pytest.raises(InputError, match="no limit to take back"):
        exploration.undo()


def test_a_step_that_fails_changes_nothing(exploration):
    before = repr(exploration.tighten("Z", 170))
    with pytest.raises(SolveError):
        exploration.tighten("C", 1000)
    for refused in ("F<=0.5", "W>=3", "Z>=171", "Q<=1", "Z<=many", "Z"):
        with pytest.raises(InputError):
            exploration.limit(refused)
    for value in (180, float("nan")):
        with pytest.raises(InputError):
            exploration.tighten("Z", value)
    assert repr(exploration) == before
    assert exploration.plan("C").summary["C"] == pytest.approx(exploration.room.loc["C", "best"])


def test_a_plan_is_its_row_of_the_payoff_table_and_outlives_later_steps(exploration):
    plan = exploration.tighten("Z", 170).plan("L")
    row = exploration.payoff.loc["L"]
    exploration.tighten("Z", 160).plan("Z")
    assert plan.summary[row.index].tolist() == pytest.approx(row.tolist())
    assert plan.model.Z.value == pytest.approx(row["Z"])
    assert plan.provenance()["Changes"].splitlines() == ["goal_U[Z]=170", "goal=L"]


def test_the_users_model_counts_but_is_not_altered_nor_saved(inputs, tmp_path):
    model = teb4.build(inputs)
    model.mine = pyo.Constraint(expr=model.E <= 115)
    exploration = teb4.explore(model).tighten("Z", 170)
    assert exploration.room.loc["E", "best"] == pytest.approx(115)
    assert model.goal_U["Z"].value == float("inf")
    with pytest.raises(InputError, match="altered after it was built"):
        exploration.save("Mine", tmp_path / "new.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_saved_scenario_reproduces_the_exploration(inputs, tmp_path):
    start = inputs.scenario("Clean air", "gamma_U[Industry,2022:2023]*=1.125")
    exploration = teb4.explore(teb4.build(start)).tighten("F", 0.125).tighten("Z", 150).limit("Z<=155")
    path = exploration.save("Chosen", tmp_path / "new.xlsx")
    again = teb4.payoff(teb4.build(teb4.load(path, scenario="Chosen")))
    pd.testing.assert_frame_equal(again["payoff"], exploration.payoff, rtol=1e-9)
    base = teb4.load(path)
    assert list(base.scenarios) == [*inputs.scenarios, "Chosen"]
    for symbol in ("gamma_U", "goal_L", "goal_U"):
        assert base[symbol].equals(inputs[symbol])


def test_saving_never_writes_over_a_file_or_a_scenario(exploration, tmp_path):
    with pytest.raises(InputError, match="nothing to save"):
        exploration.save("Chosen", tmp_path / "new.xlsx")
    exploration.tighten("Z", 170)
    (old := tmp_path / "old.xlsx").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        exploration.save("Chosen", old)
    with pytest.raises(InputError, match="not in use"):
        exploration.save("clean air", tmp_path / "new.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_notebook_shows_the_limits_and_the_room(exploration):
    page = exploration.tighten("Z", 170)._repr_html_()
    assert "Z&lt;=170" in page
    assert "<td>170</td>" in page
    assert "NaN" not in page
