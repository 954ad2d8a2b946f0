"""The satellite sheet: a row per sector, a column per figure that an input-output table lacks."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from multisector.accounts.classification import Activities
from multisector.inputs import Inputs
from multisector.inputs.schema import SOURCE_KINDS
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, tidy, unknown
from multisector.support.numbers import parse_number
from multisector.workbook.opening.cells import Cell, Sheet, Unusable
from multisector.workbook.opening.sheets import read_bytes, read_sheets, warn_of

LABELS = ("code", "sector", "name")
"""The headers of the columns that say which sector a row is."""
MEANING, SOURCE = "meaning", "source"
"""The labels of the two rows that are no sector."""
_REMARKS = re.compile(r"(remark|note|comment)s?")
"""The headers of columns that are for the user's own words."""
_HOW = (
    "Fill in the columns that you have figures for, for every sector. A column left empty gets its default. "
    'In the row source, write "data: whose they are" or "assumption: why".'
)


@dataclass(frozen=True)
class Form:
    """The columns that a model's `calibrate` takes. Each model has a `FORM` in calibration/form.py."""

    columns: Mapping[str, str]
    """By name: the meaning and unit, in which `{money}` is the table's unit."""
    choices: Mapping[str, Sequence[str]]
    """The words that each column of roles may hold."""
    propose: Callable[[Activities], Mapping[str, pd.Series]] | None = None
    """Those columns, from what the sectors do."""
    other_rows: Sequence[str] = ()
    """Rows for emissions that no sector causes."""
    emissions: Sequence[str] = ()
    """The columns that those rows may have."""
    finish: Callable[[Inputs], Inputs] | None = None
    """What a first workbook needs besides calibration."""
    without_imports: str = ""
    """What it means for the results if the table has no matrix of imports."""
    alike: Sequence[Sequence[str]] = ()
    """Groups of a table's final uses, or of its costs, that the model does not tell apart."""


def template(form: Form, codes: Mapping[str, str], roles: Mapping[str, pd.Series], money: str) -> bytes:
    """A workbook to fill in, with `roles` in it. `codes` has every sector, with "" where it has none."""
    from multisector.workbook.writing.styles import RULED, Book

    book = Book("Satellite")
    sheet, label = book.sheet("Satellite"), book.style("label")
    sheet.write_string(0, 0, _HOW, book.style("remark"))
    sheet.write_row(2, 0, [*LABELS[:2], *form.columns], book.style("header"))
    meanings = [text.format(money=money) for text in form.columns.values()]
    sheet.write_row(3, 0, [None, MEANING, *meanings], book.style("remark", text_wrap=True))
    sheet.set_row(3, 62)
    rows = {SOURCE: "", **codes} | {row: "" for row in form.other_rows if row not in codes}
    for row, (sector, code) in enumerate(rows.items(), 4):
        sheet.write_row(row, 0, [code, sector], label)
        cells = [roles[name].get(sector) if name in roles else None for name in form.columns]
        sheet.write_row(row, 2, cells, book.style(**RULED))
    for column, name in enumerate(form.columns, 2):
        if name in form.choices:
            rule = {"validate": "list", "source": list(form.choices[name])}
            sheet.data_validation(5, column, 4 + len(codes), column, rule)
    sheet.set_column(0, 0, 12)
    sheet.set_column(1, 1, min(60, max(map(len, rows)) + 2))
    sheet.set_column(2, 1 + len(form.columns), 19)
    sheet.freeze_panes(4, 2)
    return book.content()


