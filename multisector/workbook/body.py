"""The rows of a table with labels: which hold data, and which are the user's remarks and totals."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from multisector.inputs.changes import NONE
from multisector.inputs.schema import YEARS
from multisector.inputs.selection import EVERY
from multisector.support.labels import key, nearest, tidy, year_span
from multisector.workbook.cells import Cell
from multisector.workbook.prescan import Unusable
from multisector.workbook.remarks import names_a_total, opens_a_remark, sums
from multisector.workbook.values import looks_numeric

if TYPE_CHECKING:
    from multisector.workbook.grid import Grid


class Body:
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
        """Whether to pass a row over as a total, which is said. So is a doubt about a row that is kept."""
        column, values = self._total_column(row), self._values(row)
        if self._label_column(row) is None:
            agree, differ = sums(values, [self._values(n) for n in above], terms=2)
            if agree and not differ:
                self.grid.note(row, min(self.labels, default=0), "this row of sums is not read.")
            return bool(agree and not differ)
        if column is None:
            if self.defines and row == parts[-1]:
                agree, differ = sums(values, [self._values(n) for n in above], terms=2)
                if agree > 1 and not differ:
                    self._doubt(row, next(iter(self.labels)))
            return False
        word = tidy(self.cells[row][column])
        text = f'"{word}" is taken for a total and is not read.'
        if self.labels[column] in self.defines:
            if not parts:
                return False
            # A role or a kind is what a member has and a total has not.
            described = any(isinstance(cell, str) and not looks_numeric(cell) for cell in values)
            terms = 2 if described or " " in word else 1
            agree, differ = sums(values, [self._values(n) for n in parts], terms)
            if described or not agree or agree < differ:
                if not described or agree > differ:
                    self._doubt(row, column)
                return False
            text += " If it is not a total, rename it."
        self.grid.note(row, column, text)
        return True

    def _doubt(self, row: int, column: int) -> None:
        noun = self.grid.inputs.schema.index_sets[self.labels[column]].noun
        text = f'"{tidy(self.cells[row][column])}" is read as one more {noun}. If it is a total, delete it.'
        self.grid.note(row, column, text)
