"""The columns and rows of a table with labels: which hold figures, and which are the user's remarks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from multisector.errors import Problem
from multisector.inputs import Inputs
from multisector.labels import key, nearest, not_a_year, tidy, year_span
from multisector.schema import YEARS, Parameter, Table
from multisector.selection import EVERY
from multisector.workbook import layout
from multisector.workbook.cells import Cell
from multisector.workbook.locate import Block, Findings
from multisector.workbook.prescan import Unusable
from multisector.workbook.values import looks_numeric


@dataclass(frozen=True)
class ValueColumn:
    column: int
    parameter: Parameter
    heading: Cell


class Grid:
    """A located table. `broken` says that a fault in its header makes it unreadable."""

    def __init__(self, table: Table, block: Block, inputs: Inputs, found: Findings) -> None:
        self.table, self.block, self.inputs, self.found = table, block, inputs, found
        self.sheet = block.sheet
        self.broken = False
        self.down = [table.index[n] for n in table.down]
        self._free = block.headings
        self.labels = [self._take(name, exact=False) for name in layout.label_headings(inputs.schema, table)]
        self._listed = [] if table.across is not None else self._listed_columns()
        self._find_unnamed_labels()

    def is_readable(self) -> bool:
        """Whether the header is sound, once all its columns have been looked at."""
        return self.columns is not None and not self.broken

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
        else:
            text = (
                f'table {self.table.name} has no column "{named[missing[0]]}". Add it, or mend its heading.'
            )
            self._break(self.block.used.start, text)

    def _is_member(self, heading: Cell) -> bool:
        if self.table.across is None:
            return False
        if layout.years_across(self.table):
            return key(heading) in EVERY or year_span(heading) is not None
        return key(heading) in map(key, self.inputs.sets.get(self.table.index[self.table.across], ()))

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
        return columns

    def _stray_column(self, column: int, columns: list[ValueColumn], adjoining: bool) -> None:
        heading, schema = self._free[column], self.inputs.schema
        if isinstance(heading, Unusable):
            self._break(column, heading.text)
        elif self.table.across is not None:
            name = self.table.index[self.table.across]
            if self._has_figures(column) and not adjoining:
                self.note(self.block.header, column, f'the column "{tidy(heading)}" is not read.')
            elif self._has_figures(column):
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
        """The rows with data. A row without figures is a remark, unless it has a known label."""
        cells, parameters = self.sheet.rows, self.table.parameters
        by_text = not any(p.required and not p.is_text for p in parameters)
        may_be_bare = not any(p.required for p in parameters)
        labels = [c for c in self.labels if c is not None]
        known = {key(label) for name in self.down for label in self.inputs.sets.get(name, ())}

        def is_data(row: int) -> bool:
            values = [(c.parameter, cells[row][c.column]) for c in self.columns]
            labelled = any(cells[row][c] is not None for c in labels)
            return any(
                looks_numeric(cell)
                if not p.is_text
                else cell is not None and labelled and (by_text or key(cell) in map(key, p.choices))
                for p, cell in values
            ) or (not self.table.defines and any(key(cells[row][c]) in known for c in labels))

        data = {row for row in self.block.body if is_data(row)}
        rows, adjoining, last = [], True, max(data, default=0)
        for row in self.block.body:
            label = next((c for c in labels if cells[row][c] is not None), None)
            filled = any(cells[row][c.column] is not None for c in self.columns)
            adjoining = row in data or (adjoining and label is not None)
            if label is None and row not in data:
                continue
            if row in data or (filled and row < last):
                rows.append(row)
            elif label is not None and (adjoining or row < last or filled):
                word = tidy(cells[row][label])
                misspelt = isinstance(cells[row][label], Unusable) or (filled and nearest(word, known, 0.75))
                if misspelt or (self.table.defines and may_be_bare):
                    rows.append(row)
                elif self.table.defines:
                    self.note(row, label, f'"{word}" has no figures, so it is taken for a remark.')
        return rows
