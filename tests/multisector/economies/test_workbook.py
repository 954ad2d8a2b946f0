"""The economy workbook is written, edited and read like any other."""

import pickle

import openpyxl
import pandas as pd
import pytest

import teb4
from multisector import InputError, InputWarning
from multisector.accounts.economy import Economy
from tests.multisector.economies.made_up import economy, table


@pytest.fixture
def book(tmp_path):
    return economy().to_excel(tmp_path / "economy.xlsx")


def edit(path, sheet, row, column, value):
    book = openpyxl.load_workbook(path)
    cells = [cell for line in book[sheet].iter_rows() for cell in line]
    heading = [cell for cell in cells if cell.value == column and cell.column > 1][0]  # noqa: RUF015
    label = next(cell for cell in cells if cell.value == row and cell.row > heading.row)
    book[sheet].cell(label.row, heading.column).value = value
    book.save(path)


def test_it_comes_back_with_its_table_and_its_sources(book):
    back = Economy.load(book)
    totals = {"year": 2022, "sectors": 6, "output": 18800, "employment": 150, "CO2": 2500, "NOx": 10}
    assert back.summary[list(totals)].to_dict() == totals
    assert (back.sources, back.notes) == (economy().sources, [])
    for name, block in table().blocks().items():
        pd.testing.assert_frame_equal(getattr(back.table, name), block)
    assert (back.table.source, back.table.codes) == (table().source, table().codes)
    assert pickle.loads(pickle.dumps(back)).summary.equals(back.summary)


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        (
            ("Flows", "Farms", "Factories"),
            450,
            r"Sectors!D\d+: output for Farms is 1000, but its sales.* 1050",
        ),
        (("Sectors", "Power", "employment"), None, "employment for Power is blank"),
        (("Emissions", "Power", "from_oil"), 0.5, "CO2 / Power add up to 1.5"),
        (("Sectors", "Power", "role"), "electric", 'Did you mean "electricity"'),
    ],
)
def test_a_slip_is_refused_with_its_place(book, cell, value, message):
    edit(book, *cell, value)
    with pytest.raises(InputError, match=message):
        Economy.load(book)


def test_capital_in_another_unit_gets_a_warning(book):
    edit(book, "Sectors", "Services", "capital", 15_000_000)
    with pytest.warns(InputWarning, match="Check that it is in million EUR"):
        Economy.load(book)


def test_a_model_says_how_to_use_it(book):
    with pytest.raises(InputError, match=r"economy workbook.*python -m teb4 new"):
        teb4.load(book)
