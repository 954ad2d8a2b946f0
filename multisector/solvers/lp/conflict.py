"""Why a linear programme has no optimum: bounds that conflict, or variables that run away."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from multisector.solvers.expressions.matrix import UPPER, Floats, Matrix, Side
from multisector.solvers.lp.highs import TOLERANCE, Highs
from multisector.solvers.lp.programme import Aim, LinearProgramme


def with_sides_first(matrix: Matrix, sides: Sequence[Side]) -> Matrix:
    """The same programme with each side as a row `a x <= b` of its own, in order, before the other rows."""
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    bounds = [upper[k] if sign == UPPER else -lower[k] for k, sign in sides]
    for k, sign in sides:
        (upper if sign == UPPER else lower)[k] = sign * np.inf
    kept = np.isfinite(lower) | np.isfinite(upper)
    kept[matrix.rows :] = True
    others = np.flatnonzero(kept[: matrix.rows]).tolist()
    rows = [(sign, *matrix.entries(k)) for k, sign in [*sides, *((k, UPPER) for k in others)]]
    return Matrix(
        len(rows),
        matrix.columns,
        np.repeat(np.arange(len(rows)), [len(columns) for _, columns, _ in rows]),
        np.concatenate([columns for _, columns, _ in rows]),
        np.concatenate([sign * values for sign, _, values in rows]),
        np.concatenate([np.full(len(sides), -np.inf), lower[kept]]),
        np.concatenate([bounds, upper[kept]]),
    )


def elastic(matrix: Matrix, count: int) -> tuple[Matrix, Floats]:
    """The matrix with a last variable by which its first `count` rows all give way, and that as a cost."""
    matrix = matrix.widened(np.zeros(1), np.full(1, np.inf))
    matrix = matrix.plus(np.arange(count), np.full(count, matrix.columns - 1), -np.ones(count))
    return matrix, np.append(np.zeros(matrix.columns - 1), 1)


class ConflictSearch:
    """Looks among `sides` for bounds that cannot all be met, while all other bounds hold.

    Sides conflict if the least amount by which all of them must give way is above zero. Raises
    SolveError if the other bounds already conflict.
    """

    def __init__(self, programme: LinearProgramme, sides: Sequence[Side]) -> None:
        self._rows = rows = np.arange(len(sides))
        matrix, cost = elastic(with_sides_first(programme.scaled, sides), len(sides))
        self._miss = miss = matrix.rows + matrix.columns - 1
        # A side is left out by opening a variable of its own. The last vertex then stays feasible, and
        # most trials take a single step, where lifting the bound itself would take hundreds.
        closed = np.zeros(len(sides))
        self._highs = Highs(matrix.widened(closed, closed).plus(rows, matrix.columns + rows, closed - 1))
        self._cost = np.concatenate([cost, closed])
        self._vertex = self._highs.minimise(self._cost)
        self._kept = np.ones(len(sides), dtype=bool)
        self._has_moved = True
        self.basis = self._basis = self._highs.basis()
        self.nearest = self._vertex.levels[matrix.rows : miss] * programme.units[programme.matrix.rows :]
        """The point that comes closest to meeting every side."""

    @property
    def has_conflict(self) -> bool:
        return bool(self._vertex.levels[self._miss] > TOLERANCE)

    def priced(self) -> list[int]:
        """The numbers of sides that conflict, with no search: some may not be needed for that."""
        return np.flatnonzero(~self._unpriced()).tolist() if self.has_conflict else []

    def minimal(
        self, groups: Iterable[Sequence[int]], tick: Callable[[], object] = lambda: None
    ) -> list[int]:
        """The numbers of sides that conflict, but do not without any one of them.

        Whole `groups` are left out where possible, the first first. There are no such sides if all can
        be met within the solver's tolerance. `tick` is called after each trial.
        """
        if not self.has_conflict:
            return []
        for group in groups:
            self._try_without(np.isin(self._rows, group))
            tick()
        self._try_without(self._unpriced())
        doubtful = [n for n in np.flatnonzero(self._kept).tolist() if not self._is_plainly_needed(n)]
        in_conflict = True
        for number in doubtful:
            if self._kept[number] and not (in_conflict and self._is_plainly_needed(number)):
                # Neighbouring sides are alike, so each of these trials starts where the last one ended.
                if in_conflict := self._try_without(self._rows == number, go_back=False):
                    self._try_without(self._unpriced())
                tick()
        return np.flatnonzero(self._kept).tolist()

    def _is_plainly_needed(self, number: int) -> bool:
        """True if the edge that leaves a side leads to a point that meets all the other kept sides.

        That proves the side to be needed without a solve, and does so for most priced sides.
        """
        if self._has_moved:
            self._vertex, self._has_moved = self._highs.minimise(self._cost), False
        matrix, levels, edge = self._highs.matrix, self._vertex.levels, self._highs.edge(number)
        if edge[self._miss] >= 0:
            return False
        point = levels - edge * levels[self._miss] / edge[self._miss]
        excess = np.maximum(matrix.lower - point, point - matrix.upper)
        excess[number] = 0
        excess[self._rows[~self._kept]] = 0
        return bool(excess.max() <= TOLERANCE)

    def _unpriced(self) -> NDArray[np.bool_]:
        return self._vertex.duals[self._rows] == 0

    def _try_without(self, dropped: NDArray[np.bool_], *, go_back: bool = True) -> bool:
        """Leave out sides for good if the rest still conflict. If not, `go_back` to where they did."""
        if not (self._kept & dropped).any():
            return False
        kept, self._has_moved = self._kept & ~dropped, True
        upper, first = np.where(kept, 0, np.inf), self._miss + 1
        changed = np.flatnonzero(upper != self._highs.matrix.upper[first:])
        self._highs.set_bounds(first + changed, np.zeros(len(changed)), upper[changed])
        vertex = self._highs.minimise(self._cost)
        if vertex.levels[self._miss] <= TOLERANCE:
            if go_back:
                self._highs.return_to(self._basis)
            return False
        self._kept, self._vertex, self._basis = kept, vertex, self._highs.basis()
        # Later trials should not stumble over these sides: unbind the row, or its variable if it is tight.
        gone = np.flatnonzero(~kept)
        free = np.where(self._highs.basic_rows()[gone], gone, first + gone)
        self._highs.set_bounds(free, np.full(len(free), -np.inf), np.full(len(free), np.inf))
        return True


def runaway(programme: LinearProgramme, aim: Aim) -> Floats:
    """By position, a direction in which the aim improves by 1 and no bound is ever met.

    Of all such directions it is the shortest, so that few variables move.
    """
    matrix, m = programme.scaled, programme.matrix.rows
    floored, capped = np.isfinite(matrix.lower), np.isfinite(matrix.upper)
    cone = replace(matrix, lower=np.where(floored, 0, -np.inf), upper=np.where(capped, 0, np.inf))
    gain = aim.sign * aim.coefficients * programme.units[m:]
    columns, size = np.flatnonzero(gain), np.abs(gain).max()
    lower, upper = np.insert(cone.lower, m, 1), np.insert(cone.upper, m, np.inf)
    cone = replace(cone, rows=m + 1, lower=lower, upper=upper)
    cone = cone.plus(np.full(len(columns), m), columns, gain[columns] / size)
    levels = np.delete(Highs(cone).minimise(floored[m:].astype(float) - capped[m:]).levels, m)
    return np.where(np.abs(levels) > TOLERANCE * np.abs(levels).max(), levels, 0) * programme.units / size
