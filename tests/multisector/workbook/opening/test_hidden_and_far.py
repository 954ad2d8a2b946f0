"""What a user does not see in a file: values under a merged cell, stray cells, and manual calculation."""

import re
import struct

import pytest

import multisector
import teb4
from multisector import InputWarning
from multisector.importer.opening.sheets import Workbook
from multisector.workbook.opening.cells import find_strays
from multisector.workbook.opening.sheets import read_sheets
from tests.multisector.editing import assert_same, tiny, tiny_bytes
from tests.multisector.workbook.opening.test_file_kinds import SAVED, parts_of, with_rows, zipped

ODS = parts_of((SAVED / "libreoffice.ods").read_bytes())
TABLE = [
    [None, "Farms", "Mills", "Households"],
    ["Farms", 10, 30, 60],
    ["Mills", 20, 40, 140],
    ["Value added", 70, 130],
    ["Output", 100, 200],
]


def cell(value, more="", tag="table-cell"):
    if value is None:
        return f"<table:{tag} {more}/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:{tag} office:value-type={kind} {more}><text:p>{value}</text:p></table:{tag}>"


def ods(*rows, gap=0):
    """A file of one sheet, with `gap` empty rows before the last."""
    lines = [f"<table:table-row>{row}</table:table-row>" for row in rows]
    if gap:
        lines.insert(
            -1, f'<table:table-row table:number-rows-repeated="{gap}">{cell(None)}</table:table-row>'
        )
    sheet = f'<table:table table:name="S">{"".join(lines)}</table:table>'.encode()
    return zipped(
        ODS | {"content.xml": re.sub(rb"(?s)<table:table .*</table:table>", sheet, ODS["content.xml"])}
    )


def test_a_merged_cell_in_ods_holds_for_its_range_and_what_it_covers_is_not_read():
    def over(value, rows, columns):
        return cell(value, f'table:number-rows-spanned="{rows}" table:number-columns-spanned="{columns}"')

    old = cell(99, tag="covered-table-cell")
    content = ods(over("Farms", 2, 1) + over(15, 2, 2) + old, old * 3, over("Title", 1, 2) + old + cell(1))
    assert read_sheets(content, "")[0].rows == [["Farms", 15, 15], ["Farms", 15, 15], ["Title", None, 1]]
    # In an office's table a figure counts once.
    assert Workbook(content, "").page("S").rows == [
        ["Farms", 15, None],
        ["Farms", None, None],
        ["Title", None, 1],
    ]


@pytest.mark.parametrize("address", ["S1000000", "XFD90", "XFD1048576"])
def test_a_stray_cell_is_named_and_adds_no_cells(tmp_path, address):
    content = with_rows(f'<row r="{address.lstrip("SXFD")}"><c r="{address}"><v>1</v></c></row>')
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.warns(InputWarning, match=f"Goals!{address}: this cell lies far"):
        assert_same(teb4.load(tmp_path / "a.xlsx"), tiny())
    assert read_sheets(content, "")[2].rows == read_sheets(tiny_bytes(), "")[2].rows
    page = Workbook(content, "").page("Goals")
    assert page.rows == Workbook(tiny_bytes(), "").page("Goals").rows
    assert address in page.notes[0]


def test_a_stray_cell_in_an_offices_ods_table(tmp_path):
    content = ods(*("".join(map(cell, row)) for row in TABLE), cell(None) * 18 + cell("x"), gap=999_994)
    (tmp_path / "a.ods").write_bytes(content)
    with pytest.warns(InputWarning, match="S!S1000000: this cell lies far"):
        table = multisector.read_table(tmp_path / "a.ods", year=2020)
    assert table.output.tolist() == [100, 200]
    assert table.flows.to_numpy().tolist() == [[10, 30], [20, 40]]
    assert len(read_sheets(content, "")[0].rows) == len(TABLE)


def test_a_stray_cell_in_xls():
    last_formula = rb"(?s)(\x06\x00.\x00)\x01\x00(\x04\x00)"  # in E2 of the last sheet
    content = (SAVED / "libreoffice.xls").read_bytes()
    *_, found = re.finditer(last_formula, content)
    content = content[: found.end(1)] + struct.pack("<H", 59_999) + content[found.start(2) :]
    sheet = read_sheets(content, "")[-1]
    assert len(sheet.rows) < 10 and sheet.rows[0][5] == 5
    assert [note.place for note in sheet.notes] == ["Mine!E60000"]


def test_what_may_be_a_table_is_never_a_stray():
    assert not find_strays([(50_000, 0), (50_000, 3)])
    assert not find_strays([(row, 0) for row in range(50_000, 50_100)])
    wide = [(row, column) for row in range(2) for column in range(1000)]
    assert find_strays([*wide, (0, 1001), (0, 5000)]) == {(0, 5000)}


def set_to_manual(suffix):
    content = (SAVED / f"libreoffice.{suffix}").read_bytes()
    if (
        suffix == "xls"
    ):  # LibreOffice saves no mode, so the record of the number of iterations is made into one
        return content.replace(struct.pack("<3H", 0x0C, 2, 100), struct.pack("<3H", 0x0D, 2, 0))
    parts = parts_of(content)
    if suffix == "ods":
        setting = b'<config:config-item config:name="AutoCalculate" config:type="boolean">false<'
        return zipped(
            parts | {"settings.xml": re.sub(rb'<[^<]*"AutoCalculate"[^<]*<', setting, parts["settings.xml"])}
        )
    return zipped(
        parts
        | {"xl/workbook.xml": parts["xl/workbook.xml"].replace(b"<calcPr", b'<calcPr calcMode="manual"')}
    )


@pytest.mark.parametrize("suffix", ["ods", "xls", "xlsm"])
def test_manual_calculation_is_warned_of_once(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    path.write_bytes(set_to_manual(suffix))
    with pytest.warns(InputWarning, match="calculation set to manual") as caught:
        teb4.load(path)
    assert len(caught) == 1
    assert "manual" in Workbook(path.read_bytes(), "").page("Mine").notes[0]
    assert not teb4.load(SAVED / f"libreoffice.{suffix}").notes


def test_manual_calculation_does_not_matter_without_formulas():
    parts = parts_of(tiny_bytes())
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"<calcPr", b'<calcPr calcMode="manual"')
    assert not any(sheet.notes for sheet in read_sheets(zipped(parts), ""))
