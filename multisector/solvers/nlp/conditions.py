"""How nearly a point meets the first-order conditions for an optimum, each against its own scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.nlp.problem import NonlinearProblem, largest

TIGHT = 1e-8
"""A bound has a price only if the point is this near to it."""
_VANISHED = 1e-2
"""What has fallen below this share of its unit is measured against that share."""
_WORTHLESS = 1e-7
"""Likewise for the value of a variable, as a share of the objective's unit."""


@dataclass(frozen=True)
class Point:
    """All by position. A dual is the rise in the least cost per unit rise of the bound."""

    levels: Floats
    duals: Floats
    violations: Floats
    """By how much a bound is broken, over the largest term."""
    errors: Floats
    """The worst of that and the misses in stationarity and complementarity."""
    uncertainty: float
    """How far off the point may be: errors against usual sizes, and stationarity with next to no floor."""
    gaps: Floats
    """How far the nearest bound is, over the largest term."""
    weights: Floats
    """The largest part that the solver's dual plays in the first-order condition of any variable."""

    @property
    def residual(self) -> float:
        return float(self.errors.max(initial=0))


@np.errstate(invalid="ignore", over="ignore")
def examine(problem: NonlinearProblem, x: Floats, claimed: Floats) -> Point:
    """Judge a solver's variables and row duals.

    A dual with the wrong sign, or on a slack row, is taken as zero, so that it shows as a miss in
    stationarity if it matters. The duals of variables' bounds are derived here, not taken on trust.
    """
    functions, m, n = problem.functions, problem.m, problem.n
    row, column = functions.row, functions.column
    values, jacobian = functions.at(x)
    levels = np.concatenate([values[:m], x])
    size = np.maximum(np.abs(x), _VANISHED * problem.units[m:])
    terms = largest(row, jacobian * size[column], m + 1)[:m]
    sizes = np.concatenate([np.maximum(terms, _VANISHED**2 * problem.units[:m]), size])
    above, below = (levels - problem.lower) / sizes, (problem.upper - levels) / sizes
    violations = np.nan_to_num(np.maximum(-np.minimum(above, below), 0), nan=np.inf)

    def priced(duals: Floats, at: slice) -> Floats:
        return np.where(np.where(duals > 0, above[at], below[at]) <= TIGHT, duals, 0)

    y = priced(claimed, slice(m)) if problem.has_objective else np.zeros(m)
    multipliers = np.append(-y, 1)[row]
    margins = multipliers * jacobian
    reduced = np.bincount(column, margins, n).astype(float)
    floor = _WORTHLESS * problem.cost_unit / size
    scale = np.maximum(largest(column, margins, n), _WORTHLESS * floor)
    z = priced(reduced, slice(m, None))
    if (np.abs(reduced - z) > TIGHT * scale).any():
        # At the top of a lone hill every term is zero. The scale is then how fast the slope changes.
        step = 1e-6 * np.random.default_rng(0).uniform(0.5, 1, n) * size
        bend = multipliers * (functions.at(x + step)[1] - jacobian) / 1e-6
        scale = np.maximum(scale, np.minimum(largest(column, bend, n), 10 * problem.cost_unit / size))

    duals = np.concatenate([y, z])
    slack = np.abs(np.where(duals > 0, above, np.where(duals < 0, below, 0)))
    stationarity = np.concatenate([np.zeros(m), np.abs(reduced - z) / np.maximum(scale, floor)])
    errors = np.nan_to_num(np.maximum.reduce([violations, slack, stationarity]), nan=np.inf)
    if not np.isfinite(values[m]):
        errors[:] = np.inf
    in_units = errors * np.minimum(sizes / problem.units, 1)
    uncertainty = float(np.fmax.reduce([0, *in_units, *(np.abs(reduced - z) / scale)]))
    parts = np.append(-claimed, 1)[row] * jacobian / scale[column]
    weights = np.concatenate([largest(row, parts, m + 1)[:m], np.abs(np.bincount(column, parts, n))])
    return Point(levels, duals, violations, errors, uncertainty, np.minimum(above, below), weights)
