"""What the fast reader cannot tell: files that it must not open, and cells that are not what they seem."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Container
from xml.etree import ElementTree

from multisector.workbook.marks import (
    MOST_CELLS,
    UNSAVED,
    Findings,
    Marks,
    Refusal,
    Unusable,
    check_extent,
    shows_per_cent,
)
from multisector.workbook.xls import zeros_for_text
from multisector.workbook.xlsx import Package

__all__ = ["DAMAGED", "MOST_CELLS", "Findings", "Unusable", "prepare", "prescan"]

LARGEST_UNPACKED = 1_000_000_000
"""Bytes."""

DAMAGED = "the file is damaged or cut off. Open it in Excel and save it again, or use an earlier copy."
_FOREIGN = "this is not an Excel workbook. Open it in Excel and save it as .xlsx."
_ENCRYPTED = "the workbook is protected by a password. Save a copy without one."
_BINARY = "this is a binary workbook (.xlsb), which is not read. Open it in Excel and save it as .xlsx."
_MARKUP = "this is a web page or XML, not an Excel workbook. Open it in Excel and save it as .xlsx."
_LOST_TEXT = Unusable(
    "the cell's formula can give a text, for which LibreOffice may save 0 in an .xls file. "
    "Save the workbook as .xlsx or .ods."
)


def prescan(content: bytes, sheets: Container[str] | None = None) -> dict[str, Findings]:
    """The error cells and uncalculated formulas, by sheet. Raises ValueError for a file to be refused.

    An .xlsx file is searched only in `sheets`, if they are given.
    """
    return {name: marks.unusable for name, marks in _scan(content, sheets, thorough=False)[1].items()}


def prepare(content: bytes) -> tuple[bytes, dict[str, Marks]]:
    """The file to hand to the fast reader, and each sheet's marks. Raises ValueError as `prescan` does."""
    return _scan(content, None, thorough=True)


def _scan(content: bytes, sheets: Container[str] | None, thorough: bool) -> tuple[bytes, dict[str, Marks]]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return content, _scan_xls(content, thorough)
    if not content:
        raise Refusal("the file is empty. Use an earlier copy.")
    if not content.startswith(b"PK"):
        raise Refusal(_MARKUP if content[:99].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<" else _FOREIGN)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                limit = f"{LARGEST_UNPACKED // 10**6} MB"
                remedy = "Remove sheets, or clear the formats of the empty rows below the tables."
                raise Refusal(f"unpacked, the file is above the limit of {limit}. {remedy}")
            names = archive.namelist()
            if "xl/workbook.xml" in names:
                package = Package(archive)
                marks = package.scan(sheets, percentages=thorough)
                return (thorough and package.repacked()) or content, marks
            if "content.xml" in names:
                return content, _scan_ods(archive)
    except Refusal:
        raise
    except (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, EOFError, RuntimeError, ValueError):
        raise Refusal(DAMAGED) from None
    if "encrypted-package" in names:
        raise Refusal(_ENCRYPTED)
    raise Refusal(_BINARY if "xl/workbook.bin" in names else _FOREIGN)


def _scan_ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal(_ENCRYPTED)
    found: dict[str, Marks] = {}
    for table in ElementTree.fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table"):
        prefix = table.tag.removesuffix("table")
        name, row = table.get(f"{prefix}name", ""), 0
        marks = found[name] = Marks()
        for line in table.iterfind(".//{*}table-row"):
            height, column = int(line.get(f"{prefix}number-rows-repeated", 1)), 0
            for cell in line:
                width = int(cell.get(f"{prefix}number-columns-repeated", 1))
                kinds = [value for key, value in cell.attrib.items() if key.endswith("}value-type")]
                unsaved = f"{prefix}formula" in cell.attrib and not kinds and not len(cell)
                if (kinds or unsaved) and (row + height) * (column + width) > 10_000:
                    check_extent(name, [(row + height - 1, column + width - 1)])
                if unsaved or "error" in kinds or "percentage" in kinds:
                    cells = [(row + r, column + c) for r in range(height) for c in range(width)]
                    if "error" in kinds:
                        marks.unusable |= dict.fromkeys(
                            cells, Unusable.error(cell.findtext("{*}p") or "#N/A")
                        )
                    elif unsaved:
                        marks.unusable |= dict.fromkeys(cells, UNSAVED)
                    else:
                        marks.percentages.update(cells)
                column += width
            row += height
    if not found:
        raise Refusal(_FOREIGN)
    return found


def _scan_xls(content: bytes, percentages: bool) -> dict[str, Marks]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Refusal(_ENCRYPTED)
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=percentages, ragged_rows=True
        )
    except Exception as error:  # xlrd raises many kinds for a damaged file
        if "Can't find workbook" in str(error):
            raise Refusal(_FOREIGN) from None
        raise Refusal(_ENCRYPTED if "encrypted" in str(error) else DAMAGED) from None
    formats = {key for key, code in book.format_map.items() if shows_per_cent(code.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.unusable[row, column] = Unusable.error(shown)
                elif (
                    percentages and kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles
                ):
                    marks.percentages.add((row, column))
    if book.user_name.strip() == "Calc":
        for marks, cells in zip(found.values(), zeros_for_text(content), strict=False):
            marks.unusable |= dict.fromkeys(cells, _LOST_TEXT)
    return found
