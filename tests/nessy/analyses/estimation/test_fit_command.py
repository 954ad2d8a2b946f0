"""The command fit: the workbook that it writes, and the input that it refuses."""

import json

import numpy as np
import pytest

import nessy
from multisector import InputError
from nessy.cli import main
from tests.nessy.economies import air, basic
from tests.nessy.observed import observing, table_4
from workbooks.recipes.sources.nessy_table4 import NAME, TABLE_4


@pytest.fixture
def book(tmp_path):
    rows = [{"series": NAME, "parameter": "gamma", "lower": 0, "upper": 0.05}]
    inputs = table_4(rows, series_of="Industry", returns="constant", capital_share=0.3)
    return inputs.to_excel(tmp_path / "book.xlsx")


def test_the_new_workbook_holds_the_estimates_says_so_and_runs(book, capsys):
    before = book.read_bytes()
    assert main(["fit", str(book), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"]["written"] == 2
    assert book.read_bytes() == before
    assert book.with_name("book.fit.xlsx").exists()
    new = nessy.load(book.with_name("book.estimated.xlsx"))
    assert new.array("mu")[0] == pytest.approx([0.05, 0.01463, 0.04], abs=5e-6)
    assert f"data: estimated by fit from sheet Observed, 1978-1990 for {NAME}" in new.sources["mu"]
    assert "assumption: no source was stated (where not fitted)" in new.sources["mu"]
    assert new.sources["alpha"].startswith("assumption: fixed")
    results = nessy.solve(nessy.build(new))
    assert results.checks.abs().max() < 1e-6
    assert results.model.K["Region", "Industry", 2001].value == pytest.approx(
        0.98537 * 600 + 1.0235 * 50, 1e-5
    )


def test_no_file_is_written_over_unasked(book, capsys):
    mine = book.with_name("book.estimated.xlsx")
    mine.write_bytes(b"mine")
    assert main(["fit", str(book)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert mine.read_bytes() == b"mine"
    for other in (book, book.with_name("book.fit.xlsx")):
        assert main(["fit", str(book), "--workbook", str(other), "--overwrite"]) == 2
    assert main(["fit", str(book), "--overwrite", "--set", "fit_to=1986"]) == 0
    assert "1978-1986" in nessy.load(mine).sources["mu"]


def test_too_short_a_series_names_its_cells(book):
    inputs = nessy.load(book, changes=["fit_to=1980"])
    first, last = (inputs.place("K_observed", (NAME, year)) for year in (1978, 1980))
    with pytest.raises(InputError, match=r"too short for fixed assets.*at least 3 usable years") as error:
        nessy.fit(inputs)
    assert first.startswith("Observed!B")
    assert [problem.place for problem in error.value.problems] == [f"{first}:{last.split('!')[1]}"]


def test_an_estimate_from_assumed_series_is_an_assumption():
    inputs = table_4(series_of="Industry").changed("K_observed*=2")
    assert nessy.fit(inputs).estimated.sources["mu"].startswith("assumption: estimated by fit")


@pytest.mark.parametrize(
    ("rows", "values", "message"),
    [
        ([{"parameter": "alfa", "lower": 0}], {}, 'Did you mean "alpha"'),
        ([{"series": "East", "parameter": "mu", "lower": 0}], {}, 'no series or curve is called "East"'),
        ([{"parameter": "mu", "lower": 1, "upper": 0}], {}, "above the upper bound"),
        ([{"parameter": "mu", "lower": 0.1, "fixed": 0}], {}, "outside this row's bounds"),
        ([{"parameter": "mu", "fixed": "low"}], {}, "low"),
        ([{"parameter": "mu", "lower": 0}] * 2, {}, "Keep one of the two rows"),
        ([{"parameter": "mu", "fixed": 5}], {"series_of": "Industry"}, "must be at least 0 and at most 1"),
        (
            [{"parameter": "alpha", "fixed": 0.5}],
            {"returns": "constant", "capital_share": 0.3},
            "cannot hold",
        ),
        ([], {"series_of": "Industy"}, 'Did you mean "Industry"'),
        ([], {"fit_from": 1995}, "Choose years in 1978-1990"),
        ([], {"fit_from": 1990, "series_form": "CES"}, "too short"),
        ([], {"observed_to": np.nan}, "observed_from and observed_to"),
        ([], {"K_observed": np.nan}, "nothing can be estimated"),
        ([], {"L_observed": [[0, *TABLE_4.L[1:]]]}, "in 1978 is 0"),
    ],
)
def test_bad_input(rows, values, message):
    with pytest.raises(InputError, match=message):
        nessy.fit(table_4(rows, **values))


def test_a_workbook_without_series():
    with pytest.raises(InputError, match="no series to fit"):
        nessy.fit(basic())


def test_two_series_cannot_estimate_one_sector():
    values = {"observed_from": 1978, "observed_to": 1990, "series_kind": "sector", "series_of": "Industry"}
    values |= {"K_observed": [TABLE_4.K] * 2, "I_observed": [TABLE_4.I] * 2}
    with pytest.raises(InputError, match="Old and New both estimate"):
        nessy.fit(observing(basic(), ["Old", "New"], values))


def test_a_households_curve_needs_an_early_origin_and_warns_of_other_units_and_double_counting():
    values = {
        "observed_from": 1995,
        "observed_to": 2004,
        "series_kind": "households",
        "series_of": "Industry",
    }
    values |= {"curve_series": "Petrol", "curve_pollutant": "NOx", "X_observed": 1, "EC": 0.01}
    inputs = observing(air(), ["Petrol"], values | {"emission_observed": [1 / np.arange(5, 15)]}, ["Cars"])
    with pytest.raises(InputError, match="Set t_EC to 1995 or earlier"):
        nessy.fit(inputs)
    results = nessy.fit(inputs.changed("t_EC=1995"))
    assert list(results["estimates"]["estimate"]) == pytest.approx([1, 1, 5])
    assert ["same unit" in results.notes[0], "adds table EC" in results.notes[1]] == [True, True]
