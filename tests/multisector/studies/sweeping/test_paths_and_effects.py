"""Sweeps over a figure of a path, and of a policy's effect. Single runs give the expected values."""

import importlib
import shlex

import pytest

import multisector
from multisector import InputError
from multisector.studies.sweeping.design import make_design
from tests.multisector.editing import Editor, tiny

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


def levies(inputs, design):
    return [inputs.changed(*map(str, run))["levy"].loc["CO2"].tolist() for run in design.runs()]


@pytest.mark.parametrize(
    "value", ["path(2023:1,2025:1.125:3.375:3)", "Path(2023: 1,0; 2025: 1,1250 : 3,3750 : 3)"]
)
def test_a_grid_in_a_path(value):
    design = make_design(tiny("dimitri"), vary=f"levy[CO2]={value}")
    assert levies(tiny("dimitri"), design) == [[0, 0, 1, (1 + end) / 2, end] for end in (1.125, 2.25, 3.375)]


def test_a_drawn_rate_is_the_plain_draw():
    inputs = tiny("dimitri").changed("levy[CO2]=1")
    design = make_design(inputs, draw="levy*=grow(normal(0,2%))", runs=3)
    rates = make_design(inputs, draw="levy+=normal(0,0.02)", runs=3).values[:, 0]
    assert design.names == ["levy*=grow(?)"]
    assert [path[-1] for path in levies(inputs, design)] == pytest.approx((1 + rates) ** 5)


def test_on_the_sheet(tmp_path):
    editor = Editor(tmp_path, "dimitri")
    top = editor.header("sweep")
    cells = {"parameter": "levy", "labels": "CO2", "operation": "set", "low": 2, "high": 4, "steps": 2}
    for heading in top:
        heading.offset(1, 0).value = (cells | {"within": "path(2023:0,2025:?)"}).get(heading.value)
    inputs = editor.package.load(editor.save())
    again = editor.package.load(inputs.to_excel(tmp_path / "again.xlsx"))
    assert levies(again, make_design(again)) == [[0, 0, 0, 1, 2], [0, 0, 0, 2, 4]]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("levy=path(2022:1,2025:2)", "goes under --set"),
        ("levy=path(2022:1:2:2,2025:1:2:2)", "exactly one figure"),
        ("levy=path(2022:1,2040:1:2:2)", "2040, outside the horizon"),
        ("levy=path(2025:1,2022:1:2:2)", "rising order"),
        ("levy=path(2022:1,2025:normal(1,2))", "Use --draw"),
        ("rho=path(2022:1,2025:0:0.1:2)", "Vary it as a number"),
    ],
)
def test_faults_are_found_before_the_first_run(vary, words):
    with pytest.raises(InputError, match=words) as caught:
        make_design(tiny("dimitri"), vary=vary)
    assert caught.value.problems[0].place == f'--vary "{vary}"'


@pytest.mark.parametrize(
    ("model", "policy", "reference", "vary"),
    [
        ("teb4", "Clean air", "base", "gamma_U*=grow(0:0.05:2)"),
        ("dimitri", "Carbon levy", "Least cost", "y*=path(2021:1,2025:1:1.2:2)"),
        ("keller", "Double", "base", "dt*=1:2:2"),
    ],
)
def test_an_effect_is_the_difference_of_two_single_runs(model, policy, reference, vary):
    package, inputs = importlib.import_module(model), tiny(model)
    inputs = inputs.with_scenario("Double", "dt*=2") if model == "keller" else inputs
    results = multisector.sweep(inputs.scenario(policy), vary=vary, reference=reference)
    assert f'"{policy}" less' in results.title
    for _, row in results["runs"].iterrows():
        change = shlex.split(row["repeat with"])[1]
        new, old = (package.solve(package.build(inputs.scenario(n, change))) for n in (policy, reference))
        expected = (new.summary - old.summary).dropna()
        assert expected.abs().max() > 1e-3
        assert row[expected.index].tolist() == pytest.approx(expected.tolist(), abs=1e-6)
    if model == "dimitri":
        gaps = [new.charts[0].data.iloc[-1, 0] - old.charts[0].data.iloc[-1, 0]]
        band = results["bands"].xs(2025, level=1).iloc[0]
        assert gaps[0] in (
            pytest.approx(band["50%"] + side * (band["75%"] - band["25%"])) for side in (-1, 1)
        )


def test_a_journal_serves_one_reference_only(tmp_path):
    policy = tiny("dimitri").with_scenario("Poor", "y*=0.5").scenario("Carbon levy")
    options = {"vary": "y*=grow(0:0.01:2)", "journal": tmp_path / "sweep.journal"}
    first, second, again = (
        multisector.sweep(policy, reference=name, **options)["runs"] for name in ("base", "Poor", "base")
    )
    assert first.equals(again)
    assert (second["output"] > 100).all()
    assert (first["output"].abs() < 1).all()


def test_a_failed_reference_and_a_swept_instrument_are_said():
    inputs = tiny().with_scenario("Too clean", "goal_U[Z]=100").scenario("Clean air")
    results = multisector.sweep(inputs, vary="goal_U[Z]+=-100:70:2", reference="Too clean")
    assert results["runs"]["status"].tolist() == ["infeasible", "ok"]
    assert any("applies to the reference as well" in note for note in results.notes)
    with pytest.raises(multisector.SolveError, match="In the reference"):
        multisector.sweep(inputs, vary="goal_U[Z]*=0.99:1:2", reference="Too clean")
    with pytest.raises(InputError, match="against itself"):
        multisector.sweep(inputs, vary="theta+=0:1:2", reference="Clean air")
