"""Writing a workbook, and reading it as it was written."""

import openpyxl
import pytest
from numpy.random import default_rng

import teb4
from multisector import Inputs
from multisector.inputs.changes import Change
from multisector.workbook.writing.rows import number_formats
from tests.multisector.editing import Editor, assert_same, tiny

pytestmark = pytest.mark.filterwarnings("error::multisector.InputWarning")


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path)


def test_everything_survives_writing_and_reading(tmp_path):
    changes = [
        Change("a", "multiply", 1.5, "Industry, Trade", "2022:2023", "Why"),
        Change("goal", "set", "L"),
    ]
    written = tiny().with_scenario("Two changes", *changes).with_scenario("Empty")
    read = teb4.load(written.to_excel(tmp_path / "book.xlsx"))
    assert_same(read, written)
    assert (read.about, read.sources, read.scenarios) == (written.about, written.sources, written.scenarios)


@pytest.mark.parametrize("seed", range(8))
def test_values_that_vary_by_year_survive(tmp_path, seed):
    random = default_rng(seed)
    changes = []
    for element, low, high in [
        ("gamma_U[Industry,", 0.01, 0.1),
        ("a[Trade,Filters,", 0, 0.1),
        ("q_VX[Acid,Trade,", 0, 1e-6),
        ("w_star[Government,", 110, 120),
        ("r_star[Trade,", -1, 1),
        ("delta_U[", 30, 40),
        ("omega_abatement[Filters,", 1, 9),
    ]:
        values = [*random.uniform(low, high, 2), *(["none"] if high in (9, 40) else [])]
        changes += [f"{element}{year}]={values[random.integers(len(values))]}" for year in tiny().years]
    written = tiny().changed(*changes)
    assert_same(teb4.load(written.to_excel(tmp_path / "book.xlsx")), written)


@pytest.mark.parametrize("label", ["NA", "01", "2020", "=SUM(A1)", "Ηλεκτρισμός", "Food, drink", "all"])
def test_any_label_survives(tmp_path, label):
    sets = {**tiny().sets, "industries": [label, "Trade", "Government"]}
    written = Inputs.create(tiny().schema, sets, tiny().values)
    path = written.to_excel(tmp_path / "book.xlsx")
    assert_same(teb4.load(path), written)
    assert not any(c.data_type == "f" for sheet in openpyxl.load_workbook(path) for row in sheet for c in row)


def test_a_value_is_written_once_and_a_year_that_differs_apart(tmp_path):
    path = tiny().changed("gamma_U[Industry,2022]=0.07").to_excel(tmp_path / "book.xlsx")
    rows = [row for row in openpyxl.load_workbook(path)["Demand"].values if row[0] == "Industry"]
    assert rows[:2] == [("Industry", "all", 0, 0.05, 0, 0.1), ("Industry", "2022", None, 0.07, None, None)]
    assert "changed by gamma_U[Industry,2022]=0.07" in teb4.load(path).sources["gamma_U"]


def test_formats_hide_neither_a_small_figure_nor_a_typed_decimal():
    share = tiny().schema.parameters["phi"]
    assert number_formats(share, [0.9, 0.5])(0.9) == "General"
    shown = number_formats(share, [20.123, 0.0004, 3e-9])
    assert [shown(v).split(";")[0] for v in (20.123, 0.0004, 3e-9)] == ["#,##0.00", "#,##0.0000", "0.0E+00"]
    assert number_formats(share, [13259.4, -1.607])(-1.607).startswith("#,##0.0;")


def test_a_span_typed_in_a_new_row_does_not_become_a_time(editor):
    assert editor.heading("scenarios", "years").offset(5, 0).number_format == "@"
    assert editor.cell("demand", "Government", "year").offset(1, 0).number_format == "@"
