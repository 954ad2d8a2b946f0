"""Grids, draws, the sheet Sweep, and what is refused before the first run."""

import importlib
import math
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

import teb4
from multisector import InputError, InputWarning
from multisector.inputs.changes import Change
from multisector.studies.sweeping.design import make_design, sheet_problems
from tests.multisector.editing import MODELS, Editor, place, tiny

GRID = {"parameter": "omega", "operation": "multiply", "low": 0.5, "high": 1.5, "steps": 3}
DRAW = {"parameter": "ls_star", "years": "2022:2023", "operation": "add", "distribution": "Normal"}
DRAW |= {"mean": 0, "sd": 2, "runs": 4, "seed": 7}


def test_a_grid_holds_every_combination_of_evenly_spaced_values():
    design = make_design(tiny(), ["gamma_L+=-0.1:0.2:4", "omega[Trade]=2%:4%:2"])
    assert design.values.tolist() == [[a, b] for a in (-0.1, 0, 0.1, 0.2) for b in (0.02, 0.04)]
    assert list(map(str, design.runs()[1])) == ["gamma_L+=-0.1", "omega[Trade]=0.04"]


def test_each_stratum_of_each_distribution_gets_one_draw():
    spread = math.sqrt(math.log(1.25))
    laws = {
        "normal(1,0.1)": NormalDist(1, 0.1).cdf,
        "uniform(2,6)": lambda x: (x - 2) / 4,
        "triangular(0,1,4)": lambda x: x * x / 4 if x < 1 else 1 - (4 - x) ** 2 / 12,
        "lognormal(2,1)": lambda x: NormalDist(math.log(2) - spread**2 / 2, spread).cdf(math.log(x)),
    }
    design = make_design(tiny(), draw=[f"omega*={law}" for law in laws], runs=200)
    for cdf, column in zip(laws.values(), design.values.T, strict=True):
        assert sorted(int(200 * cdf(x)) for x in column) == list(range(200))
    assert (design.values[:, 3].mean(), design.values[:, 3].std()) == pytest.approx((2, 1), rel=0.05)
    assert np.abs(np.corrcoef(design.values.T) - np.eye(4)).max() < 0.25
    assert len(set(design.names)) == 4


def test_the_seed_decides_the_draws_and_every_grid_point_gets_the_same():
    def values(seed):
        return make_design(tiny(), "phi=0.1:0.2:2", "omega*=normal(1,0.1)", 5, seed).values[:, 1].tolist()

    assert values(None) == values(1) != values(0)
    assert values(3)[:5] == values(3)[5:]


def test_the_text_of_a_change_holds_its_value_exactly():
    for (change,) in make_design(tiny(), draw="omega*=lognormal(1,3)").runs():
        assert float(Change.parse(str(change)).value) == change.value


def test_whole_numbers():
    assert make_design(tiny(), "theta=2:8:4").values.ravel().tolist() == [2, 4, 6, 8]
    assert sorted(make_design(tiny(), draw="theta=uniform(3,5)", runs=6).values.ravel()) == [3, 3, 4, 4, 5, 5]
    assert not (make_design(tiny(), draw="theta=normal(9,2)").values % 1).any()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "nothing to sweep"),
        ({"vary": "omgea=0:1:3"}, 'Did you mean "omega"'),
        ({"vary": "omega[Trede]=0:1:3"}, 'Did you mean "Trade"'),
        ({"vary": "omega[*,1999]=0:1:3"}, "not among the years"),
        ({"vary": "role=0:1:3"}, "shape of the model"),
        ({"vary": "goal=0:1:3"}, "cannot be swept"),
        ({"vary": "omega"}, "LOW:HIGH:STEPS"),
        ({"vary": "omega=0:1"}, "not a grid"),
        ({"vary": "omega=0::3"}, "a number for high"),
        ({"vary": "omega=0:1:0.1"}, "number of values"),
        ({"vary": "omega=1:1:3"}, "nothing would vary"),
        ({"vary": "omega=0:inf:3"}, "not a number"),
        ({"vary": "omega=normal(1,2)"}, "Use --draw"),
        ({"vary": "theta=1:2:3"}, "grid holds 1.5"),
        ({"vary": "theta*=1:1.01:2"}, "whole numbers"),
        ({"vary": "q_ZH*=1:2:3"}, "multiplying changes nothing"),
        ({"vary": "goal_U[Z]*=1:2:3"}, "is blank there"),
        ({"vary": ["omega=0:1:1000", "phi=0:1:1000"]}, "1,000,000 runs are above the limit of 50,000"),
        ({"vary": "theta=0:1:1e300"}, "above the limit"),
        ({"vary": ["omega[Trade]*=1:2:2", "omega=0:1:2"]}, "no effect"),
        ({"vary": ["omega+=0:1:2", "omega[Trade]=0:1:2", "omega[Industry]=0:1:2"]}, "no effect"),
        ({"vary": "omega=0:1:2", "runs": 5}, "Add a --draw"),
        ({"vary": "omega=0:1:2", "seed": 5}, "Add a --draw"),
        ({"draw": "omega=nromal(1,2)"}, 'Did you mean "normal"'),
        ({"draw": "omega=normal(1,0,1)"}, "takes 2 numbers"),
        ({"draw": "omega=normal(1,0)"}, "above 0"),
        ({"draw": "omega=normal(1,1/10)"}, "not a number"),
        ({"draw": "omega=normal(1,abs(2))"}, "not a distribution"),
        ({"draw": "omega=uniform(2,1)"}, "Swap"),
        ({"draw": "omega=triangular(0,2,1)"}, "between 0 and 1"),
        ({"draw": "omega*=lognormal(0,0.1)"}, "not of its logarithm"),
        ({"draw": "theta*=normal(1,0.1)"}, "whole numbers"),
        ({"draw": "theta=uniform(1.5,3)"}, "whole numbers"),
        ({"draw": "omega=normal(1,1)", "runs": 0}, "1 or more"),
        ({"draw": "omega=normal(1,1)", "seed": -1}, "from 0"),
    ],
)
def test_refused(given, words):
    with pytest.raises(InputError) as caught:
        make_design(tiny(), **given)
    assert len(caught.value.problems) == 1
    assert words in str(caught.value)


