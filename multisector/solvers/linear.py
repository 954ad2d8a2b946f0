"""The terms of a linear expression, read several times faster than by Pyomo's general routine."""

from __future__ import annotations

from typing import Any

from pyomo.core import expr as nodes
from pyomo.repn.standard_repn import StandardRepn, generate_standard_repn

from multisector.solvers.evaluation import UNDEFINED, Evaluator

Slopes = dict[int | None, float]
"""Coefficients by the id of their variable, and the constant under None."""


class _Unusual(Exception):
    """The expression is more than sums and multiples."""


class LinearReader:
    """Reads each named Expression once, so parameters must not change while it is in use."""

    def __init__(self) -> None:
        self._evaluate = Evaluator()
        self._variables: dict[int | None, Any] = {}
        self._named: dict[int, Slopes] = {}

    def terms(self, expression: Any) -> Any:
        """What `generate_standard_repn` gives, which is asked whenever this reader does not know."""
        slopes: Slopes = {None: 0.0}
        try:
            self._add(expression, 1.0, slopes)
        except (_Unusual, *UNDEFINED):
            return generate_standard_repn(expression, quadratic=False)
        terms = StandardRepn()
        terms.constant = slopes.pop(None)
        terms.linear_vars = tuple([self._variables[key] for key, slope in slopes.items() if slope])
        terms.linear_coefs = tuple([slope for slope in slopes.values() if slope])
        return terms

    def _add(self, node: Any, factor: float, slopes: Slopes) -> None:
        kind = node.__class__
        if kind is nodes.MonomialTermExpression:
            coefficient, node = node.args
            self._add_variable(node, factor * self._evaluate(coefficient), slopes)
        elif kind is nodes.LinearExpression or kind is nodes.SumExpression:
            subtotal: Slopes = {None: 0.0}  # added up apart, as Pyomo does, so that both round alike
            for term in node.args:
                self._add(term, factor, subtotal)
            for key, slope in subtotal.items():
                slopes[key] = slopes.get(key, 0.0) + slope
        elif not _varies(node):
            slopes[None] += factor * self._evaluate(node)
        elif node.is_variable_type():
            self._add_variable(node, factor, slopes)
        elif node.is_named_expression_type():
            if id(node) not in self._named:
                own: Slopes = {None: 0.0}
                self._add(node.arg(0), 1.0, own)
                self._named[id(node)] = own
            for key, slope in self._named[id(node)].items():
                slopes[key] = slopes.get(key, 0.0) + factor * slope
        elif kind is nodes.NegationExpression:
            self._add(node.arg(0), -factor, slopes)
        elif kind is nodes.ProductExpression and not _varies(node.arg(0)):
            self._add(node.arg(1), factor * self._evaluate(node.arg(0)), slopes)
        elif kind is nodes.ProductExpression and not _varies(node.arg(1)):
            self._add(node.arg(0), factor * self._evaluate(node.arg(1)), slopes)
        elif kind is nodes.DivisionExpression and not _varies(node.arg(1)):
            self._add(node.arg(0), factor / float(self._evaluate(node.arg(1))), slopes)
        else:
            raise _Unusual

    def _add_variable(self, variable: Any, factor: float, slopes: Slopes) -> None:
        if variable.fixed:
            slopes[None] += factor * variable.value
        elif (key := id(variable)) in slopes:
            slopes[key] += factor
        else:
            slopes[key], self._variables[key] = factor, variable


def _varies(node: Any) -> bool:
    return hasattr(node, "is_potentially_variable") and node.is_potentially_variable()
