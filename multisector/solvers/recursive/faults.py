"""What to tell the user when a year cannot be solved, and which limits a solution passes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyomo.core import Param
from pyomo.core import expr as nodes

from multisector.modelling.evaluation import UNDEFINED, Evaluator
from multisector.solvers.recursive.simultaneous import Singular, Unsolved
from multisector.support.errors import InputError, Problem, SolveError
from multisector.support.labels import listing

SLACK = 1e-9
"""By how much a limit may be passed unreported, relative to the largest term."""


@dataclass(frozen=True)
class Breach:
    """An inequality or a variable's bound that the solution does not meet."""

    name: str
    year: int
    level: float
    limit: float

    def __str__(self) -> str:
        side = "above" if self.level > self.limit else "below"
        return f"In {self.year}, {self.name} is {self.level:.6g}, {side} its limit of {self.limit:.6g}."


def names(components: Sequence[Any]) -> str:
    return listing((component.name for component in components), 5)


def largest_term(evaluate: Evaluator, node: Any) -> float:
    if isinstance(node, nodes.SumExpression | nodes.NegationExpression | nodes.RelationalExpression) or (
        hasattr(node, "is_named_expression_type") and node.is_named_expression_type()
    ):
        return max((abs(evaluate(term)) for term in _terms(node)), default=0.0)
    return abs(evaluate(node))


def _terms(node: Any) -> Iterator[Any]:
    for term in node.args:
        if isinstance(term, nodes.SumExpression | nodes.NegationExpression):
            yield from _terms(term)
        else:
            yield term


def breached_inequality(evaluate: Evaluator, constraint: Any, year: int) -> Iterator[Breach]:
    sides = constraint.expr.args
    levels = [float(evaluate(side)) for side in sides]
    if any(map(math.isnan, levels)):
        raise OverflowError
    for k in range(len(sides) - 1):
        excess = levels[k] - levels[k + 1]
        if excess > 0 and excess > SLACK * max(largest_term(evaluate, side) for side in sides[k : k + 2]):
            varies = hasattr(sides[k], "is_fixed") and not sides[k].is_fixed()
            level, limit = (levels[k], levels[k + 1]) if varies else (levels[k + 1], levels[k])
            yield Breach(constraint.name, year, level, limit)


def breached_bounds(variables: Iterable[Any], year: int) -> Iterator[Breach]:
    for variable in variables:
        (lower, upper), level = variable.bounds, variable.value
        if lower is not None and level < lower - SLACK * max(1, abs(lower)):
            yield Breach(variable.name, year, level, lower)
        elif upper is not None and level > upper + SLACK * max(1, abs(upper)):
            yield Breach(variable.name, year, level, upper)


def underdetermined(variables: Sequence[Any], year: int | None) -> SolveError:
    return SolveError(
        "failed",
        f"{'The' if year is None else f'In {year} the'} model has too few equations: none is left to "
        f"determine {names(variables)}. Fix each at a value, or add or activate an equation for it.",
    )


def overdetermined(
    constraint: Any, year: int, sides: Sequence[float], decided_by: Mapping[int, Any]
) -> SolveError:
    """Names the nearest equations and fixed variables that settle what this equation would determine."""
    chain, seen, fixed = [constraint], set(), []
    for link in itertools.islice(chain, 50):
        for variable in nodes.identify_variables(link.expr):
            if id(variable) not in seen:
                seen.add(id(variable))
                if variable.fixed:
                    fixed.append(variable)
                elif id(variable) in decided_by:
                    chain.append(decided_by[id(variable)])
    rivals = chain[1:4]
    ways = ["Deactivate it"]
    ways += [f"deactivate an equation that decides instead ({names(rivals)})"] if rivals else []
    ways += [f"unfix a variable ({names(fixed)})"] if fixed else []
    return SolveError(
        "infeasible",
        f"In {year} the model has too many equations: {constraint.name} has no variable left to determine, "
        f"and its sides are {sides[0]:.10g} and {sides[1]:.10g}. {', or '.join(ways)}.",
    )


def failure(
    error: Exception, evaluate: Evaluator, constraints: Sequence[Any], variables: Sequence[Any], year: int
) -> Exception:
    """The error for the user, when these equations could not be evaluated or solved for these variables."""
    if isinstance(error, Singular):
        return SolveError(
            "failed",
            f"In {year}, {names(constraints)} cannot determine {names(variables)}: the system is singular, "
            "with no solution or many. Look for a coefficient of zero, or an equation that repeats or "
            "contradicts the others, and change its parameters. If you fixed a variable or added an "
            "equation, deactivate the equation that it replaces.",
        )
    if isinstance(error, Unsolved):
        return SolveError(
            "failed",
            f"In {year}, no values of {names(variables)} were found that satisfy {names(constraints)}. "
            "There may be none: check the parameters of that year. Or give the variables starting values "
            "nearer to the answer.",
        )
    if isinstance(error, RecursionError):
        text = "is nested too deeply. Replace its chain of Expressions by variables with equations."
        return InputError(Problem(names(constraints), text))
    for constraint in constraints:
        for side in constraint.expr.args:
            if found := _culprit(evaluate, side, constraint):
                return _undefined(evaluate, constraint, year, *found)
    return _overflow(names(constraints), year)


def _culprit(evaluate: Evaluator, node: Any, within: Any) -> tuple[Any, Any] | None:
    """The innermost part of an expression that has no value, and the named component that it is in."""
    try:
        result = evaluate(node)
        if hasattr(result, "slopes") or math.isfinite(result):
            return None
    except UNDEFINED:
        pass
    if not hasattr(node, "is_expression_type") or not node.is_expression_type():
        return node, within
    parts = node.args
    if isinstance(node, nodes.Expr_ifExpression) and not math.isnan(holds := evaluate.number(parts[0])):
        parts = [parts[1 if holds else 2]]
    within = node if node.is_named_expression_type() else within
    return next(filter(None, (_culprit(evaluate, part, within) for part in parts)), (node, within))


def _undefined(evaluate: Evaluator, constraint: Any, year: int, node: Any, within: Any) -> Exception:
    place = constraint.name if within is constraint else f"{within.name} in {constraint.name}"
    if not hasattr(node, "is_expression_type"):
        return InputError(Problem(place, f"holds the number {node} in {year}. Give it a finite one."))
    if not node.is_expression_type():
        level = evaluate(node)
        state = "has no value" if level is None or level is Param.NoValue else f"is {level!r}"
        way = "Give it a number" + (", or unfix it." if getattr(node, "fixed", False) else ".")
        return InputError(Problem(node.name, f"{state}, and {place} needs it in {year}. {way}"))
    try:
        evaluate(node)
    except ZeroDivisionError:
        fault = f"it divides by {_short(node.args[-1])}, which is zero"
    except OverflowError:
        return _overflow(place, year)
    except UNDEFINED:
        levels = [getattr(level := evaluate(part), "level", level) for part in node.args]
        fault = f"{_short(node)} is undefined for {' and '.join(f'{level:.6g}' for level in levels)}"
    else:
        return _overflow(place, year)
    way = "Change the inputs that lead to this, or end the run before that year."
    return SolveError("failed", f"In {year}, {place} cannot be evaluated: {fault}. {way}")


def _overflow(place: str, year: int) -> SolveError:
    return SolveError(
        "failed",
        f"In {year}, {place} overflows: the numbers have grown too large to compute. Look for an explosive "
        "path in the years before and change the parameters that drive it, or end the run earlier.",
    )


def _short(node: Any) -> str:
    text = node.name if hasattr(node, "parent_component") else str(node)
    return text if len(text) <= 100 else text[:97] + "..."