def read_satellite(
    path: Path, form: Form, codes: Mapping[str, str], but: Collection[int] = ()
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The filled columns, `but` for some, by sector, and their sources. Raises InputError."""
    reader = _Reader(path, form, codes, but)
    values, sources = {}, {}
    for name in reader.columns:
        if by_sector := reader.values(name):
            values[name] = by_sector
            if source := reader.source(name):
                sources[name] = source
    if reader.problems:
        raise InputError(reader.problems)
    others = [row for row in form.other_rows if row not in codes and any(row in v for v in values.values())]
    return pd.DataFrame(values, index=[*codes, *others]), sources


class _Reader:
    """A satellite's sheet, with its `columns` and `rows` by name. Faults gather in `problems`."""

    def __init__(self, path: Path, form: Form, codes: Mapping[str, str], but: Collection[int]) -> None:
        self.file, self.form, self.codes = path.name, form, codes
        self.sheet, self.top = find_sheet(path)
        self.problems: list[Problem] = []
        self.labels = [c for c, cell in enumerate(self.sheet.rows[self.top]) if key(cell) in LABELS]
        self.columns = self._find_columns(but)
        self.rows = self._find_rows()
        if missing := [sector for sector in codes if sector not in self.rows]:
            self.problems.append(Problem(self.file, f"it lacks {listing(missing)}. Give every sector a row."))

    def _fault(self, row: int, column: int, text: str) -> None:
        self.problems.append(Problem(f"{self.file}, {self.sheet.place(row, column)}", text))

    def _find_columns(self, but: Collection[int]) -> dict[str, int]:
        known, columns = {key(name): name for name in self.form.columns}, dict[str, int]()
        for c, cell in enumerate(self.sheet.rows[self.top]):
            if c in but:
                continue
            if name := known.get(key(cell)):
                if columns.setdefault(name, c) != c:
                    self._fault(self.top, c, f'"{cell}" appears more than once. Keep one.')
            elif cell is not None and c not in self.labels:
                self._fault(self.top, c, unknown("column", cell, self.form.columns))
            elif cell is None and any(row[c] is not None for row in self.sheet.rows[self.top :]):
                self._fault(self.top, c, "this column has no name. Name it, or delete it.")
        return columns

    def _find_rows(self) -> dict[str, int]:
        rows: dict[str, int] = {}
        names = {**dict.fromkeys((MEANING, SOURCE, *self.form.other_rows), ""), **self.codes}
        for r, cells in enumerate(self.sheet.rows[self.top + 1 :], self.top + 1):
            if any(cell is not None for cell in cells):
                try:
                    sector = named_sector([cells[c] for c in self.labels if cells[c] is not None], names)
                    if rows.setdefault(sector, r) != r:
                        raise ValueError(f'"{sector}" is also in row {rows[sector] + 1}. Keep one.')
                except ValueError as error:
                    self._fault(r, self.labels[0], str(error))
        return rows

    def values(self, name: str) -> dict[str, str | float]:
        """The filled cells of a column, by sector; NaN after a fault."""
        c, rows = self.columns[name], self.rows
        cells = {s: self.sheet.rows[r][c] for s, r in rows.items() if s not in (MEANING, SOURCE)}
        filled = {sector: cell for sector, cell in cells.items() if cell is not None}
        if filled and (blank := [s for s in self.codes if s in rows and s not in filled]):
            self._fault(rows[blank[0]], c, f"{name} is blank for {listing(blank)}. Fill in all or none.")
        values: dict[str, str | float] = dict.fromkeys(filled, math.nan)
        for sector, cell in filled.items():
            try:
                values[sector] = cell_value(cell, name, self.form.choices.get(name))
                if sector not in self.codes and name not in self.form.emissions:
                    raise ValueError(f"the row {sector} can have only emissions. Leave its {name} blank.")
            except ValueError as error:
                self._fault(rows[sector], c, str(error))
        return values

    def source(self, name: str) -> str:
        """What the row of sources says of a column, if anything."""
        if SOURCE not in self.rows:
            return ""
        row, column = self.rows[SOURCE], self.columns[name]
        text = tidy(self.sheet.rows[row][column])
        source = text[:1].lower() + text[1:]
        if source and not source.startswith(SOURCE_KINDS):
            self._fault(row, column, 'a source begins with "data:" or "assumption:". Say which it is.')
        return source


def find_sheet(path: Path) -> tuple[Sheet, int]:
    """The one sheet that has a header row, with any column of remarks emptied, and that row."""
    content = read_bytes(path)
    sheets = [_csv(content, path)] if path.suffix.lower() == ".csv" else read_sheets(content, path.name)
    warn_of(sheets)
    found = []
    for sheet in sheets:
        tops = (r for r, cells in enumerate(sheet.rows) if any(key(cell) in LABELS for cell in cells))
        if (top := next(tops, None)) is not None:
            found.append((sheet, top))
    if len(found) == 1:
        sheet, top = found[0]
        unread = {c for c, cell in enumerate(sheet.rows[top]) if _REMARKS.fullmatch(key(cell))}
        rows = [[None if c in unread else cell for c, cell in enumerate(row)] for row in sheet.rows]
        return replace(sheet, rows=rows), top
    text = "no column is headed code or sector. Add that header, or start from --write-satellite."
    if found:
        text = f"the sheets {listing(sheet.name for sheet, _ in found)} each have a satellite. Keep one."
    raise InputError(Problem(path.name, text))


def _csv(content: bytes, path: Path) -> Sheet:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error:
        raise InputError(Problem(path.name, "it cannot be read as CSV. Save it as .xlsx.")) from None
    width = max(map(len, lines), default=0)
    return Sheet(path.stem, [[tidy(x) or None for x in line + [""] * (width - len(line))] for line in lines])


def named_sector(labels: Sequence[Cell], codes: Mapping[str, str]) -> str:
    """The sector that a row's labels all stand for. Raises ValueError."""
    if not labels:
        raise ValueError("this row names no sector. Give its code or name, or delete it.")
    found = set(codes)
    for label in labels:
        # Excel turns the code 01 into the number 1.
        code = key(label).lstrip("0")
        same = {s for s, c in codes.items() if key(label) == key(s) or (c and code == key(c).lstrip("0"))}
        if not same:
            raise ValueError(unknown("sector", label, [*codes, *filter(None, codes.values())]))
        found &= same
    if len(found) != 1:
        named = " and ".join(f'"{tidy(label)}"' for label in labels)
        raise ValueError(f"no single sector goes by {named}. Correct the code or the name.")
    return found.pop()


def cell_value(cell: Cell, name: str, choices: Sequence[str] | None) -> str | float:
    if isinstance(cell, Unusable):
        raise ValueError(cell.text)
    if choices is None:
        return cell if isinstance(cell, float) else parse_number(str(cell))
    if key(cell) not in choices:
        raise ValueError(unknown(f"choice for {name}", cell, choices))
    return key(cell)
