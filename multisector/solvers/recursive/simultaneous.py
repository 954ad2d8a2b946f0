"""Solving a group of simultaneous equations: directly if linear, otherwise by a damped Newton method."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from multisector.modelling.evaluation import UNDEFINED, Partial
from multisector.solvers.expressions.matrix import Floats

System = Callable[[Floats], tuple[Floats, Floats, Floats]]
"""At a point: the residuals, their Jacobian, and the size of each equation's sides."""

TOLERANCE = 1e-10
"""For a residual, relative to the largest term of its equation."""
WORST_CONDITION = 1e12
ITERATIONS = 100


class Singular(Exception):
    """The equations do not pin their variables down."""


class Unsolved(Exception):
    """No point was found at which the equations hold."""


def arrays(rows: Sequence[Partial], keys: Sequence[int]) -> tuple[Floats, Floats]:
    """The levels of some Partials, and their slopes in the variables with these ids."""
    column = {key: j for j, key in enumerate(keys)}
    slopes = np.zeros((len(rows), len(keys)))
    for i, row in enumerate(rows):
        if row.slopes:
            slopes[i, list(map(column.__getitem__, row.slopes))] = list(row.slopes.values())
    return np.array([row.level for row in rows], dtype=float), slopes


def solve_linear(constant: Floats, matrix: Floats) -> Floats:
    """The x at which `constant + matrix @ x` is zero."""
    if not (np.isfinite(constant).all() and np.isfinite(matrix).all()):
        raise OverflowError
    inverse = _inverse(matrix)
    x = -inverse @ constant
    for _ in range(3):
        x -= inverse @ (constant + matrix @ x)
    if not np.isfinite(x).all():
        raise OverflowError
    if not _miss(constant + matrix @ x, _scale(matrix, x, np.abs(constant))) <= TOLERANCE:
        raise Singular
    return x + 0.0  # no negative zero


def solve_nonlinear(system: System, starts: Sequence[Floats]) -> Floats:
    """A root, from the first start that leads to one. If no start can be evaluated, that error is raised."""
    failures: list[Exception] = []
    for start in starts:
        try:
            return _newton(system, start)
        except (Singular, Unsolved, *UNDEFINED) as failure:
            failures.append(failure)
    raise next((f for f in failures if isinstance(f, Singular | Unsolved)), failures[-1])


def _newton(system: System, x: Floats) -> Floats:
    residual, jacobian, sides = _finite(system, x)
    for _ in range(ITERATIONS):
        scale = _scale(jacobian, x, sides)
        miss = _miss(residual, scale)
        if miss <= 1e-15:
            break
        try:
            inverse = _inverse(jacobian)
        except Singular:
            inverse = np.linalg.pinv(jacobian).astype(float)
        step = -inverse @ residual
        # Progress is judged by the length of the next step, which the units of the equations do not affect.
        weight = 1 / np.maximum(np.maximum(np.abs(x), np.abs(step)), max(1e-12 * np.abs(x).max(), 1e-300))
        length = np.linalg.norm(weight * step)
        for damping in 0.5 ** np.arange(1 if miss <= TOLERANCE else 50):
            try:
                trial = _finite(system, x + damping * step)
            except UNDEFINED:
                continue
            if np.linalg.norm(weight * (inverse @ trial[0])) < (1 - 1e-4 * damping) * length:
                x = x + damping * step
                residual, jacobian, sides = trial
                break
        else:
            break
    if not _miss(residual, _scale(jacobian, x, sides)) <= TOLERANCE:
        raise Unsolved
    _inverse(jacobian)
    return x


def _finite(system: System, x: Floats) -> tuple[Floats, Floats, Floats]:
    parts = system(x)
    if not all(np.isfinite(part).all() for part in parts):
        raise OverflowError
    return parts


def _scale(jacobian: Floats, x: Floats, sides: Floats) -> Floats:
    """Each equation's largest term. A variable that is zero but for rounding counts as a little more."""
    size = np.maximum(np.abs(x), 1e-12 * np.abs(x).max())
    return np.maximum(np.maximum((np.abs(jacobian) * size).max(axis=1), sides), 1e-300)


def _miss(residual: Floats, scale: Floats) -> float:
    return float((np.abs(residual) / scale).max())


def _inverse(matrix: Floats) -> Floats:
    """The inverse, unless the matrix is singular in whatever units its rows and columns are put."""
    rows = np.abs(matrix).max(axis=1, keepdims=True)
    if not rows.all() or not matrix.any(axis=0).all():
        raise Singular
    try:
        inverse = np.linalg.inv(matrix / rows) / rows.T
    except np.linalg.LinAlgError:
        raise Singular from None
    # The best condition that scaling can give is the spectral radius of |inverse| |matrix|.
    left, right, vector, radius = np.abs(inverse), np.abs(matrix), np.ones(len(matrix)), 1.0
    for _ in range(6):
        vector = left @ (right @ (vector / radius))
        radius = vector.max()
    if not radius < WORST_CONDITION:
        raise Singular
    return np.asarray(inverse, dtype=float)
