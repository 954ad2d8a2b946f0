"""The columns and rows of a table with labels: which hold data, and which the user's remarks and totals."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from multisector.inputs import Inputs
from multisector.inputs.changes import NONE
from multisector.inputs.schema import YEARS, Parameter, Table
from multisector.inputs.selection import EVERY
from multisector.support.errors import Problem
from multisector.support.labels import key, nearest, not_a_year, positions, tidy, year_span
from multisector.workbook import layout
from multisector.workbook.opening.cells import Cell, Unusable
from multisector.workbook.reading.locate import Block, Findings
from multisector.workbook.reading.values import looks_numeric, names_a_total, opens_a_remark


@dataclass(frozen=True)
class ValueColumn:
    column: int
    parameter: Parameter
    heading: Cell


class Grid:
    """A located table. `broken` says that a fault in its header makes it unreadable."""

    def __init__(
        self, table: Table, block: Block, inputs: Inputs, found: Findings, others: Sequence[Block]
    ) -> None:
        self.table, self.block, self.inputs, self.found = table, block, inputs, found
        self.sheet = block.sheet
        self.broken = False
        self._others = [other for other in others if other is not block]
        self._positions: dict[str, dict[str, int]] = {}
        self.down = [table.index[n] for n in table.down]
        self._free = block.headings
        self.labels = [self._take(name, exact=False) for name in layout.label_headings(inputs.schema, table)]
        self._listed = [] if table.across is not None else self._listed_columns()
        self._find_unnamed_labels()

    def is_readable(self) -> bool:
        """Whether the header is sound, once all its columns have been looked at."""
        return self.columns is not None and not self.broken

    def positions(self, name: str) -> dict[str, int]:
        """The position of each member of a set, by its key; empty while the set is not known."""
        if not self._positions.get(name):
            self._positions[name] = positions(self.inputs.sets.get(name, ()))
        return self._positions[name]

    def fault(self, row: int, column: int, text: str) -> None:
        self.found.problems.append(Problem(self.sheet.place(row, column), text))

    def note(self, row: int, column: int, text: str) -> None:
        self.found.notes.append(Problem(self.sheet.place(row, column), text))

    def _break(self, column: int, text: str) -> None:
        self.fault(self.block.header, column, text)
        self.broken = True

    def _take(self, name: str, exact: bool) -> int | None:
        for column, heading in self._free.items():
            if tidy(heading) == name or (not exact and key(heading) == key(name)):
                del self._free[column]
                return column
        return None

    def _listed_columns(self) -> list[ValueColumn]:
        taken = [(self._take(p.symbol, exact=True), p) for p in self.table.parameters]
        return [ValueColumn(column, p, p.symbol) for column, p in taken if column is not None]

    def _has_content(self, column: int) -> bool:
        return any(self.sheet.rows[row][column] is not None for row in self.block.body)

    def _has_figures(self, column: int) -> bool:
        return any(looks_numeric(self.sheet.rows[row][column]) for row in self.block.body)

    def _has_none(self, column: int) -> bool:
        return any(key(self.sheet.rows[row][column]) == NONE for row in self.block.body)

    def _find_unnamed_labels(self) -> None:
        """Labels under an empty corner are the filled columns nearest to the left of the header."""
        headings = self.block.headings
        named = layout.label_headings(self.inputs.schema, self.table)
        for n in (n for n, column in enumerate(self.labels) if column is None):
            meant = [c for c, heading in self._free.items() if nearest(heading, [named[n]], 0.75)]
            if meant and not self._is_member(self._free[meant[0]]):
                self._break(meant[0], f'this heading is not understood. Did you mean "{named[n]}"?')
                del self._free[meant[0]]
                self.labels[n] = meant[0]
        first = min([c.column for c in self._listed] or self._free or [self.block.used.stop])
        corner = [c for c in range(self.block.columns.start, first) if c not in headings]
        corner = [c for c in corner if self._has_content(c)]
        missing = [n for n, column in enumerate(self.labels) if column is None]
        if len(corner) < len(missing):  # a table without a column of years holds in all years
            missing = [n for n in missing if self.down[n] != YEARS or len(self.down) == 1]
        if len(corner) >= len(missing):
            for n, column in zip(missing, corner[len(corner) - len(missing) :], strict=True):
                self.labels[n] = column
        elif any(map(self._has_content, self.block.used)):
            text = (
                f'table {self.table.name} has no column "{named[missing[0]]}". Add it, or mend its heading.'
            )
            self._break(self.block.used.start, text)

    def _is_member(self, heading: Cell) -> bool:
        if self.table.across is None:
            return False
        if layout.years_across(self.table):
            return key(heading) in EVERY or year_span(heading) is not None
        return key(heading) in self.positions(self.table.index[self.table.across])

    @cached_property
    def columns(self) -> list[ValueColumn]:
        """The columns with values. Any other column that may have been meant as one is reported."""
        columns = self._listed
        if self.table.across is not None:
            headings = {n: heading for n, heading in self._free.items() if self._is_member(heading)}
            columns = [ValueColumn(n, self.table.parameters[0], heading) for n, heading in headings.items()]
        known = [c.column for c in columns] + [c for c in self.labels if c is not None]
        for column in self.block.columns:
            inside = min(known, default=0) < column < max(known, default=0)
            if column in known:
                continue
            if column in self._free:
                self._stray_column(column, columns, inside or column in self.block.used)
            elif inside and self._has_figures(column):
                self._break(column, "this column has figures but no heading. Give it one, or delete it.")
            elif (column - 1 in known or column + 1 in known) and self._has_figures(column):
                self.note(self.block.header, column, "this column has no heading and is not read.")
        return columns

    def _stray_column(self, column: int, columns: list[ValueColumn], adjoining: bool) -> None:
        heading, schema = self._free[column], self.inputs.schema
        if isinstance(heading, Unusable):
            self._break(column, heading.text)
        elif self.table.across is not None:
            name = self.table.index[self.table.across]
            if self._has_figures(column) and names_a_total(heading, self.positions(name)):
                self.note(
                    self.block.header, column, f'"{tidy(heading)}" is taken for a total and is not read.'
                )
            elif self._has_figures(column) and not adjoining:
                self.note(self.block.header, column, f'the column "{tidy(heading)}" is not read.')
            elif self._has_figures(column) or self._has_none(column):
                remedy = not_a_year(heading, layout.ALL_YEARS)
                self._break(column, remedy if name == YEARS else self.inputs.not_a_member(name, heading))
        else:
            present = [c.parameter.symbol for c in columns]
            absent = [p.symbol for p in self.table.parameters if p.symbol not in present]
            if (word := tidy(heading)) in present:
                self._break(column, f"there are two columns {word}. Delete or rename one.")
            elif word in schema.parameters and word not in absent and adjoining:
                home = schema.table_of[word]
                self._break(column, f"{word} belongs in table {home.name} on sheet {home.sheet}. Move it.")
            elif meant := nearest(word, absent):
                self._break(column, f'no parameter is called "{word}". Did you mean "{meant}"?')
            elif self._has_figures(column):
                self.note(self.block.header, column, f'the column "{word}" is not read.')

    @cached_property
    def rows(self) -> list[int]:
        """The rows with data."""
        return _Body(self, lambda label: key(label) in self._used_elsewhere).rows()

    @cached_property
    def _used_elsewhere(self) -> set[str]:
        """What may be a label in the other tables. A text that is alone in its row may be a note."""
        words: set[str] = set()
        for block in self._others:
            for row in (block.header, *block.body):
                cells = [cell for n in block.used if (cell := block.sheet.rows[row][n]) is not None]
                if row == block.header or (len(cells) > 1 and not opens_a_remark(cells[0])):
                    words.update(key(cell) for cell in cells if isinstance(cell, str))
        return words - set(map(key, self.block.headings.values()))


class _Body:
    """`used_elsewhere` tells whether another table holds a label."""

    def __init__(self, grid: Grid, used_elsewhere: Callable[[Cell], bool]) -> None:
        self.grid, self.cells, self.used_elsewhere = grid, grid.sheet.rows, used_elsewhere
        self.defines = grid.table.defines
        self.labels = {c: name for c, name in zip(grid.labels, grid.down, strict=True) if c is not None}
        self.known = {label for name in grid.down for label in grid.positions(name)}
        self.by_text = not any(p.required and not p.is_text for p in grid.table.parameters)
        self.may_be_bare = not any(p.required for p in grid.table.parameters)

    def rows(self) -> list[int]:
        """The rows with data."""
        rows = self._without_remarks()
        kept: list[int] = []
        totals = [row for row in rows if self._total_column(row) is not None]
        parts = [row for row in rows if row not in totals]
        for row in rows:
            if not self._is_total(row, parts, kept):
                kept.append(row)
        return kept

    def _values(self, row: int) -> list[Cell]:
        return [self.cells[row][c.column] for c in self.grid.columns]

    def _label_column(self, row: int) -> int | None:
        return next((c for c in self.labels if self.cells[row][c] is not None), None)

    def _is_data(self, row: int) -> bool:
        cells, label = self.cells[row], self._label_column(row)
        values = [(c.parameter, cells[c.column]) for c in self.grid.columns if cells[c.column] is not None]
        if any(not p.is_text and (looks_numeric(cell) or key(cell) == NONE) for p, cell in values):
            return True
        if label is None:
            return False
        if self.defines and self.may_be_bare and self.used_elsewhere(cells[label]):
            return True
        by_text = self.by_text and not opens_a_remark(cells[label])
        if any(p.is_text and (by_text or key(cell) in map(key, p.choices)) for p, cell in values):
            return True
        years = [cells[c] for c, name in self.labels.items() if name == YEARS and cells[c] is not None]
        if values and any(key(cell) in EVERY or year_span(cell) for cell in years):
            return True
        return not self.defines and any(key(cells[c]) in self.known for c in self.labels)

    def _without_remarks(self) -> list[int]:
        """A row without figures is a remark, unless it has a known label."""
        data = {row for row in self.grid.block.body if self._is_data(row)}
        rows, adjoining, last = [], True, max(data, default=0)
        for row in self.grid.block.body:
            if row in data:
                rows.append(row)
                adjoining = True
                continue
            label = self._label_column(row)
            adjoining = adjoining and label is not None
            if label is None:
                continue
            cell, filled = self.cells[row][label], any(cell is not None for cell in self._values(row))
            among, remark = adjoining or row < last or filled, opens_a_remark(cell)
            misspelt = isinstance(cell, Unusable) or (filled and nearest(cell, self.known, 0.75))
            new = self.defines and self.may_be_bare and not remark
            if (filled and row < last and not remark) or (among and (misspelt or new)):
                rows.append(row)
            elif self.defines and (among or (new and len(tidy(cell).split()) < 3)):
                self.grid.note(row, label, f'"{tidy(cell)}" has no figures, so it is taken for a remark.')
        return rows

    def _total_column(self, row: int) -> int | None:
        """Where a row is called a total by a word that is not one of the workbook's labels."""
        cells, positions = self.cells[row], self.grid.positions
        named = (c for c, name in self.labels.items() if names_a_total(cells[c], positions(name)))
        return next(named, None)

    def _is_total(self, row: int, parts: list[int], above: list[int]) -> bool:
        """Whether to pass a row over as a total, which is said. So is a kept row that may be one."""
        column, values = self._total_column(row), self._values(row)
        if self._label_column(row) is None:
            agree, differ = _count_sums(values, [self._values(n) for n in above], terms=2)
            if agree and not differ:
                self.grid.note(row, min(self.labels, default=0), "this row of sums is not read.")
            return bool(agree and not differ)
        if column is None:
            if self.defines and row == parts[-1]:
                agree, differ = _count_sums(values, [self._values(n) for n in above], terms=2)
                if agree > 1 and not differ:
                    self._note_possible_total(row, next(iter(self.labels)))
            return False
        word = tidy(self.cells[row][column])
        text = f'"{word}" is taken for a total and is not read.'
        if self.labels[column] in self.defines:
            if not parts:
                return False
            # A role or a kind is what a member has and a total has not.
            described = any(isinstance(cell, str) and not looks_numeric(cell) for cell in values)
            terms = 2 if described or " " in word else 1
            agree, differ = _count_sums(values, [self._values(n) for n in parts], terms)
            if described or not agree or agree < differ:
                if not described or agree > differ:
                    self._note_possible_total(row, column)
                return False
            text += " If it is not a total, rename it."
        self.grid.note(row, column, text)
        return True

    def _note_possible_total(self, row: int, column: int) -> None:
        noun = self.grid.inputs.schema.index_sets[self.labels[column]].noun
        text = f'"{tidy(self.cells[row][column])}" is read as one more {noun}. If it is a total, delete it.'
        self.grid.note(row, column, text)


def _count_sums(row: Sequence[Cell], others: Sequence[Sequence[Cell]], terms: int) -> tuple[int, int]:
    """How many figures of a row are sums of at least `terms` figures in `others`, and how many are no sums.

    A 0 is no evidence for a sum, and counts neither way.
    """
    agree = differ = 0
    for n, figure in enumerate(row):
        if isinstance(figure, float) and figure:
            parts = [part for other in others if isinstance(part := other[n], float) and part]
            if math.isclose(sum(parts), figure, rel_tol=1e-9):
                agree += len(parts) >= terms
            else:
                differ += 1
    return agree, differ
