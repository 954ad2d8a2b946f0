"""A sparse linear system reduced to a small dense one, as the paper reduces the model to (A13).

Given a few *core* variables (market prices, outputs, real incomes, taxes), every other variable follows from
one row, by substitution. That is done once, for all core variables at a time. The rows that are left over
tie the core variables together. Nothing here depends on which rows there are, so a row that a user adds,
changes or deactivates is treated like any other.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from multisector.solvers.matrix import Floats, Integers, Matrix

Mask = NDArray[np.bool_]
# A system whose smallest singular value is this far below its largest has too few reliable digits.
_SINGULAR = 1e-11
# A row does not give a variable whose coefficient is this far below the row's largest.
_SMALLEST_PIVOT = 1e-9
_CHUNK = 1024


@dataclass(frozen=True)
class Reduction:
    """Every variable as a linear function of the core variables. The last column holds the constant."""

    core: Integers
    """The columns of the matrix that are core variables."""
    response: Floats
    """By variable and core variable."""
    left_over: Integers
    """The rows that gave no variable."""
    system: Floats
    """Those rows over their largest coefficient: each times (core variables, 1) must be 0."""


class Singular(Exception):
    """The rows do not have one solution."""

    def __init__(self, free: Floats, spare: Floats) -> None:
        super().__init__()
        self.free = free
        """Down each column, a way in which the unknowns can move that no row notices."""
        self.spare = spare
        """Down each column, weights with which the rows cancel."""


def reduce(matrix: Matrix, core: Mask, closing: Mask, moves_with: Integers | None = None) -> Reduction:
    """Substitute out all variables that follow from the `core` ones by rows other than the `closing` ones.

    `moves_with` gives each variable a leader, by default itself. Core variables with one leader count as one.
    """
    core, steps = _order(matrix, core, closing)
    given = np.flatnonzero(core)
    columns, place = np.unique(given if moves_with is None else moves_with[given], return_inverse=True)
    response = np.zeros((matrix.columns, len(columns) + 1))
    response[given, place] = 1
    left_over = np.ones(matrix.rows, dtype=bool)
    for pivots in steps:
        rows = matrix.row[pivots]
        response[matrix.column[pivots]] = _gaps(matrix, rows, response) / -matrix.value[pivots, None]
        left_over[rows] = False
    rows = np.flatnonzero(left_over)
    sizes = matrix.sizes(np.ones(matrix.columns))[rows, None]
    return Reduction(columns, response, rows, _gaps(matrix, rows, response) / np.where(sizes > 0, sizes, 1))


def _order(matrix: Matrix, core: Mask, closing: Mask) -> tuple[Mask, list[Integers]]:
    """The core, with any variables that no row gives; and step by step the entries that give the others."""
    core, known, steps = core.copy(), core.copy(), []
    share = np.abs(matrix.value) / matrix.sizes(np.ones(matrix.columns))[matrix.row]
    usable = ~closing[matrix.row] & (share > _SMALLEST_PIVOT)
    while not known.all():
        unknown = ~known[matrix.column]
        count = np.bincount(matrix.row[unknown], minlength=matrix.rows)[matrix.row]
        pivots = np.flatnonzero(unknown & usable & (count == 1))
        if len(pivots):
            pivots = pivots[np.argsort(-share[pivots], kind="stable")]
            given, best = np.unique(matrix.column[pivots], return_index=True)
            steps.append(pivots[best])
        else:  # go on from the variable that holds up most rows
            holds_up = np.bincount(matrix.column[unknown], minlength=matrix.columns)
            given = np.argmax(np.where(known, -1, holds_up), keepdims=True)
            core[given] = True
        known[given] = True
    return core, steps


def _gaps(matrix: Matrix, rows: Integers, response: Floats) -> Floats:
    """Each row's left side less its right, as a function of the core variables."""
    start, end = np.searchsorted(matrix.row, [rows, rows + 1])
    gaps = np.zeros((len(rows), response.shape[1]))
    for length in np.unique(end - start):
        alike = np.flatnonzero(end - start == length)
        for chosen in np.array_split(alike, min(len(alike), 1 + len(alike) * length // _CHUNK)):
            entries = start[chosen, None] + np.arange(length)
            gaps[chosen] = np.einsum("re,rec->rc", matrix.value[entries], response[matrix.column[entries]])
    gaps[:, -1] -= matrix.lower[rows]
    return gaps


def solve_dense(rows: Floats, right: Floats) -> Floats:
    """The one solution for each column of `right`. Raises Singular if there is none, or more than one."""
    unit = np.abs(rows).max(axis=1, initial=1, keepdims=True)  # a row of rounding errors must stay small
    scaled = rows / unit
    if len(scaled) == scaled.shape[1]:
        sizes = np.linalg.svd(scaled, compute_uv=False)
        if sizes[-1] > _SINGULAR * sizes[0]:
            return np.asarray(np.linalg.solve(scaled, right / unit), dtype=float)
    left, sizes, directions = np.linalg.svd(scaled)
    rank = int((sizes > _SINGULAR * sizes[0]).sum())
    raise Singular(directions[rank:].T, left[:, rank:])
