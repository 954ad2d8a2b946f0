"""From the cells of a table with labels to the arrays of its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import NoneType
from typing import Any

import numpy as np

from multisector.inputs import Array, Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.paths import Growth, YearPath
from multisector.inputs.schema import YEARS, Parameter
from multisector.inputs.selection import EVERY
from multisector.support.errors import Problem
from multisector.support.labels import key, listing, not_a_year, tidy, year_runs, year_span
from multisector.workbook.layout import ALL_YEARS
from multisector.workbook.opening.cells import Cell, Unusable
from multisector.workbook.reading.grid import Grid
from multisector.workbook.reading.values import value_of

UNSET, BLANK, ALL, SPAN, YEAR = range(5)
"""How closely a cell aims at an element. The closer cell decides."""


@dataclass(frozen=True)
class _Target:
    """The elements along one index that a label stands for."""

    at: int | slice
    rank: int = ALL


def read_labels(grid: Grid, position: int) -> tuple[str, ...]:
    """The labels in one label column of the table that defines them, in the user's order and spelling."""
    column = grid.labels[position]
    labels: dict[str, str] = {}
    for row in grid.rows if column is not None else ():
        cell = grid.sheet.rows[row][column or 0]
        if isinstance(cell, str | float):
            labels.setdefault(key(cell), tidy(cell))
    return tuple(labels.values())


