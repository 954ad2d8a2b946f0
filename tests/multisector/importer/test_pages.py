"""Files, DataFrames and pymrio systems become the grid that was written into them."""

import gzip
import math
from types import SimpleNamespace

import pandas as pd
import pytest
import xlsxwriter

from multisector import InputError
from multisector.importer.opening.pages import pages

GRID = [
    [None, "Café", "Bière", "Exports"],
    ["Café", 1234.5, 2, 30],
    ["Bière", -0.25, 1234567.125, 0],
    ["Value added", 7, 8, None],
]
FLOWS = {
    ("B1G", "CPA_A"): 70, ("B1G", "CPA_B"): 140,
    ("CPA_A", "CPA_A"): 10, ("CPA_A", "CPA_B"): 20, ("CPA_A", "P6"): 70,
    ("CPA_B", "CPA_A"): 20, ("CPA_B", "CPA_B"): 40, ("CPA_B", "P6"): 140.5,
}  # fmt: skip
PIVOT = [
    [None, "CPA_A", "CPA_B", "P6"],
    ["CPA_A", 10, 20, 70],
    ["CPA_B", 20, 40, 140.5],
    ["B1G", 70, 140, None],
]


@pytest.fixture
def from_text(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "t.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return list(pages(path, **options))

    return read


def workbook(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    if isinstance(value, tuple):
                        sheet.write_formula(r, c, value[0], None, value[1])
                    else:
                        sheet.write(r, c, value)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("delimiter", "decimal", "group"),
    [(",", ".", ""), (";", ",", "."), ("\t", ",", "\xa0"), ("|", ".", ","), (";", ".", "'"), (";", ",", "")],
)
def test_any_delimiter_encoding_and_decimal_mark(from_text, encoding, delimiter, decimal, group):
    def shown(v):
        return v or "" if v is None or isinstance(v, str) else f"{v:,}".translate({44: group, 46: decimal})

    (page,) = from_text("\r\n".join(delimiter.join(map(shown, row)) for row in GRID), encoding)
    assert page.rows == GRID


@pytest.mark.parametrize(("word", "encoding"), [("Добыча", "cp1251"), ("Usługi", "cp1250")])
def test_code_pages_are_told_apart_and_reported(from_text, word, encoding):
    (page,) = from_text(f";{word};B\n{word};1;2\n", encoding)
    assert page.rows[1][0] == word
    assert encoding in page.notes[0]


def test_thousands_are_told_from_decimals_by_the_figures_and_not_by_codes(from_text):
    (page,) = from_text(";10.1;10.2\n10.1;1.234;567\n10.2;89;2.500\nVA;1.000;3.000\nP1;4.000;5.000")
    assert [row[1:] for row in page.rows[1:3]] == [[1234, 567], [89, 2500]]
    assert from_text(";A;B\nA;1.234;0.567\nB;8.900;2.500")[0].rows[1] == ["A", 1.234, 0.567]
    (page,) = from_text(";A;B\nA;1.234;5.678\nB;8.900;2.500")
    assert math.isnan(page.rows[1][1])
    assert "could mean 1.234 or 1234" in page.unknown[1, 1]


def test_marks_and_flags_count_among_figures_only(from_text):
    (page,) = from_text(";01;C;X\n01;\u2013;12,5 p;3*\nC;x;4 1);:\nX;\u22125;6;..\n")
    assert page.rows[:2] == [[None, "01", "C", "X"], ["01", 0, 12.5, 3]]
    assert [page.rows[2][0], page.rows[2][2], *page.rows[3][:2]] == ["C", 4, "X", -5]
    assert set(page.unknown) == {(2, 1), (2, 3), (3, 3)}
    assert all(math.isnan(page.rows[r][c]) for r, c in page.unknown)
    assert page.place(2, 1) == "t.csv!B3"
    assert len(page.notes) == 2


def test_error_cells_and_unsaved_formulas_are_not_blank(tmp_path):
    rows = [["A", 1, ("=1/0", "#DIV/0!")], ["B", ("=1+1", ""), ("=1+2", 3)]]
    (page,) = pages(workbook(tmp_path / "t.xlsx", {"IO table": rows}))
    assert "#DIV/0!" in page.unknown[0, 2]
    assert "no saved value" in page.unknown[1, 1]
    assert math.isnan(page.rows[0][2]) and page.rows[1][2] == 3
    assert page.place(0, 2) == "'IO table'!C1"


def test_a_sheet_a_year(tmp_path):
    sheets = {f"{kind} {year}": GRID for year in (2015, 2016) for kind in ("DOM", "IMP")}
    path = workbook(tmp_path / "t.xlsx", {"Notes ESA 2010": [["Million EUR"]], **sheets})
    assert [p.name for p in pages(path, year=2016)] == ["Notes ESA 2010", "DOM 2016", "IMP 2016"]
    (page,) = pages(path, "dom", 2015)
    assert (page.name, page.year, page.rows, page.context) == ("DOM 2015", 2015, GRID, ("Million EUR",))
    for options, message in [
        ({}, "holds the years 2015-2016"),
        ({"sheet": "DOM 2015", "year": 2016}, "no table for 2016"),
        ({"sheet": "DOMM 2015"}, 'Did you mean "DOM 2015"'),
    ]:
        with pytest.raises(InputError, match=message):
            list(pages(path, **options))


@pytest.mark.parametrize("every_row", [True, False])
def test_stacked_years(tmp_path, every_row):
    rows = [["Year", *GRID[0]]]
    for year in (2000, 2001, 2002):
        rows += [
            [year if every_row or n == 0 else None, row[0], year - 1990, *row[2:]]
            for n, row in enumerate(GRID[1:])
        ]
    path = workbook(tmp_path / "t.xlsx", {"IO": rows})
    (page,) = pages(path, year=2001)
    assert page.rows[1:] == [[None, row[0], 11, *row[2:]] for row in GRID[1:]]
    assert (page.year, page.place(1, 2)) == (2001, "IO!C5")
    with pytest.raises(InputError, match="2000-2002"):
        list(pages(path))


def test_sdmx_lists_its_further_dimensions(from_text):
    text = "DATAFLOW,unit,induse,prod_na,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
        f"ESTAT:X,{unit},{c},{r},{geo},{year},{v * rate * size * (year - 2014)},{'p' * (v == 20)}\n"
        for unit, rate in (("MIO_EUR", 1), ("MIO_NAC", 9))
        for geo, size in (("SE", 3), ("NL", 1))
        for year in (2015, 2016)
        for (r, c), v in FLOWS.items()
    )
    with pytest.raises(InputError, match=r'unit is MIO_EUR, MIO_NAC; geo is SE, NL.*"MIO_EUR; SE"'):
        from_text(text, year=2015)
    with pytest.raises(InputError, match="2015-2016"):
        from_text(text, sheet="NL; MIO_EUR")
    (page,) = from_text(text, sheet="geo=nl; MIO_EUR", year=2015)
    assert page.rows[1:] == PIVOT
    assert "unit: MIO_EUR" in page.rows[0][0]
    assert page.place(2, 1) == "t.csv, line 20, prod_na CPA_A, induse CPA_A"


