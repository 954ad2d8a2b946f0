"""Which bounds of a nonlinear problem must give way, and how far, for it to have a solution."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo

from multisector.solvers.expressions.matrix import UPPER, Floats, Side
from multisector.solvers.nlp.problem import NonlinearProblem, Row
from multisector.solvers.nlp.solve import NonlinearProgramme
from multisector.support.errors import SolveError

_NEGLIGIBLE = 1e-5


def variant(
    programme: NonlinearProgramme, aim: Any, without: Sequence[Side], more: Sequence[Row] = ()
) -> Floats:
    """Minimise something else, without some bounds and with further rows. Gives levels by position.

    Variables keep any lower bound of zero or below, outside which the functions may be undefined.
    """
    old = programme.problem

    def units(variable: Any) -> float:
        column = old.functions.column_of.get(id(variable))
        return 1.0 if column is None else float(old.units[old.m + column])

    problem = NonlinearProblem([*old.rows, *more], aim, maximise=False, units=units)
    problem.lower[: old.m], problem.upper[: old.m] = old.lower[: old.m], old.upper[: old.m]
    for k, side in without:
        if (at := k if k < old.m else problem.position(old.components[k])) is None:
            continue
        if side == UPPER:
            problem.upper[at] = np.inf
        else:
            problem.lower[at] = 0 if k >= old.m and old.lower[k] > 0 else -np.inf
    return NonlinearProgramme(problem, programme.solver, programme.options).estimate().levels


def least_relaxation(
    programme: NonlinearProgramme, sides: Sequence[Side], ignored: Sequence[Side] = ()
) -> dict[Side, float]:
    """By how much some of `sides` must move outwards, for the least sum of relative moves.

    Empty if none must, or if moving them does not help.
    """
    problem, scratch = programme.problem, pyo.ConcreteModel()
    scratch.move = pyo.Var(range(len(sides)), initialize=1)
    rows = []
    for (k, side), move in zip(sides, scratch.move.values(), strict=True):
        body = problem.rows[k].body if k < problem.m else problem.components[k]
        bound = float(problem.upper[k] if side == UPPER else problem.lower[k])
        rows.append(Row(move, -np.inf, side * body - float(problem.units[k]) * move, side * bound))
    rows += [Row(move, 0, move, np.inf) for move in scratch.move.values()]
    try:
        levels = variant(programme, pyo.quicksum(scratch.move.values()), [*sides, *ignored], rows)
    except SolveError:
        return {}
    moves = zip(sides, levels[problem.m + len(sides) : problem.m + len(rows)].tolist(), strict=True)
    return {side: move * float(problem.units[side[0]]) for side, move in moves if move > _NEGLIGIBLE}
