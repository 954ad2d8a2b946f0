"""An expression as a constant and multiples of its variables, and of any nonlinear terms.

On TEB-4's rows, Pyomo's `generate_standard_repn` takes 1.7 to 2 times as long and its `LinearRepnVisitor` 1.5
times, which a sweep pays in every run.
"""

from __future__ import annotations

from typing import Any

from pyomo.core import expr as nodes
from pyomo.core import quicksum
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.repn.standard_repn import StandardRepn, generate_standard_repn

from multisector.modelling.evaluation import UNDEFINED, Evaluator, may_vary
from multisector.modelling.internals import stored_value

Slopes = dict[int | None, float]
"""Coefficients by the id of their variable or nonlinear term, and the constant under None."""
_PRODUCTS = frozenset([nodes.MonomialTermExpression, nodes.ProductExpression])


class LinearReader:
    """Reads each named Expression once, so parameters must not change while it is in use."""

    def __init__(self) -> None:
        self._evaluate = Evaluator()
        self.fixed: dict[int, Any] = {}
        """The fixed variables that have been read as numbers, by id."""
        self._variables: dict[int | None, Any] = {}
        self._nonlinear: dict[int | None, Any] = {}
        self._named: dict[int, Slopes] = {}

    def terms(self, expression: Any) -> Any:
        """What `generate_standard_repn` gives, which is asked whenever this reader does not know."""
        try:
            slopes = self._slopes(expression)
        except UNDEFINED:
            slopes = None
        if slopes is None or not self._nonlinear.keys().isdisjoint(slopes.keys()):
            return generate_standard_repn(expression, quadratic=False)
        terms = StandardRepn()
        terms.constant = slopes.pop(None)
        terms.linear_vars = tuple([self._variables[key] for key, slope in slopes.items() if slope])
        terms.linear_coefs = tuple([slope for slope in slopes.values() if slope])
        return terms

    def simplified(self, expression: Any) -> tuple[float, Any]:
        """The constant, and the rest with like terms gathered and without those whose coefficient is zero."""
        try:
            slopes = self._slopes(expression)
        except TypeError:  # something has no value, and whoever evaluates the expression will say what
            return 0.0, expression
        constant, variables = slopes.pop(None), self._variables
        terms = [(key, a) for key, a in slopes.items() if a]
        linear = [nodes.MonomialTermExpression((a, variables[key])) for key, a in terms if key in variables]
        nonlinear = quicksum(a * self._nonlinear[key] for key, a in terms if key not in variables)
        return constant, nodes.LinearExpression(linear) + nonlinear

    def _slopes(self, node: Any) -> Slopes:
        slopes: Slopes = {None: 0.0}
        self._add(node, 1.0, slopes)
        return slopes

    def _add(self, node: Any, factor: float, slopes: Slopes) -> None:
        if not factor:
            return
        kind = node.__class__
        if kind is nodes.MonomialTermExpression:
            coefficient, node = node.args
            self._add_variable(node, factor * self._evaluate(coefficient), slopes)
        elif kind is nodes.LinearExpression or kind is nodes.SumExpression:
            subtotal: Slopes = {None: 0.0}  # added up apart, as Pyomo does, so that both round alike
            self._add_terms(node.args, factor, subtotal)
            for key, slope in subtotal.items():
                slopes[key] = slopes.get(key, 0.0) + slope
        elif kind is VarData:
            self._add_variable(node, factor, slopes)
        elif not may_vary(node):
            slopes[None] += factor * self._evaluate(node)
        elif node.is_variable_type():
            self._add_variable(node, factor, slopes)
        elif node.is_named_expression_type():
            if id(node) not in self._named:
                self._named[id(node)] = self._slopes(node.arg(0))
            for key, slope in self._named[id(node)].items():
                slopes[key] = slopes.get(key, 0.0) + factor * slope
        elif kind is nodes.NegationExpression:
            self._add(node.arg(0), -factor, slopes)
        elif kind is nodes.ProductExpression and not may_vary(node.arg(0)):
            self._add(node.arg(1), factor * self._evaluate(node.arg(0)), slopes)
        elif kind is nodes.ProductExpression and not may_vary(node.arg(1)):
            self._add(node.arg(0), factor * self._evaluate(node.arg(1)), slopes)
        elif kind is nodes.DivisionExpression and not may_vary(node.arg(1)):
            self._add(node.arg(0), factor / float(self._evaluate(node.arg(1))), slopes)
        elif kind is nodes.ProductExpression or kind is nodes.DivisionExpression:
            self._add_multiple(node, factor, slopes)
        else:
            slopes[id(node)], self._nonlinear[id(node)] = slopes.get(id(node), 0.0) + factor, node

    def _add_multiple(self, node: Any, factor: float, slopes: Slopes) -> None:
        """Both sides may hold variables, for all that Pyomo knows of a named Expression."""
        left, right = map(self._slopes, node.args)
        if node.__class__ is nodes.DivisionExpression and len(right) == 1:
            terms, factor = left, factor / right[None]
        elif node.__class__ is nodes.ProductExpression and len(left) == 1:
            terms, factor = right, factor * left[None]
        elif node.__class__ is nodes.ProductExpression and len(right) == 1:
            terms, factor = left, factor * right[None]
        else:
            terms, self._nonlinear[id(node)] = {id(node): 1.0}, node
        for key, slope in terms.items():
            slopes[key] = slopes.get(key, 0.0) + factor * slope

    def _add_terms(self, terms: list[Any], factor: float, slopes: Slopes) -> None:
        """Most terms are a Param times a variable or a named Expression, so these are read without a call."""
        variables, named, so_far = self._variables, self._named, slopes.get
        for term in terms:
            if term.__class__ in _PRODUCTS:
                a, b = term.args
                if a.__class__ is ParamData:
                    if b.__class__ is VarData and not b.fixed:
                        variables[key := id(b)] = b
                        slopes[key] = so_far(key, 0.0) + factor * stored_value(a)
                        continue
                    if id(b) in named:
                        weight = factor * stored_value(a)
                        for other, slope in named[id(b)].items():
                            slopes[other] = so_far(other, 0.0) + weight * slope
                        continue
            self._add(term, factor, slopes)

    def _add_variable(self, variable: Any, factor: float, slopes: Slopes) -> None:
        if variable.fixed:
            slopes[None] += factor * variable.value
            self.fixed[id(variable)] = variable
        elif (key := id(variable)) in slopes:
            slopes[key] += factor
        else:
            slopes[key], self._variables[key] = factor, variable
