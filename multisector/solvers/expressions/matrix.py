"""A linear Pyomo model as arrays, in an order that does not depend on the order of its sets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective
from pyomo.repn.standard_repn import generate_standard_repn

from multisector.modelling.components import (
    NO_BOUND,
    active_elements,
    is_in_domain,
    refuse_unknown,
    variables_in_use,
)
from multisector.solvers.expressions.linear import LinearReader
from multisector.support.errors import InputError, Problem

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
UPPER, LOWER = 1, -1
Side = tuple[int, int]
"""One bound: its position, and UPPER or LOWER."""


@dataclass(frozen=True)
class Matrix:
    """Bounds on the rows of A x and on x.

    Rows and variables share one numbering, their *position*: first the rows, then the variables.
    `lower` and `upper` go by position; the entries of A (`row`, `column`, `value`) are sorted by row.
    """

    rows: int
    columns: int
    row: Integers
    column: Integers
    value: Floats
    lower: Floats
    upper: Floats

    def levels(self, x: Floats) -> Floats:
        """The value at every position."""
        return np.concatenate([np.bincount(self.row, self.value * x[self.column], self.rows), x])

    def sizes(self, x: Floats) -> Floats:
        """The largest term at every position, against which its residual is measured."""
        largest = np.zeros(self.rows)
        np.maximum.at(largest, self.row, np.abs(self.value * x[self.column]))
        return np.concatenate([largest, np.abs(x)])

    def entries(self, position: int) -> tuple[Integers, Floats]:
        """The columns and coefficients of what is bounded at a position."""
        if position >= self.rows:
            return np.array([position - self.rows]), np.ones(1)
        start, end = np.searchsorted(self.row, [position, position + 1])
        return self.column[start:end], self.value[start:end]

    def plus(self, row: Integers, column: Integers, value: Floats) -> Matrix:
        """The matrix with these amounts added to entries of A."""
        keys = np.concatenate([self.row, row]) * self.columns + np.concatenate([self.column, column])
        keys, entry = np.unique(keys, return_inverse=True)
        sums = np.bincount(entry, np.concatenate([self.value, value])).astype(float)
        keys, sums = keys[sums != 0], sums[sums != 0]
        return replace(self, row=keys // self.columns, column=keys % self.columns, value=sums)

    def with_rows(self, rows: Floats, lower: Floats, upper: Floats) -> Matrix:
        """The matrix with these rows, and their bounds, after its own."""
        m, (row, column) = self.rows, np.nonzero(rows)
        lower, upper = np.insert(self.lower, m, lower), np.insert(self.upper, m, upper)
        longer = replace(self, rows=m + len(rows), lower=lower, upper=upper)
        return longer.plus(m + row, column, rows[row, column])

    def widened(self, lower: Floats, upper: Floats) -> Matrix:
        """The matrix with further variables, which have these bounds and are in no row yet."""
        lower, upper = np.concatenate([self.lower, lower]), np.concatenate([self.upper, upper])
        return replace(self, columns=len(lower) - self.rows, lower=lower, upper=upper)


def active_objective(model: Any) -> Any:
    """The model's one active objective, or None."""
    active = active_elements(model, Objective)
    if len(active) > 1:
        names = ", ".join(objective.name for objective in active)
        raise InputError(f"The model has several active objectives: {names}. Deactivate all but one.")
    return active[0] if active else None


def read_model(model: Any, *, integers: bool = False) -> tuple[Matrix, list[Any]]:
    """The matrix of the model's active constraints, and the constraint or variable at each position.

    A fixed variable keeps its column, with equal bounds, so that it has a price and can be named in a
    conflict. The constant of a row moves to its bounds. Free integer variables are refused unless `integers`.
    """
    refuse_unknown(model, integers=integers)
    constraints = active_elements(model, Constraint, ordered=True)
    variables = variables_in_use(model, constraints + active_elements(model, Objective), ordered=True)
    return read_part(constraints, variables, variables, integers=integers), constraints + variables