class ArrayReader:
    """Reads the parameters of one table, whose sets are known."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.inputs = grid, grid.inputs
        self.sound = not grid.broken
        self._outside: list[tuple[int, int, int]] = []
        self._absences: dict[tuple[str, str], tuple[int, list[str]]] = {}
        self._positions = {name: grid.positions(name) for name in grid.table.index}
        self._rows = self._row_targets()
        self._columns = self._column_targets()
        self.sound &= not grid.broken
        if self._outside:
            row, column, _ = self._outside[0]
            years = year_runs([year for *_, year in self._outside])
            grid.note(row, column, f"{years} lies outside {year_runs(self.inputs.years)} and is not used.")

    def _fault(self, row: int, column: int, text: str) -> None:
        self.grid.fault(row, column, text)
        self.sound = False

    def _target(self, name: str, row: int, column: int | None) -> _Target | None:
        if column is None:
            return _Target(slice(None))
        cell = self.grid.sheet.rows[row][column]
        if isinstance(cell, Unusable):
            self._fault(row, column, cell.text)
        elif name == YEARS:
            return self._years(cell, row, column)
        elif cell is None:
            noun = self.inputs.schema.index_sets[name].noun
            self._fault(row, column, f"this row has figures but no {noun}. Name one, or delete the row.")
        elif key(cell) in self._positions[name]:
            return _Target(self._positions[name][key(cell)])
        else:
            self._fault(row, column, self.inputs.not_a_member(name, cell))
        return None

    def _years(self, cell: Cell, row: int, column: int) -> _Target | None:
        if key(cell) in EVERY:
            return _Target(slice(None))
        if (span := year_span(cell)) is None:
            self._fault(row, column, not_a_year(cell, ALL_YEARS))
            return None
        years = self.inputs.years
        inside = [n for n, year in enumerate(years) if year in span]
        self._outside += [(row, column, year) for year in span if not years[0] <= year <= years[-1]]
        if not inside:
            self._outside += [(row, column, year) for year in span]
            return None
        return _Target(slice(inside[0], inside[-1] + 1), YEAR if len(span) == 1 else SPAN)

    def _row_targets(self) -> list[tuple[int, list[_Target]]]:
        grid, rows = self.grid, []
        seen: dict[str, int] = {}
        for row in () if grid.broken else grid.rows:
            found = [self._target(name, row, c) for name, c in zip(grid.down, grid.labels, strict=True)]
            targets = [target for target in found if target]
            if len(targets) < len(found):
                continue
            if (first := seen.setdefault(repr(targets), row)) != row and YEARS not in grid.down:
                text = f"row {first + 1} has the same label. Delete or rename one of them."
                self._fault(row, grid.labels[0] or 0, text)
            else:
                rows.append((row, targets))
        return rows

    def _column_targets(self) -> dict[int, _Target | None]:
        grid, across = self.grid, self.grid.table.across
        if across is None:
            return dict.fromkeys(c.column for c in grid.columns)
        targets: dict[int, _Target | None] = {}
        for c in grid.columns:
            target = self._target(grid.table.index[across], grid.block.header, c.column)
            if target and target in targets.values():
                text = f'there are two columns "{tidy(c.heading)}". Delete or rename one.'
                self._fault(grid.block.header, c.column, text)
            elif target:
                targets[c.column] = target
        return targets

    def read(self, parameter: Parameter) -> None:
        """Store a parameter that has a column, or is the table's matrix, in the inputs."""
        inputs, grid, symbol = self.inputs, self.grid, parameter.symbol
        values = np.full(inputs.shape(symbol), None, dtype=object if parameter.is_text else float)
        places = np.full(values.shape, grid.sheet.place(grid.block.header, grid.labels[0] or 0), dtype=object)
        ranks = np.zeros(values.shape, dtype=np.int8)
        columns = [c.column for c in grid.columns if c.parameter is parameter and c.column in self._columns]
        sound = self.sound
        matrix = _RowFiller(grid, parameter, {c: self._columns[c] for c in columns}, (values, places, ranks))
        cells = _CellFiller(grid, parameter, (values, places, ranks))
        for row, targets in self._rows:
            if matrix.take(row, targets):
                continue
            for column in columns:
                aimed = list(targets)
                if top := self._columns[column]:
                    aimed.insert(grid.table.across or 0, top)
                sound &= cells.take(row, column, aimed)
        values[ranks <= BLANK] = parameter.absent if parameter.blank else None
        if parameter.derived:
            left = parameter.derived(inputs) & (ranks <= BLANK)
            values[left], ranks[left] = np.nan, ALL
        inputs.store(symbol, values, places)
        sound &= cells.finish()
        if not parameter.blank:
            sound &= self._report_gaps(parameter, ranks)
        elif self.sound and (lacking := self._lacking(parameter.index, _overlooked(parameter, ranks))):
            self._note_absence(parameter, lacking, columns[0] if columns else 0)
        if not sound:
            inputs.faulty.add(symbol)

    def _note_absence(self, parameter: Parameter, lacking: str, column: int) -> None:
        """One warning for all of the table's parameters that lack the same rows, to the same effect."""
        grid, notes = self.grid, self.grid.found.notes
        if not grid.rows:
            return
        place = grid.sheet.place(grid.block.header, column)
        at, symbols = self._absences.setdefault((lacking, parameter.blank), (len(notes), []))
        symbols.append(parameter.symbol)
        subject = f"{', '.join(symbols)} {'are' if symbols[1:] else 'is'}"
        text = f"{subject} not given {lacking}, which means: {parameter.blank}."
        notes[at : at + 1] = [Problem(notes[at].place if symbols[1:] else place, text)]

    def _report_gaps(self, parameter: Parameter, ranks: Array) -> bool:
        grid = self.grid
        for place, what, _ in offenders(self.inputs, parameter.symbol, ranks == BLANK):
            plain = parameter.is_text or parameter.limit or parameter.range.excludes(0)
            remedy = "Fill it in." if plain else "Type a number, 0 if there is none."
            grid.found.problems.append(Problem(place, f"{what} is blank. {remedy}"))
        if self.sound and (lacking := self._lacking(parameter.index, ranks == UNSET)):
            remedy = "Add them." if grid.table.across is None else "Add the rows and columns that it lacks."
            text = f"table {grid.table.name} has no figures {lacking}. {remedy}"
            grid.fault(grid.block.header, grid.labels[0] or 0, text)
        return bool((ranks > BLANK).all())

    def _lacking(self, index: Sequence[str], mask: Any) -> str:
        """The elements in `mask`, in words: whole rows, columns and years where there are such."""
        if not mask.any():
            return ""
        parts, rest = [], mask.copy()
        for axis, name in enumerate(index):
            whole = mask.all(axis=tuple(n for n in range(mask.ndim) if n != axis))
            if (whole.any() and not whole.all()) or mask.ndim == 1:
                parts.append(_members(self.inputs, name, whole))
                np.moveaxis(rest, axis, 0)[whole] = False
        if rest.any():
            axes = [tuple(n for n in range(mask.ndim) if n != axis) for axis in range(mask.ndim)]
            pairs = zip(index, axes, strict=True)
            parts.append(" / ".join(_members(self.inputs, name, rest.any(axis=a)) for name, a in pairs))
        return "for " + ", nor for ".join(dict.fromkeys(parts))


