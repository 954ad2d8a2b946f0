"""Files that other programs saved, files that are no workbooks, and the limits.

The files in saved/ are TEB-4's tiny workbook as LibreOffice saves it, with formulas for three figures and a
sheet Mine that holds =1/0, =NA(), a date, 0.05 shown as 5.0%, 0.05 followed by a quoted sign, and =2+3.
The .xls file has a second row: =IF(F1>0,"",5), =IF(F1>0,"none",5), =F1-5, =A3 and =IF(F1>0,0,1).
"""

import io
import re
import zipfile
from pathlib import Path

import pytest

import teb4
from multisector import InputError, InputWarning
from multisector.support.numbers import Percentage
from multisector.workbook.opening.sheets import prepare, read_sheets
from tests.multisector.editing import Editor, assert_same, place, tiny, tiny_bytes

SAVED = Path(__file__).parent / "saved"
SHEET = "xl/worksheets/sheet3.xml"


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_rows(rows):
    parts = parts_of(tiny_bytes())
    return zipped(parts | {SHEET: parts[SHEET].replace(b"</sheetData>", f"{rows}</sheetData>".encode())})


def refusal(path, package=teb4):
    with pytest.raises(InputError) as caught:
        package.load(path)
    return str(caught.value)


@pytest.mark.parametrize("suffix", ["ods", "xls", "xlsm"])
def test_a_file_saved_by_libreoffice(suffix):
    path = SAVED / f"libreoffice.{suffix}"
    assert_same(teb4.load(path), tiny())
    division, missing, date, shown, quoted, total = read_sheets(path.read_bytes(), "")[-1].rows[0]
    assert "#DIV/0!" in division.text and "#N/A" in missing.text and "a date" in date.text
    assert (shown, quoted, total) == (0.05, 0.05, 5)
    assert (type(shown), type(quoted)) == (Percentage, float)


def test_a_text_that_libreoffice_saved_as_0_is_not_read_as_0():
    empty, none, zero, _, chosen, _ = read_sheets((SAVED / "libreoffice.xls").read_bytes(), "")[-1].rows[1]
    assert "Save the workbook as .xlsx" in none.text
    assert (empty, zero, chosen) == (None, 0, 0)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('t="e"><f>A1:A3</f><v>#SPILL!</v>', "the error #SPILL!"),
        ('t="e"><v>#CALC!</v>', "the error #CALC!"),
        ("><f>1+1</f><v>0</v>", "no saved value"),  # as XlsxWriter leaves it
    ],
)
def test_a_formula_without_a_usable_value(cell, message):
    sheet = read_sheets(with_rows(f'<row r="90"><c r="A90" {cell}</c></row>'), "")[2]
    assert message in sheet.rows[89][0].text


@pytest.mark.parametrize("cells", ["", '<c r="A{0}" s="1"/>', '<c r="A{0}" s="1"></c>'])
def test_formatted_rows_are_dropped_and_what_stands_among_them_is_kept(cells):
    rows = {n: cells.format(n) for n in [*range(100, 30_000), 1_048_576]}
    rows[8000] = '<c r="A8000"><v>7</v></c>'
    rows[16000] = '<c r="A16000" t="inlineStr"><is><t>end</t></is></c>'
    rows[24000] = '<c r="A24000"><f>1+1</f></c><c r="B24000"><v>1</v></c>'
    content = with_rows("".join(f'<row r="{n}" s="1" customFormat="1">{c}</row>' for n, c in rows.items()))
    found = read_sheets(content, "")[2].rows
    assert (found[7999][0], found[15999][0], len(found)) == (7, "end", 24000)
    assert "no saved value" in found[23999][0].text
    assert parts_of(prepare(content)[0])[SHEET].count(b"<row ") < 10_000


def test_an_ods_sheet_formatted_to_the_last_row(tmp_path):
    parts = parts_of((SAVED / "libreoffice.ods").read_bytes())
    cell = b'<table:table-cell table:style-name="ce1" table:number-columns-repeated="1024"/>'
    row = b'<table:table-row table:number-rows-repeated="1048000">%b</table:table-row>' % cell
    parts["content.xml"] = parts["content.xml"].replace(b"</table:table>", row + b"</table:table>")
    (tmp_path / "book.ods").write_bytes(zipped(parts))
    assert_same(teb4.load(tmp_path / "book.ods"), tiny())


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"sector;x0\r\n", "not an Excel workbook"),
        ("a.xls", b"\xef\xbb\xbf\r\n<html><table>", "a web page"),
        ("~$a.xlsx", b"\x04user".ljust(165), "Name a.xlsx"),
        ("a.xlsb", zipped({"xl/workbook.bin": b""}), "(.xlsb), which is not read"),
        ("a.docx", zipped({"word/document.xml": b""}), "not an Excel workbook"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.ods", zipped({"content.xml": b"", "META-INF/manifest.xml": b"<encryption-data/>"}), "password"),
        ("b.ods", zipped({"encrypted-package": b""}), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    assert message in refusal(tmp_path / name)


@pytest.mark.parametrize("suffix", ["ods", "xls", "xlsm"])
def test_a_file_that_is_cut_off(tmp_path, suffix):
    content, path = (SAVED / f"libreoffice.{suffix}").read_bytes(), tmp_path / f"a.{suffix}"
    for size in range(100, len(content) - 1000, 4999):
        path.write_bytes(content[:size])
        assert "cut off" in refusal(path)


def test_the_limits_on_size(tmp_path):
    path = tmp_path / "a.xlsx"
    with path.open("wb") as file:
        file.truncate(100_000_001)
    assert "limit of 100 MB" in refusal(path)
    content = bytearray(tiny_bytes())
    size = content.rindex(b"PK\x01\x02") + 24  # where the zip's directory states the last part's size
    content[size : size + 4] = (10**9).to_bytes(4, "little")
    path.write_bytes(content)
    assert "limit of 1000 MB" in refusal(path)
    path.write_bytes(with_rows('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'))
    with pytest.warns(InputWarning, match="XFD1048576"):
        teb4.load(path)
    row = '<row r="{0}"><c r="XFC{0}"><v>1</v></c><c r="XFD{0}"><v>1</v></c></row>'
    path.write_bytes(with_rows(row.format(1048575) + row.format(1048576)))
    assert "as far as XFD1048576" in refusal(path)


def test_the_limit_on_sectors(tmp_path):
    editor = Editor(tmp_path)
    top, *_ = header = editor.header("sectors")
    figures = [cell.offset(1, 0).value for cell in header[1:]]
    top.parent.insert_rows(top.row + 1, 998)
    for n in range(1, 999):
        for column, value in enumerate([f"S{n}", *figures], 1):
            top.parent.cell(top.row + n, column, value)
    assert re.search("1,?001.* limit of 1,?000", refusal(editor.save()))


@pytest.mark.parametrize(("model", "most"), [("teb4", 200), ("dimitri", 200), ("nessy", 200), ("keller", 99)])
def test_the_limit_on_years(tmp_path, model, most):
    editor = Editor(tmp_path, model)
    cells = (cell for sheet in editor.book for cell in sheet["A"])
    cell = next(cell for cell in cells if cell.value == "last_year").offset(0, 1)
    cell.value = tiny(model)["first_year" if model == "keller" else "base_year"] + most + 1
    assert re.search(f"{place(cell)}: last_year .* to {most} years", refusal(editor.save(), editor.package))
