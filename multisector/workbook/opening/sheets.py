"""Open a spreadsheet file as sheets of cells.

The fast reader, calamine, gives the values. A scan comes first, for what calamine cannot tell: files that it
must not open, and cells that are not what they seem.
"""

from __future__ import annotations

import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Container, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from multisector.support.errors import InputError, InputWarning, Problem
from multisector.support.labels import SPAN_AS_TIME, key, tidy
from multisector.support.numbers import Percentage
from multisector.workbook.opening.cells import (
    DAMAGED,
    ENCRYPTED,
    FOREIGN,
    Cell,
    Marks,
    Refusal,
    Sheet,
    Unusable,
    make_room,
    uncover,
)
from multisector.workbook.opening.ods import scan_ods
from multisector.workbook.opening.xls import scan_xls
from multisector.workbook.opening.xlsx import Package

LARGEST_FILE = 100_000_000
"""Bytes."""

LARGEST_UNPACKED = 1_000_000_000
"""Bytes."""
_BINARY = "this is a binary workbook (.xlsb), which is not read. Open it in Excel and save it as .xlsx."
_MARKUP = "this is a web page or XML, not an Excel workbook. Open it in Excel and save it as .xlsx."

_ERROR_TEXT = re.compile(r"#(REF!|DIV/0!|N/A|NAME\?|NULL!|NUM!|VALUE!|SPILL!|CALC!)")


def read_bytes(path: Path) -> bytes:
    """The content of an input file. Raises InputError."""
    try:
        if path.is_dir():
            text = "this is a folder. Name the file."
        elif path.name.startswith("~$"):
            text = f"this is the lock file that Excel keeps beside an open workbook. Name {path.name[2:]}."
        elif not path.is_file():
            text = f"there is no such file. {_missing_file_remedy(path)}"
        elif path.stat().st_size > LARGEST_FILE:
            text = f"the file is above the limit of {LARGEST_FILE // 10**6} MB. Remove sheets it can spare."
        else:
            return path.read_bytes()
    except OSError as error:
        text = f"it cannot be read ({error.strerror or error}). Close it in other programs, or copy it."
    raise InputError(Problem(str(path), text))


def _missing_file_remedy(path: Path) -> str:
    """Windows hides a file's ending, so people leave it out."""
    for suffix in (".xlsx", ".xlsm", ".xls", ".ods", ".csv"):
        if (whole := Path(f"{path}{suffix}")).is_file():
            return f'Did you mean "{whole}"? Type the name with its ending.'
    return "Check the name and the folder; put a name with spaces in quotes."


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    """Every worksheet of an .xlsx, .xlsm, .xls or .ods file. Raises InputError."""
    try:
        content, marks = prepare(content)
    except ValueError as error:
        raise InputError(Problem(name, str(error))) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return [_sheet(book.get_sheet_by_name(title), marks.get(title, Marks()), name) for title in names]
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the reading library is not an Exception
        raise InputError(Problem(name, DAMAGED)) from error


def warn_of(sheets: Sequence[Sheet]) -> None:
    """Give the notes of these sheets as InputWarnings."""
    for note in dict.fromkeys(note for sheet in sheets for note in sheet.notes):
        warnings.warn(str(note), InputWarning, stacklevel=2)


def holds_results(path: Path) -> bool:
    """Whether a file is a results workbook, and not inputs with a summary pasted in."""
    try:
        with CalamineWorkbook.from_path(path) as book:
            first = book.get_sheet_by_index(0)
            if not is_summary(first.name, first.to_python(skip_empty_area=False, nrows=1)):
                return False
            abouts = (book.get_sheet_by_name(name) for name in book.sheet_names if key(name) == "about")
            cells = (cell for sheet in abouts for row in sheet.to_python() for cell in row)
            return not any(key(cell).startswith("format version") for cell in cells)
    except (CalamineError, OSError):
        return False


def about_sheets(path: Path) -> list[Sheet]:
    """A quick look at a file's sheet About, if it is a workbook and has one."""
    try:
        content, _ = prescan(read_bytes(path), ())
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        named = (name for name in book.sheet_names if key(name) == "about")
        return [_sheet(book.get_sheet_by_name(name), Marks(), path.name) for name in named]
    except (CalamineError, ValueError):
        return []


def is_summary(name: str, rows: Sequence[Sequence[object]]) -> bool:
    """Whether a sheet is the one that a results workbook opens on."""
    return name == "Summary" and bool(rows) and str(rows[0][0]).startswith("Results:")


def prescan(content: bytes, sheets: Container[str] | None = None) -> tuple[bytes, dict[str, Marks]]:
    """As `prepare`, but without percentages. An .xlsx file is searched only in `sheets`, if given."""
    return _scan(content, sheets, thorough=False)


def prepare(content: bytes) -> tuple[bytes, dict[str, Marks]]:
    """The file to hand to the fast reader, and each sheet's marks. Raises ValueError to refuse the file."""
    return _scan(content, None, thorough=True)


def _scan(content: bytes, sheets: Container[str] | None, thorough: bool) -> tuple[bytes, dict[str, Marks]]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return content, scan_xls(content, thorough)
    if not content:
        raise Refusal("the file is empty. Use an earlier copy.")
    if not content.startswith(b"PK"):
        raise Refusal(_MARKUP if content[:99].lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<" else FOREIGN)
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
                anew = thorough or any(own.strays for own in marks.values())
                return (anew and package.repacked()) or content, marks
            if "content.xml" in names:
                repacked, marks = scan_ods(archive)
                return repacked or content, marks
    except Refusal:
        raise
    except (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, EOFError, RuntimeError, ValueError):
        raise Refusal(DAMAGED) from None
    if "encrypted-package" in names:
        raise Refusal(ENCRYPTED)
    raise Refusal(_BINARY if "xl/workbook.bin" in names else FOREIGN)


def _sheet(source: Any, marks: Marks, file: str) -> Sheet:
    unusable = marks.unusable
    values = source.to_python(skip_empty_area=False, nrows=marks.height)
    rows = [[None if v == "" else _cell(v) for v in row] for row in values]
    width = make_room(rows, unusable)
    for (row, column), cell in unusable.items():
        rows[row][column] = cell
    for row, column in marks.percentages:
        if row < len(rows) and column < width and isinstance(number := rows[row][column], float):
            rows[row][column] = Percentage(number)
    merged = source.merged_cell_ranges or marks.merged
    uncover(rows, merged)
    for (top, left), (bottom, right) in merged:
        value = rows[top][left] if top < len(rows) and left < width else None
        # Text that is merged sideways is a title or a note, and stands once.
        for column in range(left, min(left if isinstance(value, str) else right, width - 1) + 1):
            for cells in rows[top : bottom + 1]:
                cells[column] = value
    return Sheet(source.name, rows, marks.notes(file, source.name))


def _cell(value: object) -> Cell:
    if type(value) is float and math.isfinite(value):  # by far the most usual
        return value
    if isinstance(value, str):
        if _ERROR_TEXT.fullmatch(value.strip()):
            return Unusable.error(value.strip())
        return value if tidy(value) else None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else Unusable.error("#NUM!")
    if isinstance(value, timedelta) and value > timedelta(hours=1000):  # 2015 hours and 2020 minutes
        return Unusable(SPAN_AS_TIME)
    return Unusable(
        f"the cell holds a date or a time ({value}). Give it the format General, or Text for a label, "
        "and type the value again."
    )
