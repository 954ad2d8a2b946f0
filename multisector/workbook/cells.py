"""A spreadsheet file as grids of cells."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from multisector.support.errors import InputError, Problem
from multisector.support.labels import SPAN_AS_TIME, key, tidy
from multisector.support.numbers import Percentage
from multisector.workbook.addresses import address, column_letters
from multisector.workbook.marks import Marks, Unusable, make_room
from multisector.workbook.prescan import DAMAGED, prepare

LARGEST_FILE = 100_000_000
"""Bytes."""

Cell: TypeAlias = str | float | Unusable | None

_ERROR_TEXT = re.compile(r"#(REF!|DIV/0!|N/A|NAME\?|NULL!|NUM!|VALUE!|SPILL!|CALC!)")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangle of cells from A1 on. Text is never blank, and merged cells repeat their value."""

    name: str
    rows: list[list[Cell]]

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def place(self, row: int, column: int) -> str:
        return f"{self._quoted}!{address(row, column)}"

    def places(self, row: int, columns: Sequence[int]) -> list[str]:
        name, number = self._quoted, str(row + 1)
        return [f"{name}!{letters}{number}" for letters in map(column_letters, columns)]

    @cached_property
    def _quoted(self) -> str:
        return self.name if re.fullmatch(r"\w+", self.name) else f"'{self.name}'"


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
        return [_sheet(book.get_sheet_by_name(title), marks.get(title, Marks())) for title in names]
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the reading library is not an Exception
        raise InputError(Problem(name, DAMAGED)) from error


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


def is_summary(name: str, rows: Sequence[Sequence[object]]) -> bool:
    """Whether a sheet is the one that a results workbook opens on."""
    return name == "Summary" and bool(rows) and str(rows[0][0]).startswith("Results:")


def _sheet(source: Any, marks: Marks) -> Sheet:
    unusable = marks.unusable
    rows = [[None if v == "" else _cell(v) for v in row] for row in source.to_python(skip_empty_area=False)]
    width = make_room(rows, unusable)
    for (row, column), cell in unusable.items():
        rows[row][column] = cell
    for row, column in marks.percentages:
        if row < len(rows) and column < width and isinstance(number := rows[row][column], float):
            rows[row][column] = Percentage(number)
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        value = rows[top][left] if top < len(rows) and left < width else None
        # Text that is merged sideways is a title or a note, and stands once.
        for column in range(left, min(left if isinstance(value, str) else right, width - 1) + 1):
            for cells in rows[top : bottom + 1]:
                cells[column] = value
    return Sheet(source.name, rows)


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
