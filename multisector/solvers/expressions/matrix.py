"""A linear Pyomo model as arrays, in an order that does not depend on the order of its sets."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective, SOSConstraint, Var
from pyomo.repn.standard_repn import generate_standard_repn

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

    def widened(self, lower: Floats, upper: Floats) -> Matrix:
        """The matrix with further variables, which have these bounds and are in no row yet."""
        lower, upper = np.concatenate([self.lower, lower]), np.concatenate([self.upper, upper])
        return replace(self, columns=len(lower) - self.rows, lower=lower, upper=upper)


def active_objective(model: Any) -> Any:
    """The model's one active objective, or None."""
    active = list(model.component_data_objects(Objective, active=True))
    if len(active) > 1:
        names = ", ".join(objective.name for objective in active)
        raise InputError(f"The model has several active objectives: {names}. Deactivate all but one.")
    return active[0] if active else None


def read_model(model: Any) -> tuple[Matrix, list[Any]]:
    """The matrix of the model's active constraints, and the constraint or variable at each position.

    A fixed variable keeps its column, with equal bounds, so that it has a price and can be named in a
    conflict. The constant of a row moves to its bounds.
    """
    constraints = _in_order(model.component_objects(Constraint, active=True))
    constraints = [constraint for constraint in constraints if constraint.active]
    variables = _in_order(model.component_objects(Var))
    problems = [
        Problem(special.name, "a linear programme cannot hold an SOS constraint. Deactivate it.")
        for special in model.component_objects(SOSConstraint, active=True)
    ]
    return read_part(constraints, variables, variables, problems), constraints + variables


def read_part(
    constraints: list[Any], bounded: list[Any], variables: list[Any], known: Iterable[Problem] = ()
) -> Matrix:
    """Some rows over all `variables`, with their bounds and then those of the variables in `bounded`.

    Raises InputError with the `known` problems and any others.
    """
    problems = list(known)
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
        bounds.append(
            (
                -math.inf if lower is None else lower - terms.constant,
                math.inf if upper is None else upper - terms.constant,
            )
        )
    bounds += [variable_bounds(variable, problems) for variable in bounded]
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


def _in_order(components: Iterable[Any]) -> list[Any]:
    return [
        data
        for component in sorted(components, key=lambda component: component.name)
        for _, data in sorted(component.items(), key=lambda item: str(item[0]))
    ]


@contextmanager
def _unfixed(fixed: list[Any]) -> Iterator[None]:
    try:
        for variable in fixed:
            variable.fixed = False
        yield
    finally:
        for variable in fixed:
            variable.fixed = True


def read_terms(expression: Any, fixed: list[Any]) -> Any:
    """An expression's terms. A fixed variable is a constant only where linearity needs that."""
    with _unfixed(fixed):
        terms = LinearReader().terms(expression)
    return terms if terms.is_linear() else generate_standard_repn(expression, quadratic=False)


def read_rows(constraints: list[Any], fixed: list[Any]) -> list[tuple[float | None, Any, float | None]]:
    """Each row's bounds and terms. A fixed variable is a constant only where linearity needs that."""
    with _unfixed(fixed):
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


def variable_bounds(variable: Any, problems: list[Problem]) -> tuple[float, float]:
    lower, upper = variable.bounds
    lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if not variable.fixed:
        if not variable.is_continuous():
            text = "is an integer variable, which a linear programme cannot hold. Fix it or make it real."
            problems.append(Problem(variable.name, text))
        return lower, upper
    level = variable.value
    if level is None:
        problems.append(Problem(variable.name, "is fixed but has no value. Give it one, or unfix it."))
        return lower, upper
    if not lower - 1e-9 * max(1, abs(lower)) <= level <= upper + 1e-9 * max(1, abs(upper)):
        text = f"is fixed at {level:g}, outside its bounds ({lower:g} to {upper:g}). Change one of the two."
        problems.append(Problem(variable.name, text))
    return level, level
