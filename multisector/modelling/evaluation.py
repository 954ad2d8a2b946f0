"""Quick values of Pyomo expressions, with each named Expression worked out once."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from pyomo.core import expr as nodes
from pyomo.core import value
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from multisector.modelling.partial import Partial, curved

UNDEFINED = (ArithmeticError, ValueError, TypeError, RecursionError)
"""What an expression raises when it has no value."""
Rule = Callable[[Any], Any]
_PRODUCTS = frozenset([nodes.MonomialTermExpression, nodes.ProductExpression, nodes.NPV_ProductExpression])


def may_vary(node: Any) -> bool:
    """Whether a node can hold a variable, fixed or not."""
    return hasattr(node, "is_potentially_variable") and node.is_potentially_variable()


class _Rules(dict[type, Rule]):
    """How to evaluate each class of node, found when the class is first met."""

    def __init__(self, find: Callable[[type], Rule]) -> None:
        self.find = find

    def __missing__(self, kind: type) -> Rule:
        rule = self[kind] = self.find(kind)
        return rule


class Evaluator:
    """Call it on an expression for its value. Use a new one after a parameter or variable has changed.

    Only the branch of an Expr_if that applies is evaluated. A variable whose id is in `unknown` counts as
    the Partial given there, and so makes a Partial of whatever depends on it.
    """

    def __init__(self) -> None:
        self.unknown: dict[int, Partial] = {}
        self.probing = True
        """Whether unknowns have no trial values, so that of a nonlinear term only its variables are found."""
        self._known: dict[int, Any] = {}
        self._open: dict[int, Partial] = {}
        self._rules = _Rules(self._rule)

    def __call__(self, node: Any) -> Any:
        return self._rules[node.__class__](node)

    def number(self, node: Any) -> float:
        """The value, or NaN if a variable or parameter in it has none, or it is undefined."""
        try:
            return float(self._rules[node.__class__](node))
        except UNDEFINED:
            return math.nan

    def refresh(self) -> None:
        """Take note that `unknown` has changed."""
        self._open.clear()

    def _rule(self, kind: type) -> Rule:
        if not hasattr(kind, "is_expression_type"):
            return float
        rules: list[tuple[Any, Rule]] = [
            (nodes.SumExpression, self._sum),
            (nodes.ProductExpression, self._product),
            (nodes.DivisionExpression, self._quotient),
            (nodes.NegationExpression, lambda node: -1.0 * self(node.args[0])),
            (nodes.Expr_ifExpression, self._branch),
            (MaxExpression, lambda node: self._extreme(node, max)),
            (MinExpression, lambda node: self._extreme(node, min)),
            (nodes.PowExpression, self._power),
            (nodes.RelationalExpression, self._condition),
            (ParamData, operator.attrgetter("_value")),
        ]
        return next((rule for base, rule in rules if issubclass(kind, base)), self._first_of_its_kind)

    def _first_of_its_kind(self, node: Any) -> Any:
        rule: Rule = value
        if node.is_variable_type():
            rule = self._variable
        elif node.is_named_expression_type():
            rule = self._named
        elif node.is_expression_type():
            rule = self._function
        self._rules[node.__class__] = rule
        return rule(node)

    def _variable(self, node: Any) -> Any:
        return self.unknown.get(id(node), node._value)

    def _named(self, node: Any) -> Any:
        key = id(node)
        result = self._known.get(key)
        if result is None and (result := self._open.get(key)) is None:
            inner = node.arg(0)
            result = self._rules[inner.__class__](inner)
            (self._open if result.__class__ is Partial else self._known)[key] = result
        return result

    def _sum(self, node: Any) -> Any:
        """Most of a model is sums of coefficients times variables, so these are read without a call."""
        rules, known, unknown = self._rules, self._known.get, self.unknown.get
        level, linear, settled = 0.0, True, True
        slopes: dict[int, float] = {}
        for term in node.args:
            if term.__class__ in _PRODUCTS:
                a, b = term.args
                a = a._value if a.__class__ is ParamData else known(id(a)) or rules[a.__class__](a)
                b = unknown(id(b), b._value) if b.__class__ is VarData else rules[b.__class__](b)
                if a.__class__ is Partial:
                    a, b = (1.0, a * b) if b.__class__ is Partial else (b, a)
            else:
                a, b = 1.0, rules[term.__class__](term)
            if b.__class__ is Partial:
                level += a * b.level
                linear, settled = linear and b.linear, False
                for key, slope in b.slopes.items():
                    slopes[key] = slopes[key] + a * slope if key in slopes else a * slope
            else:
                level += a * b
        return level if settled else Partial(level, slopes, linear)

    def _product(self, node: Any) -> Any:
        a, b = node.args
        a = a._value if a.__class__ is ParamData else self._rules[a.__class__](a)
        return a * self._rules[b.__class__](b)

    def _quotient(self, node: Any) -> Any:
        a, b = node.args
        a, b = self(a), self(b)
        if b.__class__ is Partial:
            return a * curved(operator.truediv, [1.0, b], self.probing, lambda _, u: (0.0, -1 / u / u))
        return a / float(b)

    def _power(self, node: Any) -> Any:
        a, b = node.args
        a, b = self(a), self(b)
        if b.__class__ is Partial:
            return curved(math.pow, [a, b], self.probing)
        if a.__class__ is not Partial:
            return math.pow(a, b)
        if b in (0, 1):
            return a if b else 1.0
        return curved(math.pow, [a, b], self.probing, lambda u, w: (w * math.pow(u, w - 1), 0.0))

    def _function(self, node: Any) -> Any:
        arguments = [self(argument) for argument in node.args]
        if Partial in map(type, arguments):
            return curved(lambda *levels: node._apply_operation(levels), arguments, self.probing)
        return node._apply_operation(arguments)

    def _compared(self, node: Any) -> tuple[list[Any], list[float] | None]:
        """A node's arguments, and their levels unless these are still to be found."""
        levels = arguments = [self(argument) for argument in node.args]
        if Partial in map(type, arguments):
            if self.probing:
                return arguments, None
            levels = [a.level if a.__class__ is Partial else a for a in arguments]
        if any(map(math.isnan, levels)):
            raise ValueError("an undefined number is compared")
        return arguments, levels

    def _extreme(self, node: Any, pick: Callable[[list[float]], float]) -> Any:
        arguments, levels = self._compared(node)
        if levels is None:
            return Partial.depending_on(arguments)
        return Partial.provisional(arguments[levels.index(pick(levels))], levels is not arguments)

    def _condition(self, node: Any) -> Any:
        arguments, levels = self._compared(node)
        if levels is None:
            return Partial.depending_on(arguments)
        return Partial.provisional(node._apply_operation(levels), levels is not arguments)

    def _branch(self, node: Any) -> Any:
        condition, then, otherwise = node.args
        holds = self(condition)
        if holds.__class__ is not Partial:
            return self(then if float(holds) else otherwise)
        if not self.probing:
            return Partial.provisional(self(then if holds.level else otherwise), True)
        parts = [holds]
        for branch in (then, otherwise):
            try:
                parts.append(self(branch))
            except UNDEFINED:
                continue  # it matters only if this branch turns out to apply, and is then met again
        return Partial.depending_on(parts)
