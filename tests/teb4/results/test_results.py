"""The tables of a plan, and checks that notice when one of them is wrong."""

import numpy as np
import pyomo.core as pyo
import pytest

import teb4
from multisector.solvers.lp import LinearProgramme
from teb4.results.checks import residuals
from teb4.results.summary import plan_results
from tests.teb4.economies import economy, term
from tests.teb4.oracle import Oracle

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
    model = teb4.build(economy(2, goal="F", gamma_U=0.15))
    best = teb4.solve(model).summary
    assert 0.1 < best["F"] < 0.9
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
    assert "11 of 11 passed" in repr(results)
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
        ("c", "S3", "margins"),
        ("e", "S3", "margins"),
        ("w", "S4", "limits"),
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
    assert not failing(residuals(plan.model, tables, plan.summary))
    tables[table].loc[row, 2003] += error
    assert check in failing(residuals(plan.model, tables, plan.summary))


@pytest.mark.parametrize("goal", [*"CFLWEPZHG", "Early"])
def test_a_falsified_goal_fails_its_check(plan, goal):
    summary = plan.summary
    summary[goal] += 0.01
    assert "goals" in failing(residuals(plan.model, plan.tables, summary))


@pytest.mark.parametrize(("goal", "boast"), [("F", 0.01), ("W", -0.01)])
def test_a_plan_that_falls_short_of_the_solvers_F_or_W_fails_its_check(goal, boast):
    model = teb4.build(economy(2, goal=goal))
    teb4.solve(model)
    model.component(goal).value += boast
    checks = plan_results(model, "Plan", "none").checks
    assert checks["goals"] > 1e-6


@pytest.mark.parametrize(("goal", "rows"), [("F", "consumption_floor"), ("W", "shortfall_goal")])
def test_F_and_W_are_the_changed_models_once_rows_are_deactivated(goal, rows):
    model = teb4.build(economy(2, goal=goal, gamma_U=0.15, l_star=[200, 50, 50, 50]))
    before = teb4.solve(model).summary[goal]
    for row in list(model.component(rows).values())[: 12 if goal == "F" else 1]:
        row.deactivate()
    optimum = LinearProgramme(model).solve().optimum
    results = teb4.solve(model)
    assert results.summary[goal] == pytest.approx(optimum)
    assert optimum != pytest.approx(before)
    assert results.checks.max(skipna=False) < 1e-6
    model.component(rows).deactivate()
    model.objective.expr = model.C
    assert teb4.solve(model).checks.max(skipna=False) < 1e-6


@pytest.mark.parametrize("goal", "CFZ")
def test_a_sector_with_no_output(goal):
    full = economy(1)
    symbols = ("x0", "w0", "c0", "e0", "l0", "a", "d", "k", "io_star", "r_star")
    values = {symbol: full.array(symbol).copy() for symbol in symbols}
    for by_sector in values.values():
        by_sector[4] = 0
    inputs = economy(1, goal=goal, **values)
    results = teb4.solve(teb4.build(inputs))
    assert results.summary[goal] == pytest.approx(Oracle(inputs).optimum(goal))
    assert results["x"].loc["S5"].abs().max() < 1e-9
    assert results["utilisation"].loc["S5"].isna().all()
    assert results.checks.max(skipna=False) < 1e-9


def test_a_goal_that_counts_no_pollutant_says_so():
    lines = repr(teb4.solve(teb4.build(economy(abatement=0, pollutants=1)))).splitlines()
    assert [line[0] for line in lines if "(not modelled)" in line] == ["H", "G"]


def test_negative_deliveries_of_capital_goods_are_noted(plan):
    """S1 makes equipment for expansion only, and capacity shrinks in the cleanest plan."""
    d = plan.inputs.array("d").copy()
    d[0] = 0
    results = teb4.solve(teb4.build(economy(1, goal="Z", d=d, io_star=0)))
    (sector, year), lowest = min(results["i"].stack().items(), key=lambda item: item[1])
    assert lowest < 0
    assert any(note.startswith(f"{sector} delivers -") and str(year) in note for note in results.notes)
    assert not any("delivers" in note for note in teb4.run("workbooks/teb4_tiny.xlsx").notes)


def test_checks_follow_a_parameter_changed_on_the_model():
    model = teb4.build(economy(4))
    teb4.solve(model)
    model.q_VX["K1", "S1", 2002] = 5
    assert plan_results(model, "Stale", "none").checks["emissions"] > 1e-3
    assert teb4.solve(model).checks.max(skipna=False) < 1e-9


def test_no_equation_that_a_user_takes_out_fails_the_run():
    model = teb4.build(economy(4, years=2, terms=[term("Own", "x", "S1")], goal="Z"))
    model.Z.setlb(0)
    for equation in list(model.component_objects(pyo.Constraint)):
        row = list(equation.values())[-1]
        row.deactivate()
        results = teb4.solve(model)
        assert results.status == "ok", results.diagnosis()
        assert any(equation.name in note for note in results.notes)
        row.activate()
    model.del_component(model.export_margin)
    model.del_component(model.capacity_limit)
    assert teb4.solve(model).status == "ok"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, set()),
        ({"goal": "Z", "gamma_L": -0.5, "epsilon_L": -0.5, "phi": 0}, {"Unemployment", "Employment"}),
        ({"gamma_U": 1, "omega": 1, "epsilon_L": -1, "q_MC": 2, "q_CT": 0.01}, {"The"}),
        ({"goal": "Z", "q_ZH": np.outer([1, 1, 0, 0], [0, 500, 0])}, {"No"}),
    ],
)
def test_an_extreme_plan_has_notes(changes, words):
    free = {"delta_L": -np.inf, "delta_L_mean": -np.inf, "w_star": 400}
    results = teb4.solve(teb4.build(economy(1, **free, **changes)))
    found = {note.split()[0] for note in results.notes if "delivers" not in note}
    assert words <= found and bool(found) == bool(words)
    assert ("Unemployment" in found) == (
        results["totals"].loc["employment"] < 0.75 * results.inputs["ls_star"]
    ).any()


def test_a_plan_that_closes_everything_passes_its_checks():
    nothing = dict.fromkeys(("io_star", "mo_star", "r_star", "v_star", "phi", "k", "lambda_D", "lambda_E"), 0)
    base = economy(2, goal="Z", gamma_L=-1, epsilon_L=-1, **nothing)
    mu0 = base.array("mu0")
    inputs = economy(2, goal="Z", gamma_L=-1, epsilon_L=-1, l0=base.array("x0") / mu0[:5], **nothing)
    results = teb4.solve(teb4.build(inputs.changed("gamma_U=0", "epsilon_U=0", "goal_L[E]=0")))
    assert results["x"][2004].abs().max() < 1e-9
    assert results.status == "ok"


def test_titles_name_the_workbooks_own_pollutants():
    results = teb4.solve(teb4.build(economy(pollutants=4, goal_meaning={"Z": "Average acidifying emission"})))
    assert "Emission of K1, K4 (goal Z)" in [chart.title for chart in results.charts]
    assert "Average emission of K2" in repr(results)
    model = results.model
    text = f"{results} {teb4.payoff(model)} {results.charts} {model.Z.doc} {model.acidification_goal.doc}"
    assert "cidif" not in text and "ydrocarbon" not in text
    assert "Average acidifying emission" in repr(teb4.run(teb4.example("tiny")))
