"""The columns of a table with labels: which hold figures, and which are the user's remarks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from multisector.inputs import Inputs
from multisector.inputs.changes import NONE
from multisector.inputs.schema import YEARS, Parameter, Table
from multisector.inputs.selection import EVERY
from multisector.support.errors import Problem
from multisector.support.labels import key, nearest, not_a_year, positions, tidy, year_span
from multisector.workbook import layout
from multisector.workbook.body import Body
from multisector.workbook.cells import Cell
from multisector.workbook.locate import Block, Findings
from multisector.workbook.prescan import Unusable
from multisector.workbook.remarks import names_a_total, opens_a_remark
from multisector.workbook.values import looks_numeric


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
        return Body(self, lambda label: key(label) in self._used_elsewhere).rows()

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
