"""Every vertex of the efficient curve between two aims of a linear programme.

The method is dichotomic search: between two known points, optimise the weighted sum that is level along
their chord. Either that finds a point beyond the chord, or it proves that the chord is part of the curve.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.lp.programme import Aim, LinearProgramme, Solution

RESOLUTION = 1e-10
"""A point counts as on a chord if it is nearer than this share of the aims' sizes."""


class _Point(NamedTuple):
    gains: Floats
    """The two aims, signed so that more is better, as shares of their sizes."""
    solution: Solution


def efficient_vertices(
    programme: LinearProgramme, first: Aim, second: Aim, progress: Callable[[int], None] | None = None
) -> list[Solution]:
    """A solution at each vertex, from the optimum of `first` to that of `second`."""
    aims = first, second
    ends = programme.solve(first, [second]), programme.solve(second, [first])
    units = programme.units[programme.matrix.rows :]
    sizes = [max(np.abs(a.coefficients * units).max(), *(abs(a.at(e.x)) for e in ends)) or 1 for a in aims]
    scales = np.array([first.sign, second.sign]) / sizes

    def point(solution: Solution) -> _Point:
        return _Point(scales * [aim.at(solution.x) for aim in aims], solution)

    curve, ahead = [point(ends[0])], [point(ends[1])]
    if curve[0].gains[0] - ahead[0].gains[0] <= RESOLUTION:
        return [ends[1]]
    if ahead[0].gains[1] - curve[0].gains[1] <= RESOLUTION:
        return [ends[0]]
    # Working from one end to the other keeps each solve close to the last.
    while ahead:
        a, b = _normal(curve[-1], ahead[-1]) * scales
        weighted = a * first.coefficients + b * second.coefficients
        found = point(programme.solve(Aim(f"{first.name} and {second.name}", weighted, 0, maximise=True)))
        if _is_corner(curve[-1], found, ahead[-1]):
            # Within the solver's tolerance the new point can beat a neighbour on both aims, and replaces it.
            if found.gains[1] >= ahead[-1].gains[1]:
                ahead.pop()
            if found.gains[0] >= curve[-1].gains[0]:
                curve[-1] = found
            else:
                ahead.append(found)
        else:
            # A weighted sum that is level along an edge may have stopped in the middle of it.
            while len(curve) > 1 and not _is_corner(curve[-2], curve[-1], ahead[-1]):
                curve.pop()
            curve.append(ahead.pop())
        if progress:
            progress(len(curve) + len(ahead))
    return [vertex.solution for vertex in curve]


def _normal(left: _Point, right: _Point) -> Floats:
    """The weights, summing to 1, under which two points are equally good."""
    weights = np.abs(right.gains - left.gains)[::-1]
    return weights / weights.sum()


def _is_corner(left: _Point, middle: _Point, right: _Point) -> bool:
    return bool(_normal(left, right) @ (middle.gains - left.gains) > RESOLUTION)