def test_eurostat_tsv_packed_and_compressed(from_text):
    text = "freq,stk_flow,induse,prod_na,geo\\TIME_PERIOD\t2014 \t2015 \n" + "".join(
        f"A,{flow},{c},{r},NL\t: \t{': c' if (flow, v) == ('IMP', 40) else f'{v * share} e'}\n"
        for flow, share in (("DOM", 1), ("IMP", 2))
        for (r, c), v in FLOWS.items()
        if flow == "DOM" or r != "B1G"
    )
    (page,) = from_text(gzip.compress(text.encode()))
    assert page.year == 2015
    assert page.rows[2] == ["CPA_A", "Domestic", 10, 20, 70]
    assert page.rows[4] == ["CPA_A", "Imports", 20, 40, 140]
    assert list(page.unknown) == [(5, 3)]


def test_long_form_without_a_header_and_with_a_repeated_line(from_text):
    text = "".join(f"NLD|2010|{r}|{c}|{v}\n" for (r, c), v in FLOWS.items())
    assert from_text(text)[0].rows[1:] == PIVOT
    with pytest.raises(InputError, match=r"E9: CPA_A to P6 has a figure in t\.csv!E5"):
        from_text(text + "NLD|2010|CPA_A|P6|70\n")


def test_dataframes_wide_and_long():
    wide = pd.DataFrame([row[1:] for row in GRID[1:]], [row[0] for row in GRID[1:]], GRID[0][1:])
    (page,) = pages(wide)
    assert page.rows == next(pages(pd.DataFrame(GRID))).rows == GRID
    assert page.place(1, 3) == "DataFrame, row Café, column Exports"
    long = pd.DataFrame([(c, r, v) for (r, c), v in FLOWS.items()], columns=["b", "a", "amount"])
    assert next(pages(long)).rows[1:] == PIVOT


def test_a_region_of_a_pymrio_system():
    index = pd.MultiIndex.from_product([["N", "S"], ["farm", "mill"]])
    Z = pd.DataFrame([[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15, 16]], index, index)
    Y = pd.DataFrame(
        [[60, 30], [70, 4], [8, 50], [2, 40]], index, pd.MultiIndex.from_product([["N", "S"], ["C"]])
    )
    system = SimpleNamespace(Z=Z, Y=Y, x=None, get_regions=None)
    assert next(pages(system, "n")).rows[1:] == [
        ["farm", "Domestic", 1, 2, 60, 37, 100],
        ["mill", "Domestic", 5, 6, 70, 19, 100],
        ["farm", "Imports", 9, 10, 8, 0, None],
        ["mill", "Imports", 13, 14, 2, 0, None],
        ["Value added", None, 72, 68, None, None, None],
        ["Output", None, 100, 100, None, None, None],
    ]
    with pytest.raises(InputError, match="2 regions: N, S"):
        list(pages(system))


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"PK\x03\x04", "damaged"), (b"\x1f\x8b\x08", "damaged"), (b"<html>", "neither")],
)
def test_files_that_hold_no_cells(from_text, content, message):
    with pytest.raises(InputError, match=message):
        from_text(content)
