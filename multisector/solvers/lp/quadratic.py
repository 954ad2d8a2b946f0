"""A convex quadratic objective over a linear programme, by a series of linear ones.

The method is simplicial decomposition (von Hohenbalken, 1977). The best mix of the vertices found so far
gives a gradient, and the programme's optimum for that gradient is the next vertex. When that promises no
gain, the mix is proved optimal and the duals are its own. HiGHS's own method for quadratic programmes
stalls or fails on TEB-4's Dutch example, and cannot be interrupted.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.repn.standard_repn import generate_standard_repn

from multisector.solvers.expressions.matrix import Floats, Integers, unfixed
from multisector.solvers.lp.programme import Aim, LinearProgramme, Settled, Solution
from multisector.support.errors import InputError, Problem, SolveError
from multisector.support.progress import step

_ROUNDING = 1e-13
_ACCEPTED_GAP = 1e-9
"""The most that may be left to gain, as a share of the size of the objective's terms."""
_FLAT = 1e-11
_MOST_VERTICES = 20_000
_WIDER = 16


@dataclass(frozen=True, eq=False)
class QuadraticAim(Aim):
    """An aim with a further term: half of x' `hessian` x, over the variables in `columns`."""

    columns: Integers
    hessian: Floats

    def at(self, x: Floats) -> float:
        return super().at(x) + float(x[self.columns] @ self.hessian @ x[self.columns]) / 2

    def slopes(self, x: Floats) -> tuple[Floats, Floats]:
        """The gradient, and the size of the terms of which each entry is the sum."""
        gradient, sizes = self.coefficients.copy(), np.abs(self.coefficients)
        gradient[self.columns] += self.hessian @ x[self.columns]
        sizes[self.columns] += np.abs(self.hessian) @ np.abs(x[self.columns])
        return np.where(np.abs(gradient) > _ROUNDING * sizes, gradient, 0.0), sizes


def read_quadratic(programme: LinearProgramme, objective: Any) -> QuadraticAim:
    """An objective that is not linear. A fixed variable is a constant only where the degree needs that."""
    name = objective.name
    with unfixed([variable for variable in programme.variables if variable.fixed]):
        terms = generate_standard_repn(objective.expr)
    if terms.nonlinear_expr is not None:
        terms = generate_standard_repn(objective.expr)
    if terms.nonlinear_expr is not None:
        text = "is not linear or quadratic. Rewrite it, or use multisector.solvers.nlp.solve_nlp."
        raise InputError(Problem(name, text))
    linear = sum(a * v for a, v in zip(terms.linear_coefs, terms.linear_vars, strict=True)) + terms.constant
    aim = programme.aim(linear, maximise=not objective.is_minimizing(), name=name)
    used = [programme.column(variable, name) for pair in terms.quadratic_vars for variable in pair]
    columns, places = np.unique(np.array(used, dtype=np.intp), return_inverse=True)
    half = np.zeros((len(columns), len(columns)))
    np.add.at(half, (places[::2], places[1::2]), terms.quadratic_coefs)
    if not np.isfinite(half).all():
        raise InputError(Problem(name, "holds an infinite or undefined number. Check its parameters."))
    return QuadraticAim(name, aim.coefficients, aim.constant, aim.maximise, columns, half + half.T)


def solve_quadratic(
    programme: LinearProgramme, aim: QuadraticAim, tie_breakers: Sequence[Aim], *, patient: bool
) -> Solution:
    """As `LinearProgramme.solve`. Raises InputError unless a local optimum of the aim is the optimum."""
    curvature, matrix = _Curvature(programme, aim), programme.matrix
    x = programme.solve(Aim(aim.name, 0 * aim.coefficients, 0.0, aim.maximise), patient=patient).x
    curvature.best_alike(x, ())  # an objective that has no optimum runs away where it does not curve
    x, duals = _optimum(programme, aim, curvature, x)
    final = curvature.best_alike(x, tie_breakers)
    bounds = matrix.lower.copy(), matrix.upper.copy()
    return Solution(programme, aim, matrix.levels(final.x), duals, *bounds, final.endless)


