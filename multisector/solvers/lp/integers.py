"""The optimum of a linear programme in which some variables must be whole numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from multisector.solvers.expressions.matrix import Floats, Integers
from multisector.solvers.lp.highs import least_whole
from multisector.solvers.lp.programme import Aim, LinearProgramme, Settled, Solution
from multisector.support.errors import InputError, Problem, SolveError
from multisector.support.labels import listing

_SAME = 1e-9
_HELD = 1e-8
_CONFIRMED = 1e-7
"""Shares of an aim's size: within which it ties, is held while ties are broken, and confirms HiGHS's."""


_SWAMPS = 1e9
"""A term this many times the others of its row leaves them too few digits."""


def solve_whole(
    programme: LinearProgramme, columns: Integers, aim: Aim, tie_breakers: Sequence[Aim], *, patient: bool
) -> Solution:
    """As `LinearProgramme.solve`, with whole numbers in `columns`, and NaN for every dual.

    HiGHS only chooses those numbers. With them held, the rest is a linear programme, which is verified.
    """
    search, aims = _Search(programme, columns), [aim, *tie_breakers]
    try:
        programme.solve(aim, patient=patient)  # a fault that fractions would not mend is diagnosed as usual
    except SolveError as error:
        if error.status == "unbounded":
            search.choose(replace(aim, coefficients=0 * aim.coefficients))
        raise
    x = search.choose(aim)
    best = search.confirmed(x, aims)
    held = [aim]
    for tie_breaker in tie_breakers:
        if tie_breaker.name in best.endless:
            continue
        x = search.choose(tie_breaker, held, best.x)
        if (np.round(x[columns]) != np.round(best.x[columns])).any():
            best = search.better(best, x, aims)
        held.append(tie_breaker)
    matrix, x = programme.matrix, best.x.copy()
    x[columns] = np.round(x[columns])
    blank = np.full(len(best.levels), np.nan)
    return Solution(
        programme, aim, matrix.levels(x), blank, matrix.lower.copy(), matrix.upper.copy(), best.endless
    )


class _Search:
    def __init__(self, programme: LinearProgramme, columns: Integers) -> None:
        self._programme, self._columns = programme, columns
        self._names = listing([programme.variables[j].name for j in columns], 5)
        self._refuse_swamped_rows()

    def _size(self, aim: Aim, x: Floats) -> float:
        units = self._programme.units[self._programme.matrix.rows :]
        return float(max(np.abs(aim.coefficients * x).sum(), np.abs(aim.coefficients * units).max())) or 1.0

    def choose(self, aim: Aim, held: Sequence[Aim] = (), start: Floats | None = None) -> Floats:
        """HiGHS's optimum, among the points that are as good as `start` in the `held` aims."""
        programme, m = self._programme, self._programme.matrix.rows
        matrix, units = programme.scaled, programme.units
        if start is not None:
            gains = np.array([a.sign * a.coefficients / self._size(a, start) for a in held])
            least, stretch = gains @ start - _HELD, 1 / np.abs(gains * units[m:]).max(axis=1, initial=_SAME)
            matrix = matrix.with_rows(gains * units[m:] * stretch[:, None], least * stretch, least + np.inf)
            start = start / units[m:]
        cost = -aim.sign * aim.coefficients * units[m:]
        sizes = np.abs(cost[cost != 0])
        unit = max(sizes.min(), sizes.max() / 2**20) if len(sizes) else 1.0
        x = least_whole(matrix, cost / unit, self._columns, start)
        if x is not None:
            return x * units[m:]
        if start is not None:
            raise Settled(
                "failed", f"HiGHS optimised {held[0].name}, but failed to break ties by {aim.name}."
            )
        raise Settled(
            "infeasible",
            f"The limits cannot all be met with whole numbers for {self._names}, though they can with "
            "fractions. Ease the constraints that hold these variables, or make the variables real.",
        )

    def _with(self, x: Floats, aims: Sequence[Aim]) -> Solution | None:
        """The optimum with the whole numbers that are nearest to those of `x`, if there is one."""
        matrix = self._programme.matrix
        lower, upper = matrix.lower.copy(), matrix.upper.copy()
        lower[matrix.rows + self._columns] = upper[matrix.rows + self._columns] = np.round(x[self._columns])
        try:
            return self._programme.with_matrix(replace(matrix, lower=lower, upper=upper)).solve(
                aims[0], aims[1:]
            )
        except SolveError as error:
            if error.status != "infeasible":
                raise
            return None

    def _refuse_swamped_rows(self) -> None:
        programme, matrix = self._programme, self._programme.matrix
        whole = np.isin(np.arange(matrix.columns), self._columns)
        others = matrix.sizes(np.where(whole, 0, programme.units[matrix.rows :]))
        swamped = (others > 0) & (matrix.sizes(whole.astype(float)) > _SWAMPS * others)
        if swamped.any():
            text = "has a big M that swamps its other terms. Make it no larger than what it switches can be."
            raise InputError(Problem(programme.components[k].name, text) for k in np.flatnonzero(swamped))

    def confirmed(self, x: Floats, aims: Sequence[Aim]) -> Solution:
        """A huge coefficient lets a number that is whole but for rounding do the work of a fraction."""
        solution, aim = self._with(x, aims), aims[0]
        if solution is None or abs(solution.optimum - aim.at(x)) > _CONFIRMED * self._size(aim, x):
            raise Settled(
                "failed",
                f"HiGHS's optimum does not hold when {self._names} are rounded to whole numbers. Give them "
                "smaller coefficients: a big M should be no larger than what it switches can be.",
            )
        return solution

    def better(self, best: Solution, x: Floats, aims: Sequence[Aim]) -> Solution:
        """`best`, or the optimum with the whole numbers of `x`: the first aim that differs decides."""
        if (other := self._with(x, aims)) is not None:
            for aim in (a for a in aims if a.name not in best.endless + other.endless):
                gain = aim.sign * (aim.at(other.x) - aim.at(best.x))
                if abs(gain) > _SAME * self._size(aim, best.x):
                    return other if gain > 0 else best
        return best