class _CellFiller:
    """Fills a parameter's values, places and ranks by the cell, which may hold a `path` or a `grow`."""

    def __init__(self, grid: Grid, parameter: Parameter, arrays: Sequence[Array]) -> None:
        self._grid, self._inputs, self._parameter = grid, grid.inputs, parameter
        self._values, self._places, self._ranks = arrays
        self._rules: dict[str, YearPath | Growth] = {}
        """By the place of their cell."""

    def take(self, row: int, column: int, aimed: Sequence[_Target]) -> bool:
        """Store a cell in the elements at which no closer cell aims. False after a fault."""
        values, places, ranks, sheet = self._values, self._places, self._ranks, self._grid.sheet
        at: Any = tuple([target.at for target in aimed])
        cell, place = sheet.rows[row][column], sheet.place(row, column)
        rank: Any = BLANK if cell is None else aimed[-1].rank
        # Most cells of a large matrix aim at one element that no other cell has touched.
        alone = len(at) == ranks.ndim and slice not in map(type, at) and not ranks[at]
        at = at if alone else (*at, ...)
        held, sound = ranks[at], True
        try:
            value = self._parameter.absent
            if cell is not None:
                value = value_of(self._inputs, self._parameter, cell, place)
            if isinstance(value, YearPath | Growth):
                self._rules[place] = value
                value, rank = self._spread(value, aimed[-1])
            if not alone and (twice := (held == rank) & (rank > BLANK)).any():
                other, symbol = places[at][twice][0], self._parameter.symbol
                raise ValueError(f"{other} gives {symbol} for the same year. Keep one of the two.")
        except ValueError as error:
            self._grid.fault(row, column, str(error))
            self._rules.pop(place, None)
            sound, value = False, None
        if alone:
            values[at], places[at], ranks[at] = value, place, rank
        else:
            closer = held < rank
            for array, new in ((values, value), (places, place), (ranks, rank)):
                array[at][closer] = new[closer] if isinstance(new, np.ndarray) else new
        return sound

    def _spread(self, rule: YearPath | Growth, target: _Target) -> tuple[Any, Any]:
        """The values and ranks in a cell's years. Before its first year, a path is as an empty cell."""
        if isinstance(rule, Growth):
            return np.nan, target.rank
        if target.rank == YEAR:
            remedy = f'Put it in a row or a column for "{ALL_YEARS}" years, or for a span such as 2025:2035.'
            raise ValueError(f"this cell is for one year, so it cannot hold a path. {remedy}")
        values = rule.over(self._inputs.years)[target.at]
        if np.isnan(values).all():
            raise ValueError(
                f"the path starts in {rule.years[0]}, after this cell's years. Start it earlier."
            )
        return values, np.where(np.isnan(values), BLANK, target.rank)

    def finish(self) -> bool:
        """Work out each `grow` from the year before, whichever cell gave that. False after a fault."""
        if not self._rules:
            return True
        inputs, symbol = self._inputs, self._parameter.symbol
        values, years = self._values.copy(), inputs.years
        faults: dict[str, str] = {}
        for at, place in np.ndenumerate(self._places):
            if (rule := self._rules.get(place)) is None:
                continue
            year, before = years[at[-1]], (*at[:-1], at[-1] - 1)
            if isinstance(rule, YearPath):
                if self._ranks[at] == BLANK and not self._parameter.blank:
                    text = f"the path starts in {rule.years[0]}, and no cell gives {symbol} for {year}."
                    faults.setdefault(place, f"{text} Start it in {year}, or give the earlier years apart.")
                    self._ranks[at] = ALL  # it has been reported
            elif at[-1] and np.isfinite(values[before]):
                values[at] = values[before] * (1 + rule.rate)
                if not values[at] and self._places[before] != place:
                    inputs.notes.append(Problem(place, f"{symbol} is 0 in {year - 1}, so it stays 0."))
            else:
                remedy = f"Give {year} a figure in a row or a column of its own, and it grows from there."
                faults.setdefault(place, f"there is no {symbol} for {year - 1} to grow from. {remedy}")
        inputs.store(symbol, values)
        inputs.rules[symbol] = self._rules
        self._grid.found.problems += [Problem(place, text) for place, text in faults.items()]
        return not faults