class _Curvature:
    """Apart from a linear part, the cost is half the squared length of `root @ x[columns]`."""

    def __init__(self, programme: LinearProgramme, aim: QuadraticAim) -> None:
        from scipy.linalg import qr

        self._programme, self._aim = programme, aim
        free = np.array([not programme.variables[j].fixed for j in aim.columns], dtype=bool)
        free &= aim.hessian[:, free].any(axis=1)
        self.columns, hessian = aim.columns[free], -aim.sign * aim.hessian[np.ix_(free, free)]
        self._scale = scale = np.sqrt(np.abs(np.diag(hessian)))
        convex = bool((np.diag(hessian) > 0).all())
        if convex:
            hessian = hessian / np.outer(scale, scale)
            values, vectors = np.linalg.eigh(hessian)
            convex = values.min(initial=0) >= -_FLAT
        if not convex:
            shape, sense = ("concave", "maximised") if aim.maximise else ("convex", "minimised")
            text = f"is not {shape}, so it may have many local optima when {sense}. Change its signs or its "
            raise InputError(Problem(aim.name, f"{text}sense, or use multisector.solvers.nlp.solve_nlp."))
        curved = values > _FLAT
        self.root = (vectors[:, curved] * np.sqrt(values[curved])).T * scale
        self._flat = vectors[:, ~curved]
        if curved.all():
            self._rows = np.eye(len(scale))
        else:
            self._rows = hessian[np.sort(qr(hessian, mode="r", pivoting=True)[1][: curved.sum()])] * scale

    def best_alike(self, x: Floats, tie_breakers: Sequence[Aim]) -> Solution:
        """The optimum among the points whose squares are those of `x`. All optima have the same squares."""
        aim, programme, columns = self._aim, self._programme, self.columns
        slopes, sizes = aim.slopes(x)
        along = self._flat @ (self._flat.T @ (slopes[columns] / self._scale))
        noise = _FLAT * np.abs(self._flat) @ (np.abs(self._flat.T) @ (sizes[columns] / self._scale))
        slopes[columns] = np.where(np.abs(along) > noise, along * self._scale, 0.0)
        rows = np.zeros((len(self._rows), len(x)))
        rows[:, columns] = self._rows
        linear, level = Aim(aim.name, slopes, 0.0, aim.maximise), rows @ x
        size = np.abs(rows) @ np.maximum(np.abs(x), programme.units[programme.matrix.rows :])
        for slack in (0, 1e-10, 1e-8):  # x meets the limits only to within rounding
            held = programme.with_rows(rows, level - slack * size, level + slack * size)
            try:
                return held.solve(linear, tie_breakers)
            except SolveError as error:
                if error.status == "unbounded":
                    text = f"{aim.name} can improve without end. Give its variables a limit below 1e20."
                    raise Settled("unbounded", text) from None
        raise _unreliable(aim)


def _unreliable(aim: Aim) -> Settled:
    return Settled(
        "failed", f"No reliable optimum of {aim.name} was found. Bring its weights closer together."
    )


def _optimum(
    programme: LinearProgramme, aim: QuadraticAim, curvature: _Curvature, x: Floats
) -> tuple[Floats, Floats]:
    """The optimum and its duals. A box keeps each vertex finite, and is widened for as long as it binds."""
    matrix, columns, units = programme.matrix, curvature.columns, programme.units
    positions, centre = matrix.rows + columns, x[columns]
    reach = 4 * np.maximum(np.abs(centre), units[positions])
    boxed = programme.with_matrix(replace(matrix, lower=matrix.lower.copy(), upper=matrix.upper.copy()))
    vertices, weights, widen = x[None], np.ones(1), True
    for count in range(1, _MOST_VERTICES):
        step(f"vertex {count}")
        if widen:
            lower = np.maximum(matrix.lower[positions], centre - reach)
            upper = np.minimum(matrix.upper[positions], centre + reach)
            for k, low, high in zip(positions.tolist(), lower.tolist(), upper.tolist(), strict=True):
                boxed.set_bounds(k, low, high)
            reach, widen = reach * _WIDER, False
        slopes, sizes = aim.slopes(x)
        vertex = boxed.solve(Aim(aim.name, slopes, 0.0, aim.maximise))
        gap = aim.sign * slopes @ (vertex.x - x)
        size = sizes @ np.maximum(np.abs(x), units[matrix.rows :])
        if gap > _ROUNDING * size:
            vertices = np.vstack([vertices, vertex.x])
            moves = vertices - x
            weights = _best_mix(
                moves[:, columns] @ curvature.root.T, -aim.sign * moves @ slopes, np.append(weights, 0)
            )
            entered = weights[-1] > 0
            vertices, weights = vertices[weights > 0], weights[weights > 0]
            if entered:
                x = weights @ vertices
                continue
        if gap > _ACCEPTED_GAP * size:
            break
        noise = _FLAT * (sizes * units[matrix.rows :]).max()
        duals = np.where(np.abs(vertex.duals * units) > noise, vertex.duals, 0.0)
        gain = aim.sign * duals[positions]
        widen = bool(
            (
                (gain > 0) & (upper < matrix.upper[positions])
                | (gain < 0) & (lower > matrix.lower[positions])
            ).any()
        )
        if not widen:
            return x, duals
    raise _unreliable(aim)


def _best_mix(points: Floats, costs: Floats, weights: Floats) -> Floats:
    """The weights, none negative and 1 in all, with the least `costs @ w + |points' w|^2 / 2`.

    From the given ones it heads for the best in the plane of the points, and drops each that it runs out of.
    """
    weights, kept = weights.copy(), np.arange(len(weights))
    while len(kept) > 1:
        edges = points[kept[1:]] - points[kept[0]]
        slopes = edges @ (weights @ points) + costs[kept[1:]] - costs[kept[0]]
        axes, lengths, _ = np.linalg.svd(edges)
        flat = len(lengths) < len(edges) or lengths[-1] <= _FLAT * lengths[0]
        if flat:
            move = axes[:, -1] * (-1 if axes[:, -1] @ slopes > 0 else 1)
        else:
            move = -axes @ (axes.T @ slopes / lengths**2)
        move = np.append(-move.sum(), move)
        room = np.divide(weights[kept], -move, out=np.full(len(kept), np.inf), where=move < 0)
        if not flat and room.min() >= 1:
            weights[kept] += move
            break
        weights[kept] = np.maximum(weights[kept] + room.min() * move, 0)
        weights[kept[room.argmin()]] = 0
        kept = np.delete(kept, room.argmin())
    return weights / weights.sum()