def read_part(
    constraints: list[Any], bounded: list[Any], variables: list[Any], *, integers: bool = False
) -> Matrix:
    """Some rows over all `variables`, with their bounds and then those of the variables in `bounded`."""
    problems: list[Problem] = []
    column_of = {id(variable): j for j, variable in enumerate(variables)}
    counts: list[int] = []
    columns: list[int] = []
    values: list[float] = []
    bounds: list[tuple[float, float]] = []
    rows = read_rows(constraints, [variable for variable in variables if variable.fixed])
    for constraint, (lower, terms, upper) in zip(constraints, rows, strict=True):
        if not terms.is_linear():
            problems.append(Problem(constraint.name, "is not linear. Rewrite or deactivate it."))
            continue
        try:
            columns += [column_of[id(variable)] for variable in terms.linear_vars]
        except KeyError:
            problems.append(Problem(constraint.name, "uses a variable that is not part of this model."))
            continue
        values += terms.linear_coefs
        counts.append(len(terms.linear_coefs))
        constant = terms.constant
        bounds.append(
            real_bounds(
                lower if lower is None else lower - constant, upper if upper is None else upper - constant
            )
        )
    bounds += [variable_bounds(variable, problems, integers=integers) for variable in bounded]
    if problems:
        raise InputError(problems)

    row = np.repeat(np.arange(len(constraints)), counts)
    column, value = np.array(columns, dtype=np.intp), np.array(values, dtype=float)
    order = np.lexsort((column, row))
    order = order[value[order] != 0]
    low, high = np.array(bounds, dtype=float).reshape(-1, 2).T.copy()
    components = constraints + bounded
    undefined = ~(low < math.inf) | ~(high > -math.inf)
    undefined[row[~np.isfinite(value)]] = True
    if undefined.any():
        text = "holds a number that is undefined, or infinite where it cannot be. Check its parameters."
        raise InputError(Problem(components[k].name, text) for k in np.flatnonzero(undefined))
    return Matrix(len(constraints), len(variables), row[order], column[order], value[order], low, high)


@contextmanager
def unfixed(fixed: list[Any]) -> Iterator[None]:
    try:
        for variable in fixed:
            variable.fixed = False
        yield
    finally:
        for variable in fixed:
            variable.fixed = True


def read_terms(expression: Any, fixed: list[Any]) -> Any:
    """An expression's terms. A fixed variable is a constant only where linearity needs that."""
    with unfixed(fixed):
        terms = LinearReader().terms(expression)
    return terms if terms.is_linear() else generate_standard_repn(expression, quadratic=False)


def read_rows(constraints: list[Any], fixed: list[Any]) -> list[tuple[float | None, Any, float | None]]:
    """Each row's bounds and terms. A fixed variable is a constant only where linearity needs that."""
    with unfixed(fixed):
        reader = LinearReader()
        rows = [_row(constraint, reader) for constraint in constraints]
    reader = LinearReader()
    return [row if row[1].is_linear() else _row(c, reader) for c, row in zip(constraints, rows, strict=True)]


def _row(constraint: Any, reader: LinearReader) -> tuple[float | None, Any, float | None]:
    try:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        return lower, reader.terms(body), upper
    except (ValueError, ArithmeticError) as error:
        raise InputError(Problem(constraint.name, f"cannot be evaluated: {error}")) from error


def real_bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    """Bounds as numbers. One that is missing, or so far out that it stands for none, is infinite."""
    if lower is not None and lower == upper:
        return lower, lower
    return (
        -math.inf if lower is None or lower <= -NO_BOUND else lower,
        math.inf if upper is None or upper >= NO_BOUND else upper,
    )


def stated_bounds(component: Any) -> tuple[float, float]:
    """The bounds of a row or a variable as the model has them, however far out."""
    lower, upper = component.lb, component.ub
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def variable_bounds(variable: Any, problems: list[Problem], *, integers: bool = False) -> tuple[float, float]:
    lower, upper = real_bounds(*variable.bounds)
    if not variable.fixed:
        if not variable.is_continuous() and not (integers and variable.is_integer()):
            text = "is an integer variable, which this solver cannot take. Fix it or make it real."
            if not variable.is_integer():
                text = f"has the domain {variable.domain}, which has gaps. Fix it, or give it another domain."
            problems.append(Problem(variable.name, text))
        return lower, upper
    level = variable.value
    if level is None:
        problems.append(Problem(variable.name, "is fixed but has no value. Give it one, or unfix it."))
        return lower, upper
    if not lower - 1e-9 * max(1, abs(lower)) <= level <= upper + 1e-9 * max(1, abs(upper)):
        text = f"is fixed at {level:g}, outside its bounds ({lower:g} to {upper:g}). Change one of the two."
        problems.append(Problem(variable.name, text))
    elif not variable.is_continuous() and not is_in_domain(variable):
        text = f"is fixed at {level:g}, which is not in {variable.domain}. Change one of the two."
        problems.append(Problem(variable.name, text))
    return level, level
