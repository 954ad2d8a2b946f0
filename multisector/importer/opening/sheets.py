"""The sheets of a workbook as pages, each read only when it is asked for."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import takewhile
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum

from multisector.importer.opening.figures import with_figures
from multisector.importer.page import Cell, Page, Rows, as_year
from multisector.importer.wording.words import plain
from multisector.support.errors import InputError, Problem
from multisector.support.labels import tidy
from multisector.workbook.opening.cells import DAMAGED, Marks, make_room, uncover
from multisector.workbook.opening.sheets import prescan


class Workbook:
    """An .xlsx, .xlsm, .xls or .ods file. Raises InputError."""

    def __init__(self, content: bytes, name: str) -> None:
        self._content, self.name = content, name
        self.page = cache(self._page)
        content, self._marks = self._scan(())
        with self._guard():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = [s.name for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]

    def _page(self, name: str) -> Page:
        content, found = (self._content, self._marks) if name in self._marks else self._scan((name,))
        marks = found.get(name, Marks())
        unusable = marks.unusable
        with self._guard():
            # The scan gives another file if it has taken stray cells out of this sheet.
            same = content is self._content
            book = self._book if same else CalamineWorkbook.from_filelike(io.BytesIO(content))
            sheet = book.get_sheet_by_name(name)
            cells = sheet.to_python(skip_empty_area=False, nrows=marks.height)
            merged = sheet.merged_cell_ranges or marks.merged
        rows: Rows = [[v if type(v) is float else _cell(v) for v in row] for row in cells]
        width = make_room(rows, unusable)
        for row, column in unusable:
            rows[row][column] = math.nan
        uncover(rows, merged)
        unknown = {(r, c): cell.text for (r, c), cell in unusable.items() if rows[r][c] is not None}
        for (top, left), (bottom, _) in merged:
            # A label that is merged downwards holds for each of its rows. A figure counts once.
            label = rows[top][left] if top < len(rows) and left < width else None
            if isinstance(label, str) or (left < 2 and as_year(label)):
                for line in rows[top : bottom + 1]:
                    line[left] = label
        notes = tuple(map(str, marks.notes(self.name, name)))
        return with_figures(Page(name, rows, unknown=unknown, notes=notes))

    def _scan(self, sheets: tuple[str, ...]) -> tuple[bytes, dict[str, Marks]]:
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


def headed(pages: Iterable[Page], wanted: Sequence[str]) -> list[str]:
    """The sheets whose lines above the figures have all of these texts: as cells, or else as words."""
    heads = {}
    for page in pages:
        above = takewhile(lambda row: sum(isinstance(cell, float) for cell in row) < 2, page.rows[:30])
        lines = [[plain(tidy(cell)) for cell in row if cell is not None] for row in above]
        heads[page.name] = [plain(page.name), *(text for line in lines if len(line) < 4 for text in line)]
    texts = [plain(text) for text in wanted]
    cells = [name for name, head in heads.items() if all(text in head for text in texts)]
    return cells or [
        name for name, head in heads.items() if all(f" {t} " in f" {' '.join(head)} " for t in texts)
    ]


def _cell(value: Any) -> Cell:
    return float(value) if type(value) is int else str(value) or None
