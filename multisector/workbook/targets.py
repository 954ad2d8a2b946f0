"""The elements of an array that a cell aims at, and the rows of a matrix that can be stored in one go."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import NoneType
from typing import Any

import numpy as np

from multisector.inputs import Array
from multisector.inputs.schema import YEARS, Parameter
from multisector.workbook.grid import Grid

UNSET, BLANK, ALL, SPAN, YEAR = range(5)
"""How closely a cell aims at an element. The closer cell decides."""


@dataclass(frozen=True)
class Target:
    """The elements along one index that a label stands for."""

    at: int | slice
    rank: int = ALL


class Matrix:
    """Fills a parameter's values, places and ranks by the row, many times faster than by the cell."""

    def __init__(
        self, grid: Grid, parameter: Parameter, columns: Mapping[int, Target | None], arrays: Sequence[Array]
    ) -> None:
        self._sheet, self._absent, self._arrays = grid.sheet, parameter.absent, arrays
        self._across, self._columns = grid.table.across or 0, list(columns)
        self._positions = np.array([top.at for top in columns.values() if top])
        is_matrix = grid.table.across is not None and grid.table.index[self._across] != YEARS
        self._serves = is_matrix and bool(columns) and not parameter.is_text

    def take(self, row: int, targets: Sequence[Target]) -> bool:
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
