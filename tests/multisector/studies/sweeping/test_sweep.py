"""A sweep's results, against fresh runs and against responses that are known."""

import json
import math
import shlex
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

import keller
import multisector
import teb4
from multisector.cli.main import run_program
from multisector.results.outcome import Outcome
from multisector.studies.sweeping.design import make_design
from multisector.studies.sweeping.sweep import gather
from teb4.cli import PROGRAM
from tests.multisector.editing import tiny
from tests.multisector.studies.sweeping.test_sweep_design import GRID, with_rows

A, B, C = "omega+=", "phi+=", "alpha+="
UNIFORM = [f"{name}uniform(-1,1)" for name in (A, B, C)]


def known(response, **given):
    """A sweep of a model whose one figure is `response`, and which fails where that is None."""
    design, outcomes = make_design(tiny(), **given), []
    for row in design.values:
        y = response(*row)
        words = {"titles": {"y": "Y", "path": "Path"}, "units": {"y": "kg", "path": "kg"}}
        outcomes.append(
            Outcome("infeasible", "Too much.")
            if y is None
            else Outcome("ok", "", {"y": y}, 0.0, paths={"path": {2021: y, 2022: 2 * y}}, **words)
        )
    return gather(tiny(), design, outcomes, {})


def test_every_row_equals_a_fresh_run_with_its_own_words():
    results = multisector.sweep(tiny(), vary="theta+=0:1:2", draw="gamma_U[Industry]*=normal(1,0.1)", runs=3)
    assert results.summary.to_dict() == {"runs": 6, "solved": 6, "failed": 0, "seed": 1}
    assert results["runs"]["C"].nunique() >= 3
    for _, row in results["runs"].iterrows():
        changes = shlex.split(row["repeat with"])[1::2]
        assert [float(change.partition("=")[2]) for change in changes] == row.iloc[:2].tolist()
        fresh = teb4.solve(teb4.build(tiny().changed(*changes))).summary
        assert row[fresh.index].tolist() == pytest.approx(fresh.tolist(), rel=1e-7, abs=1e-7)


def test_a_linear_model_gives_the_percentiles_of_its_input():
    inputs = tiny("keller")
    base, unit = (keller.solve(keller.build(inputs.changed(f"dt={dt}"))).summary for dt in (0, 1))
    slope = (unit - base)[base == 0]
    results = multisector.sweep(inputs, vary="dt=0:4:5")
    name = slope.abs().idxmax()
    assert results["response"][name].tolist() == pytest.approx(slope[name] * np.arange(5), abs=1e-9)
    assert results["percentiles"].loc[name, "50%"] == pytest.approx(2 * slope[name])
    assert results["ranking"].loc[(name, "dt="), "correlation"] == pytest.approx(np.sign(slope[name]))
    assert results.charts[0].kind == "curve"


def test_percentiles_bands_and_ranking_of_a_linear_response():
    results = known(
        lambda a, b, c: 10 + 3 * a - 4 * b, draw=[f"{n}normal(0,1)" for n in (A, B, C)], runs=2000
    )
    expected = [NormalDist(10, 5).inv_cdf(share) for share in (0.05, 0.25, 0.5, 0.75, 0.95)]
    assert results["percentiles"].loc["y", "5%":"95%"].tolist() == pytest.approx(expected, abs=0.4)
    assert (results["bands"].loc[("path", 2022)].iloc[:5] / 2).tolist() == pytest.approx(expected, abs=0.4)
    ranking = results["ranking"].loc["y"]
    assert ranking.index.tolist() == [B, A, C]
    # Spearman's coefficient of two normal variables, from Pearson's.
    spearman = [6 / math.pi * math.asin(r / 2) for r in (-0.8, 0.6, 0)]
    assert ranking["correlation"].tolist() == pytest.approx(spearman, abs=0.04)
    assert ranking["caution"].tolist() == ["", "", "may be chance"]
    assert [chart.kind for chart in results.charts] == ["band", "bar", "scatter"]
    assert results.notes == []


@pytest.mark.parametrize("given", [{"draw": UNIFORM}, {"vary": [f"{n}-1:1:5" for n in (A, B, C)]}])
def test_a_figure_that_falls_and_rises_is_not_taken_for_unaffected(given):
    results = known(lambda a, b, c: a * a + 0.1 * b, **given)
    cautions = results["ranking"].loc["y", "caution"]
    assert cautions.index[cautions.str.contains("not monotonic")].tolist() == [A]
    assert f"rises and falls: y with {A}" in results.notes[0]
    assert "explains less than 60%" in results.notes[1]


def test_draws_that_are_repeated_on_a_grid_count_once_in_the_p_value():
    alone = known(lambda b, c: b + c, draw=UNIFORM[1:], runs=8)
    repeated = known(lambda a, b, c: b + c, vary=f"{A}0:1:20", draw=UNIFORM[1:], runs=8)
    assert repeated["ranking"].loc[("y", B), "p-value"] == pytest.approx(
        alone["ranking"].loc[("y", B), "p-value"]
    )


