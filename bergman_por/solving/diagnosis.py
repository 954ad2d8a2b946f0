"""Why the optimisation form has no equilibrium, in the terms of the workbook."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo

from bergman_por.inputs.parameters import INPUTS
from bergman_por.results.prices import OWN_CONSTRAINTS
from multisector.modelling import Model
from multisector.solvers.expressions.matrix import LOWER, UPPER, Side
from multisector.solvers.nlp import NonlinearProgramme, Solution
from multisector.solvers.nlp.problem import NonlinearProblem
from multisector.solvers.nlp.relaxation import least_relaxation, variant
from multisector.support.errors import SolveError
from multisector.support.numbers import show

_LISTED = 5


def highest_shift(m: Model, programme: NonlinearProgramme, row: int, bound: float) -> float:
    """How far k can rise before households are at their minimum; infinite if that cannot be told.

    Raises SolveError if the economy has no feasible point whatever k is.
    """
    try:
        levels = variant(programme, programme.problem.rows[row].body, [(row, UPPER)])
    except SolveError as error:
        if error.status != "unbounded":
            explain(m, programme, [(row, UPPER)])
        if error.status == "infeasible":
            raise SolveError("infeasible", error.diagnosis + _fixed(programme.problem)) from None
        return math.inf
    return bound - float(levels[row])


def unreachable(m: Model, miss: float, nearest: Solution) -> SolveError:
    """No k meets the target; `nearest` misses it by the least."""
    target, problem = pyo.value(m.D), nearest.problem
    extreme, advice = ("highest", "Lower") if miss < 0 else ("lowest", "Raise")
    text = (
        f"The balance-of-payments target D = {show(target)} cannot be reached: the {extreme} balance found "
        f"in any equilibrium is {show(target + miss)}. "
    )
    free = [
        (nearest.value(m.C[s]) - pyo.value(m.minimum[s])) / pyo.value(m.C_base[s] - m.q[s]) for s in m.goods
    ]
    if miss < 0 and max(free) < 0.01:
        text += "Households are then down to their minimum consumption. "
    elif any(m.eps[j].value > -1 for j in m.exporters):
        text += "Where eps is above -1, selling more abroad earns less. "
    limits = [*_added(problem), *_input_bounds(problem), *_rows(problem, "capacity_limit")]
    binding = [_name(m, problem, (k, side)) for k, side in limits if side * nearest.point.duals[k] < 0]
    if binding:
        text += f"These limits bind there: {_some(binding)}. "
    return SolveError("infeasible", f"{text}{advice} D, or soften the change.{_fixed(problem)}")


def explain(m: Model, programme: NonlinearProgramme, ignored: Sequence[Side] = ()) -> None:
    """Raise for the first kind of limit whose easing gives the economy a feasible point."""
    problem = programme.problem
    demand = "public demand G, net investment I and minimum consumption q"
    when = (
        ", whatever the balance of payments" if ignored else " with the balance of payments near its target"
    )
    for sides, fault in (
        (_added(problem), "The constraints added to the model cannot be met"),
        (_input_bounds(problem), "The bounds on the sectors' inputs cannot be met"),
        (_rows(problem, "capacity_limit"), "A submodel cannot meet even the least demand for its product"),
        (_rows(problem, "labour_market", "capital_market"), f"The economy cannot supply {demand}"),
        (_rows(problem, "market"), f"The economy cannot supply {demand}"),
    ):
        if (chosen := list(sides)) and (moves := least_relaxation(programme, chosen, ignored)):
            remedies = _some([_remedy(m, problem, side, move) for side, move in moves.items()])
            text = f"{fault}{when}. It would take this much: {remedies}."
            raise SolveError("infeasible", text + _fixed(problem))


def _symbol(component: Any) -> str:
    return component.parent_component().name


def _rows(problem: NonlinearProblem, *names: str) -> Iterator[Side]:
    return ((k, UPPER) for k, row in enumerate(problem.rows) if _symbol(row.source) in names)


def _added(problem: NonlinearProblem) -> Iterator[Side]:
    for k, row in enumerate(problem.rows):
        if _symbol(row.source) not in OWN_CONSTRAINTS:
            sides = (LOWER, row.lower), (UPPER, row.upper)
            yield from ((k, side) for side, bound in sides if np.isfinite(bound))


def _input_bounds(problem: NonlinearProblem) -> Iterator[Side]:
    """And any bound that the user has put on another quantity."""
    for k in range(problem.m, problem.m + problem.n):
        if problem.lower[k] > 0 and _symbol(problem.components[k]) != "C":
            yield k, LOWER
        if np.isfinite(problem.upper[k]):
            yield k, UPPER


def _name(m: Model, problem: NonlinearProblem, side: Side) -> str:
    component = problem.components[side[0]]
    symbol, label = _symbol(component), component.index()
    if symbol in INPUTS:
        return f"{symbol}_{'U' if side[1] == UPPER else 'L'} for {label}"
    if symbol == "capacity_limit":
        return f"capacity S for {label}"
    if symbol in ("labour_market", "capital_market"):
        return "N_total" if component is m.labour_market else "K_total"
    return f"the {'upper' if side[1] == UPPER else 'lower'} bound of {component.name}"


def _remedy(m: Model, problem: NonlinearProblem, side: Side, move: float) -> str:
    k, sign = side
    symbol, label = _symbol(problem.components[k]), problem.components[k].index()
    name, now = _name(m, problem, side), float((problem.upper if sign == UPPER else problem.lower)[k])
    if symbol == "market":
        return f"cut the demand for {label} by {show(move)}"
    if symbol in INPUTS:
        base = m.component(f"{symbol}_base")[label].value
        now, move = now / base, move / base
    elif symbol == "capacity_limit":
        now = pyo.value(m.S[label])
    elif name in ("N_total", "K_total"):
        now = pyo.value(m.component(name))
    return f"{'raise' if sign == UPPER else 'lower'} {name} from {show(now)} to {show(now + sign * move)}"


def _fixed(problem: NonlinearProblem) -> str:
    names = [variable.name for variable in problem.fixed]
    return f" Fixed variables may be the cause: {_some(names)}." if names else ""


def _some(texts: Sequence[str]) -> str:
    more = f"; and {len(texts) - _LISTED} more" if len(texts) > _LISTED else ""
    return "; ".join(texts[:_LISTED]) + more
