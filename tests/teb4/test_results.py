"""The tables of a plan, and checks that notice when one of them is wrong."""

import numpy as np
import pytest

import teb4
from teb4.checks import identities
from teb4.results import plan_results
from tests.teb4.economies import economy, term

TERMS = (term("Early", "x", "S1", "2001:2002", "mean", 2.0), term("Early", "m_total", years="2004"))
YEARS = [2001, 2002, 2003, 2004]


@pytest.fixture(scope="module")
def plan():
    """The cleanest plan, so that abatement is at work."""
    return teb4.solve(teb4.build(economy(1, terms=TERMS, goal="Z")))


def failing(checks):
    return {name for name, (residual, _) in checks.items() if not residual <= 1e-6}


def test_tables_hold_the_variables_by_label_and_year(plan):
    for symbol in "xwcel":
        assert list(plan[symbol].columns) == [2000, *YEARS]
    for symbol in "imvz":
        assert list(plan[symbol].columns) == YEARS
    assert plan["x"].loc["A1", 2003] == plan.model.x["A1", 2003].value > 0
    assert plan["z"].loc["K2", 2004] == plan.model.z["K2", 2004].value
    assert plan["e"][2000].tolist() == pytest.approx(plan.inputs["e0"].tolist())
    assert list(plan.summary.index) == [*"CFLWEPZHG", "Early"]


def test_utilisation_is_output_over_last_years_capacity(plan):
    assert plan["utilisation"].loc["S2", 2001] == pytest.approx(
        plan["x"].loc["S2", 2001] / plan.inputs["w0"]["S2"]
    )
    assert np.isnan(plan["utilisation"].loc["A1", 2001])


def test_F_and_W_come_from_the_plan_whatever_their_variables_hold():
    model = teb4.build(economy(2, goal="F"))
    best = teb4.solve(model).summary
    assert 0 < best["F"] < 1
    model.F.value, model.W.value = 0, 1e6
    again = plan_results(model, "Plan", "none")
    assert again.summary[["F", "W"]].tolist() == pytest.approx(best[["F", "W"]].tolist())


@pytest.mark.parametrize(
    "size",
    [{}, {"years": 1}, {"abatement": 0}, {"abatement": 0, "pollutants": 0}, {"industries": 2}],
    ids=str,
)
def test_checks_pass_and_results_are_written_at_any_size(size, tmp_path):
    results = teb4.solve(teb4.build(economy(3, **size)))
    assert results.checks.abs().max(skipna=False) < 1e-9
    assert "8 of 8 passed" in repr(results)
    assert results.to_excel(tmp_path / "out.xlsx").stat().st_size > 0


@pytest.mark.parametrize(
    ("table", "row", "check"),
    [
        ("x", "S1", "output"),
        ("c", "S2", "output"),
        ("e", "S2", "output"),
        ("w", "S1", "investment"),
        ("i", "S1", "investment"),
        ("investment", "S1", "investment"),
        ("m", "S4", "imports"),
        ("l", "S5", "labour"),
        ("v", "K1", "emissions"),
        ("z", "K3", "emissions"),
        ("totals", "unemployment", "totals"),
        ("totals", "balance", "totals"),
        ("totals", "investment", "value_added"),
        ("totals", "value added", "value_added"),
        ("z", "K1", "goals"),
    ],
)
@pytest.mark.parametrize("error", [0.1, np.nan])
def test_a_falsified_table_fails_its_check(plan, table, row, check, error):
    tables = {name: frame.copy() for name, frame in plan.tables.items()}
    assert not failing(identities(plan.model, tables, plan.summary))
    tables[table].loc[row, 2003] += error
    assert check in failing(identities(plan.model, tables, plan.summary))


@pytest.mark.parametrize("goal", [*"CFLWEPZHG", "Early"])
def test_a_falsified_goal_fails_its_check(plan, goal):
    summary = plan.summary
    summary[goal] += 0.01
    assert failing(identities(plan.model, plan.tables, summary)) == {"goals"}


def test_checks_follow_a_parameter_changed_on_the_model():
    model = teb4.build(economy(4))
    teb4.solve(model)
    model.q_VX["K1", "S1", 2002] = 5
    assert plan_results(model, "Stale", "none").checks["emissions"] > 1e-3
    assert teb4.solve(model).checks.max(skipna=False) < 1e-9


def test_a_deactivated_equation_fails_its_check_and_is_noted():
    model = teb4.build(economy(4, goal="Z"))
    model.gross_emission["K1", 2001].deactivate()
    results = teb4.solve(model)
    assert results.checks["emissions"] > 1e-3
    assert "1 of 8 FAILED (emissions)" in repr(results)
    assert any("Do not rely" in note for note in results.notes)
