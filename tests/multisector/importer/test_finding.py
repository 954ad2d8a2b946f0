"""The table is found, and chosen among others, by its figures."""

import numpy as np
import pandas as pd
import pytest

from multisector import InputError
from multisector.importer.opening.figures import with_figures
from multisector.importer.page import Page
from multisector.importer.reading import read
from tests.multisector.importer.test_structure import (
    FLOWS,
    IMPORTED,
    NAMES,
    OUTPUT,
    USES,
    assert_economy,
    book,  # noqa: F401
    import_matrix,
    layout,
)

# ruff: noqa: F811

OTHERS = ["Farms", "Mines", "Works", "Shops"]


def under(headings, rows):
    return [rows[0], [None, *headings, *rows[1][5:]], *rows[2:]]


def scaled(rows, factor):
    return [
        [cell if cell is None or isinstance(cell, str) else factor * cell for cell in row] for row in rows
    ]


def padded(rows):
    return [[*row, *[None] * (10 - len(row))] for row in rows]


@pytest.mark.parametrize("headings", [OTHERS, ["Farms", "Mining", "Industry", "Shops"], [11, 25, 37, 52]])
@pytest.mark.parametrize("output", [True, False])
def test_rows_are_paired_with_columns_by_their_totals(book, headings, output):
    rows = layout() if output else layout()[:-1]
    reading = read(book(under(headings, rows), under(headings, import_matrix())))
    assert_economy(reading.table, by_product=True)
    assert reading.table.sectors == NAMES
    assert any("by their position" in note and "Farming" in note for note in reading.notes)


@pytest.mark.parametrize("sector", [0, 3])
def test_a_sector_that_is_out_of_balance_is_not_left_out(book, sector):
    rows = under(OTHERS, layout())
    rows[2 + sector][5] += 40
    with pytest.raises(InputError, match="neither labels nor totals"):
        read(book(rows))


def test_running_numbers_that_disagree(book):
    title, heading, *body = layout()
    numbered = [[row[0], i, *row[1:]] for i, row in enumerate(body, 1)]
    assert_economy(read(book([title, [None, *heading], [*range(1, 12)], *numbered])).table)


def test_labels_to_the_right(book):
    title, *rest = padded(layout())
    reading = read(book([title, *([*row[1:], row[0]] for row in rest)]))
    assert_economy(reading.table)
    assert (reading.table.sectors, reading.table.year) == (NAMES, 2019)
    assert reading.findings["flows"] == "Sheet1!A3:D6, 4 sectors"


@pytest.mark.parametrize("stacked", [True, False])
def test_panels_are_put_together(book, stacked):
    def in_panels(rows):
        title, *rest = padded(rows)
        panels = [[[row[0], *row[start : start + 3]] for row in rest] for start in (1, 4, 7)]
        if stacked:
            return [title, *(row for panel in panels for row in [*panel, [], ["Continued"]])]
        heading, *body = ([*a, *b, *c] for a, b, c in zip(*panels, strict=True))
        return [title, heading, *body[:2], [], heading, *body[2:]]

    assert_economy(read(book(in_panels(layout()), in_panels(import_matrix()))).table, by_product=True)


def test_a_rounded_subtotal_of_rows_alone(book):
    rows = layout()
    sums = np.add(rows[2][1:], rows[3][1:]) + np.array([1, 0, -1, 0, 1, 0, 0, 0, 0])
    rows.insert(4, [None, *sums])
    reading = read(book(rows))
    assert_economy(reading.table)
    assert "Left out as sums of other sectors: row 5." in reading.notes


def test_taxes_are_never_the_economy(book):
    taxes = scaled(import_matrix("Who pays the taxes on products"), 0.3)
    taxes = [taxes[0], [*taxes[1], "Total"], *([*row, sum(row[1:])] for row in taxes[2:])]
    assert_economy(read(book(taxes, layout()[:-1])).table)
    with pytest.raises(InputError, match=r"taxes or margins.*Download"):
        read(book(taxes))
    with pytest.raises(InputError, match=r"imports alone.*domestic output"):
        read(book(import_matrix()))


def test_an_inverse_with_an_empty_sector_is_called_an_inverse():
    inverse = np.pad(np.linalg.inv(np.eye(4) - FLOWS / OUTPUT), (0, 1))
    with pytest.raises(InputError, match="Leontief inverse"):
        read(pd.DataFrame(inverse, [*NAMES, "Embassies"], [*NAMES, "Embassies"]))


def test_a_use_table_is_known_without_a_title(book):
    rows = layout()
    for row, moved in zip(rows[2:6], [9, -14, 25, -20], strict=True):
        row[5] += moved
    with pytest.raises(InputError, match="use table"):
        read(book(rows))
    rows = layout()
    rows[5][5] -= 30
    rows.insert(6, ["Repairs", 0, 0, 1, 0, 29, 0, 0, 0, 0])
    rows[5][3] -= 1
    rows[5][5] += 1
    with pytest.raises(InputError, match=r"use table.*Repairs"):
        read(book(rows))


def test_one_economy_is_chosen_and_two_are_asked_about(book):
    by_product = layout(title="Product by product, 2019")
    by_product[2][1:3] = FLOWS[0, 0] + 1, FLOWS[0, 1] - 1
    by_product[3][1:3] = FLOWS[1, 0] - 1, FLOWS[1, 1] + 1
    reading = read(book(by_product, layout(title="Industry by industry, 2019")))
    assert_economy(reading.table)
    assert any('--sheet "Sheet1" (Product by product' in note for note in reading.notes)

    north, south = ([["Region", name], *layout()] for name in ("Upper Vale", "Vale"))
    path = book(scaled(north, 2), south, [["Region", "Vale"], *import_matrix()])
    with pytest.raises(InputError, match=r'--sheet "Sheet1" \(Upper Vale\) or --sheet "Sheet2" \(Vale\)'):
        read(path)
    assert np.array_equal(read(path, sheet="vale").table.imported_flows, IMPORTED)
    assert np.array_equal(read(path, sheet="Upper").table.final_uses, 2 * USES)


def test_negative_figures_as_offices_print_them():
    rows = [
        [None, "(1)", "(2)", "(3)"],
        ["a", "12.5", "(1.1)", "3"],
        ["b", "2.5-", "(7)", "\u25b3 4"],
        ["c", "1,23,456", "(1,234.5)", "8"],
    ]
    assert with_figures(Page("page", rows)).rows == [
        rows[0],
        ["a", 12.5, -1.1, 3],
        ["b", -2.5, -7, -4],
        ["c", 123456, -1234.5, 8],
    ]


@pytest.mark.parametrize("headings", [["Farms", *NAMES[1:]], [*NAMES[:3], "Shops"]])
def test_a_sector_that_neither_labels_nor_totals_pair_is_not_left_out(book, headings):
    rows = under(headings, layout())
    rows[2][5] += 40
    rows[5][5] += 90
    with pytest.raises(InputError, match=r"one more sector.*--map flows"):
        read(book(rows))