def test_all_problems_come_at_once_under_their_options():
    with pytest.raises(InputError) as caught:
        make_design(tiny(), ["omgea=0:1:1", "phi"], "omega=gauss(0,1)", runs=-1)
    assert sorted(problem.place for problem in caught.value.problems) == [
        '--draw "omega=gauss(0,1)"',
        "--runs",
        '--vary "omgea=0:1:1"',
        '--vary "omgea=0:1:1"',
        '--vary "phi"',
    ]


def test_an_exception_to_a_wider_change_is_allowed_and_a_lost_set_is_told():
    design = make_design(tiny().changed("omega=0.5"), ["omega=0:1:2", "omega[Trade]=0:1:2"])
    assert design.notes == ("The change omega=0.5 has no effect, since the sweep sets the same elements.",)


def with_rows(folder, *rows):
    book = Editor(folder)
    for n, row in enumerate(rows, 1):
        for heading, value in row.items():
            book.heading("sweep", heading).offset(n, 0).value = value
    return book


def test_the_sheet_says_what_the_options_say_and_survives_writing(tmp_path):
    inputs = teb4.load(with_rows(tmp_path, GRID, DRAW).save())
    again = teb4.load(inputs.to_excel(tmp_path / "again.xlsx"))
    typed = make_design(tiny(), "omega*=0.5:1.5:3", "ls_star[2022:2023]+=normal(0,2)", 4, 7)
    for design in map(make_design, (inputs, again)):
        assert (design.names, design.values.tolist()) == (typed.names, typed.values.tolist())
    rules = openpyxl.load_workbook(again.path)["Sweep"].data_validations.dataValidation
    assert {'"set,add,multiply"', '"normal,uniform,triangular,lognormal"'} < {rule.formula1 for rule in rules}

    replaced, shorter = make_design(inputs, "phi=0:1:2"), make_design(inputs, runs=2)
    assert (replaced.shape, replaced.notes) == (
        (2, 1),
        ("The options replace sheet Sweep, which is not used.",),
    )
    assert (shorter.shape, shorter.notes) == ((3, 2), ("--runs 2 replaces the 4 on sheet Sweep.",))


@pytest.mark.parametrize(
    ("row", "column", "value"),
    [
        (GRID, "parameter", "omgea"),
        (GRID, "parameter", None),
        (GRID, "labels", "Trede"),
        (GRID, "operation", None),
        (GRID, "steps", None),
        (GRID, "sd", 0.1),
        (DRAW, "distribution", "normal(0,2)"),
        (DRAW, "sd", -1),
        (DRAW, "runs", 5),
    ],
)
def test_a_fault_on_the_sheet_names_its_cell(tmp_path, row, column, value):
    book = with_rows(tmp_path, DRAW, row | {column: value})
    problems = sheet_problems(teb4.load(book.save()))
    assert [problem.place for problem in problems] == [place(book.heading("sweep", column).offset(2, 0))]


def test_the_sheet_may_be_absent_but_a_slip_in_its_title_is_told(tmp_path):
    book = with_rows(tmp_path, GRID)
    title = book.title("sweep")
    for text in ("Table swep: mine", "My sweep"):
        title.value = text
        with pytest.warns(InputWarning, match="Sweep.*Table sweep:"):
            teb4.load(book.save())
    del book.book["Sweep"]
    assert teb4.load(book.save()).notes == []


@pytest.mark.parametrize("model", MODELS)
def test_each_main_example_has_a_small_sweep_within_its_ranges(model):
    package = importlib.import_module(model)
    inputs = package.load(package.example())
    runs = make_design(inputs).runs()
    assert 10 <= len(runs) <= 50
    assert inputs.changed(*runs[-1]).changes == runs[-1]
    assert all(row["note"].startswith("assumption:") for row in inputs.records["sweep"])
