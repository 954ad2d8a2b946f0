"""Units in which a linear programme's numbers are near 1, whatever units its user works in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from multisector.solvers.expressions.matrix import Floats, Integers, Matrix

# A bound on a single variable is often a token such as 1e9, so it counts only where nothing else does.
_WEIGHT_OF_SIMPLE_BOUND = 1e-3
# A number this many binary digits away from the rest of its row and column counts for half.
_OUTLIER = 8.0


def natural_units(matrix: Matrix) -> Floats:
    """The unit of every position: a power of two, so that scaling by it rounds nothing.

    The variables' units are a robust least-squares fit to the logarithms of all coefficients and
    bounds (after Curtis and Reid, 1972). A row's unit is then its largest coefficient.
    """
    m, n = matrix.rows, matrix.columns
    bounds = np.concatenate([matrix.lower, matrix.upper])
    informative = np.flatnonzero(np.isfinite(bounds) & (bounds != 0))
    bounded = informative % (m + n)
    terms = np.concatenate([np.bincount(matrix.row, minlength=m), np.ones(n)])

    # Each number asks that exponent[first] - exponent[second] be its logarithm; node m + n is zero.
    first = np.concatenate([matrix.row, bounded])
    second = np.concatenate([m + matrix.column, np.full(len(bounded), m + n)])
    logarithm = np.log2(np.abs(np.concatenate([matrix.value, bounds[informative]])))
    prior = np.concatenate(
        [np.ones(len(matrix.row)), np.where(terms[bounded] > 1, 1, _WEIGHT_OF_SIMPLE_BOUND)]
    )
    exponent = _fit(first, second, logarithm, prior, np.zeros(m + n + 1))
    misfit = exponent[first] - exponent[second] - logarithm
    exponent = _fit(first, second, logarithm, prior / (1 + (misfit / _OUTLIER) ** 4), exponent)

    sizes = matrix.sizes(np.exp2(np.round(exponent[m:-1])))
    return np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1))))


def units_beside(matrix: Matrix, discrete: Integers) -> Floats:
    """Natural units where the columns `discrete` count in ones.

    A big M says nothing of the size of what it switches, so it and its row's bounds are left out of the fit.
    """
    if not len(discrete):
        return natural_units(matrix)
    m, real = matrix.rows, ~np.isin(matrix.column, discrete)
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    lower[matrix.row[~real]], upper[matrix.row[~real]] = -np.inf, np.inf
    rest = Matrix(m, matrix.columns, matrix.row[real], matrix.column[real], matrix.value[real], lower, upper)
    x = natural_units(rest)[m:]
    x[discrete] = 1
    sizes = np.where(rest.sizes(x) > 0, rest.sizes(x), matrix.sizes(x))
    return np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1))))


def in_units(matrix: Matrix, units: Floats) -> Matrix:
    """The same programme with every position measured in its unit."""
    value = matrix.value * units[matrix.rows + matrix.column] / units[matrix.row]
    return replace(matrix, value=value, lower=matrix.lower / units, upper=matrix.upper / units)


def _fit(first: Integers, second: Integers, target: Floats, weight: Floats, start: Floats) -> Floats:
    """Weighted least squares by preconditioned conjugate gradients, with the last node held at zero."""
    nodes = len(start)

    def gather(flow: Floats) -> Floats:
        return np.subtract(np.bincount(first, flow, nodes), np.bincount(second, flow, nodes), dtype=float)

    degree = np.bincount(first, weight, nodes) + np.bincount(second, weight, nodes)
    inverse = 1 / np.where(degree > 0, degree, 1)
    exponent = start.copy()
    residual = gather(weight * (target - exponent[first] + exponent[second]))
    direction = inverse * residual
    progress = (residual * direction).sum()
    for _ in range(200):
        if np.abs(inverse * residual).max() < 0.003:
            break
        image = gather(weight * (direction[first] - direction[second]))
        step = progress / (direction * image).sum()
        exponent += step * direction
        residual -= step * image
        previous, progress = progress, (residual * inverse * residual).sum()
        direction = inverse * residual + progress / previous * direction
    return exponent - exponent[-1]
