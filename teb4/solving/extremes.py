"""Goals F and W: a minimum and a maximum, which (20*) and (35) bound from one side only."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from multisector.solvers.expressions.matrix import Floats, Integers
from multisector.solvers.lp import Aim, LinearProgramme, Solution
from multisector.solvers.lp.quadratic import QuadraticAim
from multisector.support.errors import InputError, Problem

# By goal: the rows that define it, and the way in which it improves.
_DEFINITIONS = {"F": ("consumption_floor", 1), "W": ("shortfall_goal", -1)}
_REFUSALS = {
    "F": "holds F down. F is a minimum over sectors and years, so a linear programme can only raise it.",
    "W": "holds W up. W is a maximum over years, so a linear programme can only lower it.",
}


def check_bounds(programme: LinearProgramme) -> None:
    """Refuse whatever would part the variables F and W from the extremes that they stand for."""
    matrix, problems = programme.matrix, []
    for goal, (_, sign) in _DEFINITIONS.items():
        positions, coefficients, defining = _uses(programme, goal)
        for k, coefficient in zip(positions[~defining], coefficients[~defining], strict=True):
            bound = matrix.upper[k] if sign * coefficient > 0 else matrix.lower[k]
            idle = goal == "F" and len(matrix.entries(k)[0]) == 1 and bound / coefficient >= 1
            if np.isfinite(bound) and not idle:
                remedy = f"Use goal_{'L' if sign > 0 else 'U'} to limit it from the other side."
                problems.append(Problem(programme.components[k].name, f"{_REFUSALS[goal]} {remedy}"))
        if positions[-1] - matrix.rows in programme.whole:
            problems.append(Problem(goal, "follows from the plan, and cannot be an integer. Make it real."))
    if problems:
        raise InputError(problems)


def check_aim(programme: LinearProgramme, aim: Aim) -> None:
    """Refuse an objective that rewards a low F or a high W."""
    for goal, (_, sign) in _DEFINITIONS.items():
        column = programme.position(programme.model.component(goal)) - programme.matrix.rows
        if aim.sign * sign * aim.coefficients[column] < 0:
            raise InputError(Problem(aim.name, f"{_REFUSALS[goal]} Change the objective or its sense."))


def with_true_extremes(solution: Solution) -> Solution:
    """The same plan, with F and W as good as its consumption and employment allow."""
    programme, x = solution.programme, solution.x.copy()
    matrix = programme.matrix
    for goal, (_, sign) in _DEFINITIONS.items():
        positions, coefficients, defining = _uses(programme, goal)
        rows, own = positions[defining], positions[-1]
        room = (solution.levels[rows] - matrix.lower[rows]) / np.abs(coefficients[defining])
        if len(room):
            best = solution.levels[own] + sign * room.min()
            x[own - matrix.rows] = np.clip(best, matrix.lower[own], matrix.upper[own])
            _check_no_loss(solution, x, goal)
    return replace(solution, levels=matrix.levels(x))


def _check_no_loss(solution: Solution, x: Floats, goal: str) -> None:
    """Whether a quadratic objective rewards a low F or a high W shows only at its optimum."""
    aim = solution.aim
    if isinstance(aim, QuadraticAim):
        own = solution.programme.column(solution.programme.model.component(goal), aim.name)
        moved = abs(x[own] - solution.x[own]) > 1e-7 * max(1, abs(x[own]))
        if (
            moved
            and (aim.coefficients[own] or own in aim.columns)
            and aim.sign * (aim.at(x) - solution.optimum) < 0
        ):
            raise InputError(Problem(aim.name, f"{_REFUSALS[goal]} Change the objective or its sense."))


def _uses(programme: LinearProgramme, goal: str) -> tuple[Integers, Floats, NDArray[np.bool_]]:
    """The positions that hold a goal (its own comes last), its coefficients, and which rows define it."""
    model, matrix = programme.model, programme.matrix
    own = programme.position(model.component(goal))
    entries = matrix.column == own - matrix.rows
    positions = np.append(matrix.row[entries], own)
    definition = model.component(_DEFINITIONS[goal][0])
    defining = np.array([programme.components[k].parent_component() is definition for k in positions])
    return positions, np.append(matrix.value[entries], 1.0), defining