class _RowFiller:
    """Fills a parameter's values, places and ranks by the row, many times faster than by the cell."""

    def __init__(
        self, grid: Grid, parameter: Parameter, columns: Mapping[int, _Target | None], arrays: Sequence[Array]
    ) -> None:
        self._sheet, self._absent, self._arrays = grid.sheet, parameter.absent, arrays
        self._across, self._columns = grid.table.across or 0, list(columns)
        self._positions = np.array([top.at for top in columns.values() if top])
        is_matrix = grid.table.across is not None and grid.table.index[self._across] != YEARS
        self._serves = is_matrix and bool(columns) and not parameter.is_text

    def take(self, row: int, targets: Sequence[_Target]) -> bool:
        """Store a row of plain numbers and blanks that contradicts no other row; else return False."""
        if not self._serves:
            return False
        cells = [self._sheet.rows[row][column] for column in self._columns]
        at: list[Any] = [target.at for target in targets]
        at.insert(self._across, self._positions)
        if not set(map(type, cells)) <= {float, NoneType} or slice in map(type, at[:-1]):
            return False
        shape = (-1, 1) if isinstance(at[-1], slice) else (-1,)
        numbers = np.array(cells, dtype=float).reshape(shape)
        blank = np.isnan(numbers)
        rank = np.where(blank, BLANK, ALL if at[-1] is self._positions else targets[-1].rank)
        held = self._arrays[-1][*at]
        if ((held == rank) & ~blank).any():
            return False
        numbers[blank] = self._absent
        places = np.array(self._sheet.places(row, self._columns), dtype=object).reshape(shape)
        for array, new in zip(self._arrays, (numbers, places, rank), strict=True):
            array[*at] = np.where(held < rank, new, array[*at])
        return True


def _overlooked(parameter: Parameter, ranks: Array) -> Array:
    """Elements with no cell, and the years after a series that stops short, as when a plan is made longer."""
    if not parameter.by_year:
        return ranks == UNSET
    given = ranks > BLANK
    run = np.logical_and.accumulate(ranks == YEAR, axis=-1).sum(axis=-1, keepdims=True)
    stops_short = (run > 1) & (run == given.sum(axis=-1, keepdims=True))
    return (ranks == UNSET) | (stops_short & ~given)


def _members(inputs: Inputs, name: str, mask: Array) -> str:
    labels = [label for label, chosen in zip(inputs.sets[name], mask, strict=True) if chosen]
    return year_runs([int(year) for year in labels]) if name == YEARS else listing(labels)
