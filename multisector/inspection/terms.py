"""One side of a row as a list of terms, with their present values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyomo.core as pyo
from pyomo.core.expr import numeric_expr

from multisector.inspection.text import Text
from multisector.inspection.tree import Node, Reader, call, has_variables, product, term, total


class Term(NamedTuple):
    """Where the term is linear in one `variable`, its `value` is `coefficient` times `level`."""

    term: str
    value: float
    coefficient: float
    level: float
    variable: str
    meaning: str


def value_of(expression: Any) -> float:
    """NaN where a variable has no value, or the expression none at these values."""
    try:
        value = pyo.value(expression, exception=False)
        return math.nan if value is None else float(value) + 0.0
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def terms_of(side: Any) -> list[Term]:
    """Brackets are multiplied out where the factor before them is data."""
    return list(_terms(side, 1, (), ()))


def named_in(expression: Any) -> Iterator[Any]:
    """The variables, Params and named Expressions that are written in an expression."""
    if _is_named(expression):
        yield expression
    else:
        for argument in getattr(expression, "args", ()):
            yield from named_in(argument)


def written(data: Any) -> str:
    """A component's element, as it is typed in Python."""
    return Text().write(Reader().ref(data))


def meaning_of(data: Any) -> str:
    fixed = " (fixed)" if data.is_variable_type() and data.fixed else ""
    return f"{data.parent_component().doc or ''}{fixed}".strip()


def _is_named(e: Any) -> bool:
    return hasattr(e, "parent_component")


def _terms(e: Any, sign: int, times: Sequence[Any], over: Sequence[Any]) -> Iterator[Term]:
    if isinstance(e, numeric_expr.SumExpression):
        for argument in e.args:
            yield from _terms(argument, sign, times, over)
    elif isinstance(e, numeric_expr.NegationExpression):
        yield from _terms(e.args[0], -sign, times, over)
    elif isinstance(e, numeric_expr.DivisionExpression) and has_variables(e) and pyo.is_fixed(e.args[1]):
        yield from _terms(e.args[0], sign, times, (*over, e.args[1]))
    elif (
        isinstance(e, numeric_expr.ProductExpression) and has_variables(e) and any(map(pyo.is_fixed, e.args))
    ):
        data, rest = sorted(e.args, key=lambda x: (has_variables(x), not pyo.is_fixed(x)))
        yield from _terms(rest, sign, (*times, data), over)
    elif hasattr(e, "is_expression_type") or e != 0:
        yield _term(e, sign, times, over)


def _term(e: Any, sign: int, times: Sequence[Any], over: Sequence[Any]) -> Term:
    read = Reader().read
    tree: Node = product(*map(read, (*times, e)))
    for divisor in over:
        tree = call("/", tree, read(divisor))
    text = Text(most=4).write(product(total([term(sign)]), tree))
    coefficient = sign * math.prod(map(value_of, times)) / (math.prod(map(value_of, over)) or math.nan)
    level = value_of(e)
    linear = (
        (coefficient, level, written(e)) if _is_named(e) and has_variables(e) else (math.nan, math.nan, "")
    )
    is_about_it = _is_named(e) and (has_variables(e) or not [y for x in (*times, *over) for y in named_in(x)])
    return Term(text, coefficient * level + 0.0, *linear, meaning_of(e) if is_about_it else "")
