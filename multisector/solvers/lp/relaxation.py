"""The least that parameters must move for an infeasible linear programme to have a solution."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from multisector.solvers.expressions.matrix import Floats, Matrix, Side
from multisector.solvers.lp.conflict import ConflictSearch, elastic, with_sides_first
from multisector.solvers.lp.highs import TOLERANCE, Highs, Vertex
from multisector.solvers.lp.programme import LinearProgramme
from multisector.solvers.lp.slopes import Slope
from multisector.support.errors import SolveError

_MOST_ITERATIONS = 20


@dataclass(frozen=True)
class Lever:
    """Parameters that move together, upwards (`direction` 1) or downwards (-1), by at most `most`.

    A move of one `step` counts the same for every lever.
    """

    slopes: Sequence[Slope]
    direction: int
    step: float
    most: float = math.inf


class Relaxation:
    """A programme whose `sides` may be moved by levers."""

    def __init__(self, programme: LinearProgramme, sides: Sequence[Side], search: ConflictSearch) -> None:
        """`search`, among the same sides, gives the point to start from."""
        self._matrix = with_sides_first(programme.scaled, sides)
        self._sides, self._row = sides, {side: n for n, side in enumerate(sides)}
        self._units, self._column_units = programme.units, programme.units[programme.matrix.rows :]
        self._start, self._basis = search.nearest, search.basis

    def least(self, levers: Sequence[Lever]) -> tuple[Floats, set[Side]] | None:
        """The moves, fewest steps in all, that give a solution, and the sides that then hold it back.

        None if no such moves are found. A lever that moves only bounds takes one linear programme;
        one that moves coefficients takes Newton's method, with a linear programme for each iteration.
        """
        steps, most = np.array([(lever.step, lever.most) for lever in levers]).T
        curved = np.array([any(slope.coefficients for slope in lever.slopes) for lever in levers])
        amounts, x, n = np.zeros(len(levers)), self._start, self._matrix.columns
        cost = np.concatenate([np.zeros(n), np.ones(len(levers))])
        for _ in range(_MOST_ITERATIONS):
            entries = [
                (self._row[slope.side], n + j, -self._scale(slope, lever) * slope.at(x) * lever.step)
                for j, lever in enumerate(levers)
                for slope in lever.slopes
            ]
            matrix = self._moved(levers, amounts).widened(-amounts / steps, (most - amounts) / steps)
            if (vertex := self._minimise(_plus(matrix, entries), cost)) is None:
                return None
            x, moves = np.split(vertex.levels[matrix.rows :], [n])
            x, amounts = x * self._column_units, amounts + moves * steps
            amounts[amounts <= TOLERANCE * steps] = 0
            if (np.abs(moves) <= 1e-6 * amounts / steps + TOLERANCE)[curved].all():
                priced = np.flatnonzero(np.abs(vertex.duals[: len(self._sides)]) > TOLERANCE)
                return amounts, {self._sides[k] for k in priced.tolist()}
            most = np.where(amounts > 0, most, 0)  # no new lever may enter, or the iterations could cycle
        return None

    def has_solution(self, levers: Sequence[Lever], amounts: Sequence[float]) -> bool:
        return self._minimise(self._moved(levers, np.array(amounts)), None) is not None

    def _minimise(self, matrix: Matrix, cost: Floats | None) -> Vertex | None:
        """The cheapest solution, or any if there is no cost. None if no solution is found.

        It first asks by how much the sides are missed, since HiGHS can take very long to prove outright
        that there is no solution. Each programme starts where the last one ended, which it resembles.
        """
        matrix, miss = elastic(matrix, len(self._sides))
        highs = Highs(matrix)
        highs.start_from(self._basis)
        try:
            vertex = highs.minimise(miss)
            if vertex.levels[-1] > TOLERANCE / 100:
                return None
            if cost is not None:
                highs.set_bounds(np.array([len(vertex.levels) - 1]), np.zeros(1), np.zeros(1))
                vertex = highs.minimise(np.append(cost, 0))
        except SolveError:
            return None
        self._basis = highs.basis()
        return Vertex(vertex.levels[:-1], vertex.duals[:-1])

    def _scale(self, slope: Slope, lever: Lever) -> float:
        """From a slope to the change in its scaled row per unit that the lever moves."""
        position, sign = slope.side
        return sign * lever.direction / float(self._units[position])

    def _moved(self, levers: Sequence[Lever], amounts: Floats) -> Matrix:
        upper, entries = self._matrix.upper.copy(), []
        for lever, amount in zip(levers, amounts, strict=True):
            for slope in lever.slopes if amount else ():
                row, move = self._row[slope.side], self._scale(slope, lever) * amount
                upper[row] += move * slope.bound
                entries += [(row, j, move * a * self._column_units[j]) for j, a in slope.coefficients.items()]
        return _plus(replace(self._matrix, upper=upper), entries)


def _plus(matrix: Matrix, entries: Sequence[tuple[int, int, float]]) -> Matrix:
    row, column, value = np.array(entries, dtype=float).reshape(-1, 3).T
    return matrix.plus(row.astype(np.intp), column.astype(np.intp), value)
