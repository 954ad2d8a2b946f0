"""The ways to put a fault into an equation of a built model."""

import pyomo.core as pyo
from pyomo.core.expr import RangedExpression, identify_variables, replace_expressions

SLIP = 1e-3
"""The size of an error, as a share of the term that it is in."""


def removals(equation):
    """A named Expression cannot be taken out of the rows that hold it, so it is only made wrong."""
    if equation.ctype is pyo.Expression:
        return []
    if any(isinstance(row.expr, RangedExpression) for row in equation.values()):
        return [without_floor, without_ceiling]
    return [taken_out]


def restore_later(undo, equation):
    for row in equation.values():
        undo.callback(row.set_value, row.expr)
    if equation.ctype is not pyo.Expression and equation.active:
        undo.callback(equation.activate)


def taken_out(equation):
    equation.deactivate()


def without_floor(equation):
    for row in equation.values():
        row.set_value(row.body <= row.upper)


def without_ceiling(equation):
    for row in equation.values():
        row.set_value(row.body >= row.lower)


def made_wrong(equation):
    """Scale an Expression, the first variable of a Constraint, or every variable of an Objective.

    A term that is 0 stays so, and a case must give it a value to notice. Only a variable that stands
    alone in its row is also shifted.
    """
    for row, factor in _with_factors(equation.values()):
        if equation.ctype is pyo.Expression:
            row.set_value(factor * row.expr)
            continue
        variables = list(identify_variables(row.expr))
        if equation.ctype is pyo.Objective:
            wrong = {id(v): own * v for v, own in _with_factors(variables)}
        else:
            wrong = {id(v): factor * v + SLIP * (len(variables) == 1) for v in variables[:1]}
        row.set_value(replace_expressions(row.expr, wrong))


def _with_factors(parts):
    """No two are alike, or they would cancel in a ratio or a comparison."""
    parts = list(parts)
    return [(part, 1 + SLIP * (1 + n / len(parts))) for n, part in enumerate(parts)]
