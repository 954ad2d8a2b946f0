"""The sheets of a workbook as pages, each read only when it is asked for."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from multisector.importer.figures import with_figures
from multisector.importer.page import Cell, Page, Rows, as_year
from multisector.support.errors import InputError, Problem
from multisector.workbook.opening.cells import DAMAGED, UnusableCells, make_room
from multisector.workbook.opening.sheets import prescan


class Workbook:
    """An .xlsx, .xlsm, .xls or .ods file. Raises InputError."""

    def __init__(self, content: bytes, name: str) -> None:
        self._content, self.name = content, name
        self.page = cache(self._page)
        self._unusable = self._scan(())
        with self._guard():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = [s.name for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]

    def _page(self, name: str) -> Page:
        unusable = self._unusable[name] if name in self._unusable else self._scan((name,)).get(name, {})
        with self._guard():
            sheet = self._book.get_sheet_by_name(name)
            cells, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges
        rows: Rows = [[v if type(v) is float else _cell(v) for v in row] for row in cells]
        width = make_room(rows, unusable)
        for row, column in unusable:
            rows[row][column] = math.nan
        for (top, left), (bottom, _) in merged or ():
            # A label that is merged downwards holds for each of its rows. A figure counts once.
            label = rows[top][left] if top < len(rows) and left < width else None
            if isinstance(label, str) or (left < 2 and as_year(label)):
                for line in rows[top : bottom + 1]:
                    line[left] = label
        return with_figures(Page(name, rows, unknown={at: cell.text for at, cell in unusable.items()}))

    def _scan(self, sheets: tuple[str, ...]) -> dict[str, UnusableCells]:
        try:
            return prescan(self._content, sheets)
        except ValueError as error:
            raise InputError(Problem(self.name, str(error))) from None

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # a panic in the reading library is not an Exception
            raise InputError(Problem(self.name, DAMAGED)) from error


def _cell(value: Any) -> Cell:
    return float(value) if type(value) is int else str(value) or None
