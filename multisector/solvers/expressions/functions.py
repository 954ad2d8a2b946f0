"""Values and first derivatives of Pyomo expressions, computed without the solver or the file it reads."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyomo.core import expr as nodes
from pyomo.core import value

from multisector.modelling.evaluation import fixed_value, may_vary
from multisector.solvers.expressions.matrix import Floats
from multisector.support.errors import InputError, Problem

Gradient = dict[int, float]
_SLOPES: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "log": lambda u: 1 / u,
    "log10": lambda u: 1 / (u * math.log(10)),
    "sqrt": lambda u: 0.5 / math.sqrt(u),
    "abs": lambda u: math.copysign(1, u),
    "sin": math.cos,
    "cos": lambda u: -math.sin(u),
    "tan": lambda u: 1 + math.tan(u) ** 2,
    "atan": lambda u: 1 / (1 + u * u),
    "sinh": math.cosh,
    "cosh": math.sinh,
    "tanh": lambda u: 1 - math.tanh(u) ** 2,
}


@dataclass
class Function:
    """A constant, plus linear terms by column, plus multiples of nonlinear expressions."""

    constant: float = 0.0
    linear: Gradient = field(default_factory=dict)
    nonlinear: list[tuple[float, Any]] = field(default_factory=list)


class Functions:
    """Expressions as functions of their free variables. Parameters must not change while this is in use.

    The Jacobian's entries are at `row` and `column`, one for each variable in each function.
    """

    def __init__(self, expressions: Sequence[Any], name: Callable[[int], str]) -> None:
        self.variables: list[Any] = []
        self.column_of: dict[int, int] = {}
        self.fixed: dict[int, Any] = {}
        self.parts = [Function() for _ in expressions]
        self._named: dict[int, Any] = {}
        self._curved: list[tuple[int, float, Any]] = []
        self._entries: dict[int, dict[int, int]] = {}
        columns: list[int] = []
        slopes: list[float] = []
        for i, (expression, part) in enumerate(zip(expressions, self.parts, strict=True)):
            inside: dict[int, None] = {}
            try:
                self._split(expression, 1.0, part)
                self._curved += [(i, a, self._compile(term, inside)) for a, term in part.nonlinear]
            except (ValueError, ArithmeticError, TypeError) as error:
                raise InputError(Problem(name(i), f"cannot be evaluated: {error}")) from error
            part.linear = {j: a for j, a in part.linear.items() if a}
            entries = dict.fromkeys(inside, 0.0) | part.linear
            if inside:
                self._entries[i] = {j: len(columns) + n for n, j in enumerate(inside)}
            columns += entries
            slopes += entries.values()
        counts = [len(p.linear.keys() | self._entries.get(i, {}).keys()) for i, p in enumerate(self.parts)]
        self.row = np.repeat(np.arange(len(counts)), counts)
        self.column, self._slopes = np.array(columns, dtype=np.intp), np.array(slopes)
        self._constants = np.array([part.constant for part in self.parts])

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """Each function's value, NaN where it or its derivative is undefined, and the Jacobian's entries."""
        values = self._constants + np.bincount(self.row, self._slopes * x[self.column], len(self.parts))
        jacobian, point = self._slopes.copy(), x.tolist()
        known: dict[int, tuple[float, Gradient]] = {}
        for i, factor, tree in self._curved:
            try:
                level, gradient = _evaluate(tree, point, known)
            except (ValueError, ArithmeticError):
                level, gradient = math.nan, {}
            values[i] += factor * level
            for j, slope in gradient.items():
                jacobian[self._entries[i][j]] += factor * slope
        return values, jacobian

    def _column(self, variable: Any) -> int:
        if id(variable) not in self.column_of:
            self.column_of[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self.column_of[id(variable)]

    def _number(self, node: Any) -> float:
        """The value of a fixed variable, which is noted in `fixed`."""
        self.fixed[id(node)] = node
        return fixed_value(node)

    def _split(self, node: Any, factor: float, into: Function) -> None:
        if not factor:
            return
        if not may_vary(node):
            into.constant += factor * value(node)
        elif node.is_variable_type():
            if node.fixed:
                into.constant += factor * self._number(node)
            else:
                j = self._column(node)
                into.linear[j] = into.linear.get(j, 0.0) + factor
        elif isinstance(node, nodes.ProductExpression) and not may_vary(node.args[0]):
            self._split(node.args[1], factor * value(node.args[0]), into)
        elif isinstance(node, nodes.SumExpression) or node.is_named_expression_type():
            for term in node.args:
                self._split(term, factor, into)
        elif isinstance(node, nodes.NegationExpression):
            self._split(node.args[0], -factor, into)
        elif isinstance(node, nodes.ProductExpression) and not may_vary(node.args[1]):
            self._split(node.args[0], factor * value(node.args[1]), into)
        elif isinstance(node, nodes.DivisionExpression) and not may_vary(node.args[1]):
            self._split(node.args[0], factor / value(node.args[1]), into)
        else:
            into.nonlinear.append((factor, node))

    def _compile(self, node: Any, inside: dict[int, None]) -> Any:
        """A float for a constant, an int for a column, or else (operation, arguments, node)."""
        if not may_vary(node):
            return float(value(node))
        if node.is_variable_type():
            if node.fixed:
                return self._number(node)
            inside[j := self._column(node)] = None
            return j
        if node.is_named_expression_type():
            if id(node) not in self._named:
                own: dict[int, None] = {}
                self._named[id(node)] = self._compile(node.args[0], own), own
            tree, own = self._named[id(node)]
            inside.update(own)
            return tree if isinstance(tree, int | float) else ("named", [tree], node)
        operation = "sum" if isinstance(node, nodes.SumExpression) else node.getname()
        if operation not in _SLOPES and operation not in ("sum", "neg", "prod", "mon", "div", "pow"):
            if node.is_fixed():
                return float(value(node))
            raise ValueError(f'"{operation}" has no derivative here. Write it with smooth functions.')
        arguments = [self._compile(argument, inside) for argument in node.args]
        if all(isinstance(argument, float) for argument in arguments):
            return float(node._apply_operation(arguments))
        return operation, arguments, node


def _evaluate(tree: Any, x: list[float], known: dict[int, tuple[float, Gradient]]) -> tuple[float, Gradient]:
    if type(tree) is float:
        return tree, {}
    if type(tree) is int:
        return x[tree], {tree: 1.0}
    operation, arguments, node = tree
    if operation == "named":
        if id(node) not in known:
            known[id(node)] = _evaluate(arguments[0], x, known)
        return known[id(node)]
    parts = [_evaluate(argument, x, known) for argument in arguments]
    u, w = parts[0][0], parts[-1][0]
    if operation == "sum":
        level, slopes = sum(part[0] for part in parts), [1.0] * len(parts)
    elif operation in ("prod", "mon"):
        level, slopes = u * w, [w, u]
    elif operation == "pow":
        level = math.pow(u, w)
        by_base = w * math.pow(u, w - 1) if parts[0][1] and w else 0.0
        slopes = [by_base, level * math.log(u) if parts[1][1] else 0.0]
    elif operation == "div":
        level, slopes = u / w, [1 / w, -u / w**2]
    elif operation == "neg":
        level, slopes = -u, [-1.0]
    else:
        level, slopes = node._apply_operation([u]), [_SLOPES[operation](u)]
    gradient: Gradient = {}
    for slope, (_, inner) in zip(slopes, parts, strict=True):
        for j, derivative in inner.items():
            gradient[j] = gradient.get(j, 0.0) + slope * derivative
    return level, gradient
