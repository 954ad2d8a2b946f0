"""Quick values of Pyomo expressions, with each named Expression worked out once."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from pyomo.core import expr as nodes
from pyomo.core import value
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from multisector.modelling.internals import apply_operation, stored_value

UNDEFINED = (ArithmeticError, ValueError, TypeError, RecursionError)
"""What an expression raises when it has no value."""
Rule = Callable[[Any], Any]
_PRODUCTS = frozenset([nodes.MonomialTermExpression, nodes.ProductExpression, nodes.NPV_ProductExpression])


def may_vary(node: Any) -> bool:
    """Whether a node can hold a variable, fixed or not."""
    return hasattr(node, "is_potentially_variable") and node.is_potentially_variable()


class Partial:
    """A quantity that depends on variables still to be found: its level, and its slopes by their ids.

    It is not changed once made.
    """

    __slots__ = ("level", "linear", "slopes")
    __array_ufunc__ = None  # a NumPy number leaves the product to this class

    def __init__(self, level: float, slopes: dict[int, float], linear: bool = True) -> None:
        self.level = level
        self.slopes = slopes
        self.linear = linear

    @staticmethod
    def depending_on(parts: Iterable[Any]) -> Partial:
        """Something nonlinear in the variables of these parts, of which no more is known."""
        slopes: dict[int, float] = {}
        for part in parts:
            if part.__class__ is Partial:
                slopes.update(part.slopes)
        return Partial(math.nan, slopes, False)

    @staticmethod
    def provisional(result: Any, on_trial: bool) -> Any:
        """A result that was picked by trial values must not pass for a settled number."""
        return Partial(float(result), {}, False) if on_trial and result.__class__ is not Partial else result

    def __mul__(self, other: Any) -> Partial:
        if other.__class__ is Partial:
            slopes = {j: a * other.level for j, a in self.slopes.items()}
            for j, a in other.slopes.items():
                slopes[j] = slopes.get(j, 0.0) + a * self.level
            return Partial(self.level * other.level, slopes, False)
        return Partial(self.level * other, {j: a * other for j, a in self.slopes.items()}, self.linear)

    __rmul__ = __mul__

    def __truediv__(self, other: float) -> Partial:
        return Partial(self.level / other, {j: a / other for j, a in self.slopes.items()}, self.linear)


def difference(left: Any, right: Any) -> Partial:
    """One side less the other, each a number or a Partial."""
    if left.__class__ is not Partial:
        left = Partial(float(left), {})
    if right.__class__ is not Partial:
        return Partial(left.level - right, left.slopes, left.linear)
    slopes = {j: -a for j, a in right.slopes.items()}
    for j, a in left.slopes.items():
        slopes[j] = slopes.get(j, 0.0) + a
    return Partial(left.level - right.level, slopes, left.linear and right.linear)


def _curved(
    function: Callable[..., float],
    arguments: Sequence[Any],
    probing: bool,
    derivatives: Callable[..., Sequence[float]] | None = None,
) -> Partial:
    """A nonlinear function of numbers and Partials. Without `derivatives`, differences stand in for them."""
    if probing:
        return Partial.depending_on(arguments)
    levels = [a.level if a.__class__ is Partial else a for a in arguments]
    level = function(*levels)
    slopes: dict[int, float] = {}
    for k, argument in enumerate(arguments):
        if argument.__class__ is Partial:
            try:
                slope = derivatives(*levels)[k] if derivatives else _secant(function, levels, k, level)
            except (ValueError, ArithmeticError):  # a root at zero has a value, but no slope
                slope = _secant(function, levels, k, level)
            for j, a in argument.slopes.items():
                slopes[j] = slopes.get(j, 0.0) + a * slope
    return Partial(level, slopes, False)


def _secant(function: Callable[..., float], levels: list[float], k: int, level: float) -> float:
    for step in (1e-7 * abs(levels[k]), 1e-7):  # near zero, a relative step can be lost in rounding
        rise = function(*levels[:k], levels[k] + step, *levels[k + 1 :]) - level
        if abs(rise) > 1e-11 * abs(level):
            break
    return rise / step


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
            (ParamData, stored_value),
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
        return self.unknown.get(id(node), node.value)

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
                a = stored_value(a) if a.__class__ is ParamData else known(id(a)) or rules[a.__class__](a)
                b = unknown(id(b), stored_value(b)) if b.__class__ is VarData else rules[b.__class__](b)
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
        a = stored_value(a) if a.__class__ is ParamData else self._rules[a.__class__](a)
        return a * self._rules[b.__class__](b)

    def _quotient(self, node: Any) -> Any:
        a, b = node.args
        a, b = self(a), self(b)
        if b.__class__ is Partial:
            return a * _curved(operator.truediv, [1.0, b], self.probing, lambda _, u: (0.0, -1 / u / u))
        return a / float(b)

    def _power(self, node: Any) -> Any:
        a, b = node.args
        a, b = self(a), self(b)
        if b.__class__ is Partial:
            return _curved(math.pow, [a, b], self.probing)
        if a.__class__ is not Partial:
            return math.pow(a, b)
        if b in (0, 1):
            return a if b else 1.0
        return _curved(math.pow, [a, b], self.probing, lambda u, w: (w * math.pow(u, w - 1), 0.0))

    def _function(self, node: Any) -> Any:
        arguments = [self(argument) for argument in node.args]
        if Partial in map(type, arguments):
            return _curved(lambda *levels: apply_operation(node, levels), arguments, self.probing)
        return apply_operation(node, arguments)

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
        return Partial.provisional(apply_operation(node, levels), levels is not arguments)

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