@pytest.mark.parametrize("level", [0, 1e6])
def test_rounding_is_not_ranked(level):
    results = known(lambda a, b, c: level + (level + 1) * 1e-12 * a, draw=UNIFORM)
    assert results["ranking"].empty
    assert (results.charts, results.notes) == (
        [],
        ["No headline figure moves beyond rounding, so nothing is ranked."],
    )


def test_a_two_way_grid_has_a_line_for_each_value_of_the_shorter_way():
    chart = known(lambda a, b: 10 * a + b, vary=[f"{A}1:2:2", f"{B}0:2:3"]).charts[0]
    assert chart.data.to_dict("list") == {f"{A}1": [10, 11, 12], f"{A}2": [20, 21, 22]}
    assert chart.x_unit == "added to phi"


def test_a_short_one_way_grid_is_printed_point_by_point():
    results = known(lambda a: 10 + 4 * a, vary=f"{A}0:1:3")
    assert results["points"].loc["y"].to_dict() == {"meaning": "Y", "0": 10, "0.5": 12, "1": 14, "unit": "kg"}
    assert "Headline figures, by added to omega" in repr(results)
    assert "points" not in known(lambda a: a, vary=f"{A}0:1:20").tables


def test_failed_runs_are_left_out_and_that_is_said():
    results = known(lambda a: None if a > 2 else a, vary=f"{A}0:4:5")
    assert results["percentiles"].loc["y", ["highest", "runs"]].tolist() == [2, 3]
    assert results["response"]["runs solved"].tolist() == [1, 1, 1, 0, 0]
    assert "2 runs FAILED" in results.title
    assert "may be biased" in results.notes[0]


def test_a_single_result_is_not_taken_for_a_figure_that_stands_still():
    notes = known(lambda a: None if a else a, vary=f"{A}0:4:5").notes
    assert "Only one run has a result" in notes[2] and "rounding" not in "".join(notes)


def test_notes_that_differ_in_their_figures_are_told_once():
    design = make_design(tiny(), f"{A}0:1:3")
    words = {"titles": {"y": "Y"}, "units": {"y": ""}}
    outcomes = [
        Outcome("ok", "", {"y": y}, 0.0, (f"Use is {y} of capacity.",), **words) for y in (1.1, 1.2, 1.3)
    ]
    results = gather(tiny(), design, outcomes, {})
    assert results.notes[-1] == "In 3 runs, such as run 1: Use is 1.1 of capacity."
    assert results["run_notes"]["first run"].tolist() == [1, 2, 3]


def command(*words):
    return run_program(PROGRAM, list(map(str, words)))


def test_a_draw_outside_its_range_is_a_failed_run(tmp_path, capsys):
    book = tiny().to_excel(tmp_path / "b.xlsx")
    assert command("sweep", book, "--draw", "phi=uniform(-0.5,0.5)", "--runs", 4, "--json") == 0
    table = json.loads(capsys.readouterr().out)["tables"]["runs"]
    rows = [dict(zip(table["columns"], row, strict=True)) for row in table["data"]]
    assert (
        sorted((row["phi="] < 0, row["status"]) for row in rows)
        == [(False, "ok")] * 2 + [(True, "failed")] * 2
    )
    assert all("at least 0" in row["reason"] and row["C"] is None for row in rows if row["phi="] < 0)
    assert {path.name for path in tmp_path.iterdir()} == {"b.xlsx", "b.sweep.xlsx"}
    written = openpyxl.load_workbook(tmp_path / "b.sweep.xlsx")
    assert [cell.value for cell in written["Runs"]["B"][3:7]] == [row["phi="] for row in rows]
    assert next(row[1] for row in written["About"].values if row[0] == "Solver").startswith("HiGHS")


def test_the_workbook_opens_on_the_spread(tmp_path):
    book = known(lambda a: 3 * a, vary=f"{A}1:2:3").to_excel(tmp_path / "out.xlsx")
    rows = [row[:5] for row in openpyxl.load_workbook(book)["Summary"].values]
    assert rows[rows.index(("figure", "meaning", "lowest", "highest", "unit")) + 1] == ("y", "Y", 3, 6, "kg")


def test_exit_status_without_a_solved_run_and_with_a_faulty_sheet(tmp_path, capsys):
    book = with_rows(tmp_path, GRID | {"steps": 0.1}).save()
    for name in ("sweep", "check"):
        assert command(name, book) == 2
        assert "Sweep!H5: steps is 0.1" in capsys.readouterr().err
    assert command("sweep", book, "--vary", "phi=2:3:2") == 1
    assert "No run solved (2 failed)" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [book]
