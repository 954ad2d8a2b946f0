"""Find each table by its title, its header by the names in it, and the rows that belong to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from multisector.errors import Problem
from multisector.labels import key, listing, nearest, tidy
from multisector.schema import RecordTable, Schema, Table
from multisector.workbook import layout
from multisector.workbook.cells import Cell, Sheet

_FARTHEST_HEADER = 40
"""Rows below the title."""


@dataclass
class Findings:
    """What the reader has met so far: faults, and things that it passed over."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class Title:
    sheet: Sheet
    row: int
    column: int
    word: str
    name: str

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)


@dataclass
class Block:
    """Where a table is: `columns` are those that it may use, `used` those that it does."""

    title: Title
    header: int
    columns: range
    used: range
    end: int

    @property
    def sheet(self) -> Sheet:
        return self.title.sheet

    @property
    def body(self) -> range:
        return range(self.header + 1, self.end)

    @property
    def headings(self) -> dict[int, Cell]:
        return {n: cell for n in self.columns if (cell := self.sheet.rows[self.header][n]) is not None}


def locate(sheets: Sequence[Sheet], schema: Schema, found: Findings) -> dict[str, Block | None]:
    """The block of every table that has a title; None where a fault has been reported instead."""
    tables = {table.name: table for table in layout.tables(schema)}
    candidates = [title for sheet in sheets for title in _titles(sheet)]
    titles = [title for title in candidates if key(title.word) == "table"]
    blocks: dict[str, Block | None] = {}
    for name, table in tables.items():
        named = [t for t in titles if t.name == name or (key(t.name) == key(name) and t.name not in tables)]
        at_home = [t for t in named if key(t.sheet.name) == key(table.sheet)]
        if len(chosen := at_home or named) > 1:
            text = f"table {name} is also at {chosen[0].place}. Delete one, or the word Table in its title."
            found.problems.append(Problem(chosen[1].place, text))
            blocks[name] = None
        elif chosen:
            blocks[name] = _block(chosen[0], table, schema, titles, found)
            text = f"this copy of table {name} is not read; the one at {chosen[0].place} is."
            found.notes += [Problem(t.place, text) for t in named if t is not chosen[0]]
    missing = [name for name in tables if name not in blocks]
    for title in candidates:
        if (title.name in tables and title in titles) or not nearest(title.word, ["table"], 0.7):
            continue
        if meant := nearest(title.name, missing, 0.5 if len(title.name) < 4 else 0.6):
            text = f'this title is not understood. Did you mean "{layout.title(tables[meant])}"?'
            found.problems.append(Problem(title.place, text))
            blocks[meant] = None
    placed = [block for block in blocks.values() if block]
    for block in placed:
        block.end = _end(block, placed, candidates)
    return blocks


def _titles(sheet: Sheet) -> list[Title]:
    return [
        Title(sheet, row, column, match[1], match[2])
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, str)
        and "ab" in cell[:8].lower()
        and (match := layout.TITLE.fullmatch(tidy(cell)))
        and (":" in cell or key(match[1]) == "table")
        and not (row and sheet.rows[row - 1][column] == cell)
    ]


def _block(
    title: Title, table: Table | RecordTable, schema: Schema, titles: Sequence[Title], found: Findings
) -> Block | None:
    """The header is the first row under the title that holds a name which the table expects there."""
    sheet = title.sheet
    others = [t for t in titles if t.sheet is sheet and t is not title]
    if isinstance(table, RecordTable):
        names = [column.name for column in table.columns]
    elif not table.index:
        names = list(layout.SETTINGS_HEADINGS[:2])
    else:
        names = layout.label_headings(schema, table)
        names += [p.symbol for p in table.parameters] if table.across is None else []
    wanted = set(map(key, names)) - (set() if isinstance(table, RecordTable) else {"unit", "source"})
    for row in range(title.row + 1, min(title.row + _FARTHEST_HEADER, len(sheet.rows))):
        if any(t.row == row and t.column == title.column for t in others):
            break
        cells = sheet.rows[row]
        columns = _own_columns(cells, title, others)
        filled = [n for n in columns if cells[n] is not None]
        hits = [n for n in filled if key(cells[n]) in wanted]
        if isinstance(table, Table) and table.across is not None:
            # A matrix may have an empty corner: its header is then the first row filled side by side.
            hits = hits or [n for n in filled if n - 1 in filled or _heads_a_column(sheet, row, n)]
        elif len(hits) < min(2, len(wanted)) and not any(cells[n] in names[-1:] for n in hits):
            continue
        if hits and not (row + 1 < len(sheet.rows) and sheet.rows[row + 1][hits[0]] == cells[hits[0]]):
            first, last = hits[0], hits[-1]
            while first - 1 in filled:
                first -= 1
            while last + 1 in filled:
                last += 1
            return Block(title, row, columns, range(min(first, title.column), last + 1), len(sheet.rows))
    text = f"table {table.name} has no header. Put a row under this title that names {listing(names)}."
    found.problems.append(Problem(title.place, text))
    return None


def _heads_a_column(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a cell stands to the right of an empty corner, above a number."""
    below = sheet.rows[row + 1][column] if row + 1 < len(sheet.rows) else None
    return column > 0 and isinstance(below, float)


def _own_columns(cells: Sequence[Cell], title: Title, others: Sequence[Title]) -> range:
    """The whole row, unless an empty cell parts it from a table that stands beside this one."""
    right = [t.column for t in others if t.column > title.column + 1 and cells[t.column - 1] is None]
    parted = any(t.column < title.column for t in others) and cells[title.column - 1] is None
    return range(title.column if parted else 0, min(right, default=len(cells)))


def _end(block: Block, blocks: Sequence[Block], titles: Sequence[Title]) -> int:
    """The row of the next title that stands in the table's way."""
    spans = {id(other.title): other.used for other in blocks}
    return min(
        (
            title.row
            for title in titles
            if title.sheet is block.sheet and title.row > block.header
            for span in [spans.get(id(title), range(title.column, title.column + 1))]
            if span.start < block.used.stop and block.used.start < span.stop
            if nearest(title.word, ["table"], 0.7)
        ),
        default=block.end,
    )
