"""Linear constraints with what else HiGHS can solve: integer variables, or a convex quadratic objective."""

from __future__ import annotations

from collections.abc import Sequence

from multisector.solvers.expressions.matrix import active_objective, read_terms
from multisector.solvers.lp.integers import solve_whole
from multisector.solvers.lp.programme import Aim, LinearProgramme, Solution
from multisector.solvers.lp.quadratic import QuadraticAim, read_quadratic, solve_quadratic
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing


def read_objective(programme: LinearProgramme) -> Aim:
    """The model's one active objective, linear or quadratic."""
    objective = active_objective(programme.model)
    if objective is None or read_terms(objective.expr, []).is_linear():
        return programme.objective()
    return read_quadratic(programme, objective)


def whole_names(programme: LinearProgramme) -> str:
    """The free integer variables, in words."""
    return listing([programme.variables[j].name for j in programme.whole], 5)


def solve_general(
    programme: LinearProgramme, aim: Aim, tie_breakers: Sequence[Aim] = (), *, patient: bool = True
) -> Solution:
    """As `LinearProgramme.solve`, which would take a quadratic aim for linear and integers for real."""
    if not isinstance(aim, QuadraticAim):
        if len(programme.whole):
            return solve_whole(programme, programme.whole, aim, tie_breakers, patient=patient)
        return programme.solve(aim, tie_breakers, patient=patient)
    if len(programme.whole):
        text = f"is quadratic, which HiGHS cannot combine with integer variables ({whole_names(programme)})."
        raise InputError(Problem(aim.name, f"{text} Make it linear, or fix them or make them real."))
    return solve_quadratic(programme, aim, tie_breakers, patient=patient)


class IntegerProgramme(LinearProgramme):
    """A programme that may have integer variables. Its own `solve` relaxes them: use `solve_general`."""

    _takes_integers = True
