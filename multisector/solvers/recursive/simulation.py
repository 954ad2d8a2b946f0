"""One year of a simulation: explicit equations at once, the others in the order that they need."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import multisector.solvers.recursive.faults as faults
from multisector.modelling.evaluation import UNDEFINED, Evaluator, Partial, difference
from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.recursive.order import blocks, match
from multisector.solvers.recursive.simultaneous import (
    Singular,
    Unsolved,
    arrays,
    solve_linear,
    solve_nonlinear,
)


@dataclass(slots=True, eq=False)
class Equation:
    constraint: Any
    year: int
    left: Any
    right: Any
    turn: float = math.inf
    """How many equations were solved before it."""
    form: Any = None
    """While it waits: left less right, as a Partial in the variables that were unknown when it was read."""


class Simulation:
    """The state of a run: which variables are still unknown, and which equations wait for a later year."""

    def __init__(self, free: Sequence[Any], years: list[int]) -> None:
        self.years = years
        self.variables = {id(variable): variable for variable in free}
        self.evaluate = Evaluator()
        self.evaluate.unknown = {key: Partial(0.0, {key: 1.0}) for key in self.variables}
        self.waiting: list[Equation] = []
        self.solved: dict[int, list[Any]] = {year: [] for year in years}
        self._decided_by: dict[int, Any] = {}
        self._turns: list[float] = []

    def year_in(self, index: Any) -> int | None:
        """The latest simulated year in an index."""
        latest = None
        for part in index if index.__class__ is tuple else (index,):
            if part in self.solved and (latest is None or part > latest):
                latest = part
        return latest

    def take_as_known(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            self.evaluate.unknown.pop(id(variable), None)

    def solve_year(self, equations: Sequence[Equation]) -> None:
        """Solve all that these equations and the waiting ones determine."""
        # An equation that is read before its inputs are known must be read again. Last year's order, which
        # is only a guess, spares most of that.
        turns = self._turns if len(self._turns) == len(equations) else [0.0] * len(equations)
        order = sorted(range(len(equations)), key=turns.__getitem__)
        self._read(equations[e] for e in order)
        self._solve_waiting()
        self._turns = [equation.turn for equation in equations]

    def _read(self, equations: Iterable[Equation]) -> None:
        evaluate, unknown = self.evaluate, self.evaluate.unknown
        evaluate.refresh()
        for equation in equations:
            try:
                left, right = evaluate(equation.left), evaluate(equation.right)
                if right.__class__ is float and id(equation.left) in unknown:
                    self._settle(id(equation.left), right, equation)
                    continue
                form = equation.form = difference(left, right)
            except UNDEFINED as error:
                raise faults.failure(error, evaluate, [equation.constraint], [], equation.year) from None
            if len(form.slopes) == 1 and form.linear and self._is_current(form):
                self._solve([equation], list(form.slopes))
            else:
                self.waiting.append(equation)

    def _solve_waiting(self) -> None:
        evaluate, unknown = self.evaluate, self.evaluate.unknown
        waiting, (uses, owner) = self.waiting, self._matching()
        determines = {e: key for key, e in owner.items()}
        for group in blocks(uses, owner):
            self._solve([waiting[e] for e in group], [determines[e] for e in group])
        evaluate.refresh()
        for e, equation in enumerate(waiting):
            if e not in determines and unknown.keys().isdisjoint(uses[e]):
                self._check_spare(equation)
        self.waiting = [q for e, q in enumerate(waiting) if not unknown.keys().isdisjoint(uses[e])]
        for equation in set(waiting).difference(self.waiting):
            equation.form = None

    def require_complete(self) -> None:
        """After the last year, no variable may be left."""
        uses, owner = self._matching()
        needed_in: dict[int, int | None] = {}
        for equation, keys in zip(self.waiting, uses, strict=True):
            for key in keys:
                needed_in.setdefault(key, equation.year)
        left = {
            key: self.year_in(self.variables[key].index()) or needed_in.get(key)
            for key in self.evaluate.unknown
            if key not in owner
        }
        if left:
            year = min((year for year in left.values() if year is not None), default=None)
            raise faults.underdetermined([self.variables[key] for key in left if left[key] == year], year)

    def _matching(self) -> tuple[list[list[int]], dict[int, int]]:
        unknown = self.evaluate.unknown
        uses = [[key for key in equation.form.slopes if key in unknown] for equation in self.waiting]
        return uses, match(uses, [id(q.left if id(q.left) in unknown else q.right) for q in self.waiting])

    def _is_current(self, form: Partial) -> bool:
        return form.slopes.keys() <= self.evaluate.unknown.keys()

    def _settle(self, key: int, level: float, equation: Equation) -> None:
        if not math.isfinite(level):
            raise OverflowError
        variable = self.variables[key]
        variable.set_value(level + 0.0, skip_validation=True)
        del self.evaluate.unknown[key]
        self.solved[equation.year].append(variable)
        equation.turn, self._decided_by[key] = len(self._decided_by), equation.constraint

    def _solve(self, equations: list[Equation], keys: list[int]) -> None:
        evaluate = self.evaluate
        variables = [self.variables[key] for key in keys]
        try:
            forms = [equation.form for equation in equations]
            if not all(map(self._is_current, forms)):
                evaluate.refresh()
                forms = [difference(evaluate(q.left), evaluate(q.right)) for q in equations]
            if not all(form.linear for form in forms):
                levels = self._iterate(equations, keys)
            elif len(keys) > 1:
                levels = solve_linear(*arrays(forms, keys)).tolist()
            elif slope := forms[0].slopes.get(keys[0]):
                levels = [-forms[0].level / slope if math.isfinite(slope) else math.nan]
            else:
                raise Singular
            for key, level, equation in zip(keys, levels, equations, strict=True):
                self._settle(key, float(level), equation)
        except (Singular, Unsolved, *UNDEFINED) as error:
            constraints, year = [q.constraint for q in equations], max(q.year for q in equations)
            raise faults.failure(error, evaluate, constraints, variables, year) from None

    def _iterate(self, equations: list[Equation], keys: list[int]) -> list[float]:
        evaluate = self.evaluate

        def system(x: Floats) -> tuple[Floats, Floats, Floats]:
            for key, level in zip(keys, x.tolist(), strict=True):
                evaluate.unknown[key] = Partial(level, {key: 1.0})
            evaluate.refresh()
            sides = [(evaluate(equation.left), evaluate(equation.right)) for equation in equations]
            sizes = [max(abs(getattr(side, "level", side)) for side in pair) for pair in sides]
            return *arrays([difference(*pair) for pair in sides], keys), np.array(sizes, dtype=float)

        variables = [self.variables[key] for key in keys]
        before = [self._last_year(variable) for variable in variables]
        present = [b if v.value is None else v.value for v, b in zip(variables, before, strict=True)]
        starts = dict.fromkeys([tuple(present), tuple(before), *((s,) * len(keys) for s in (1.0, 0.1, 1e6))])
        evaluate.probing = False
        x = solve_nonlinear(system, [np.array(start, dtype=float) for start in starts])
        evaluate.probing = True  # not after a failure, which is explained at the last trial values
        evaluate.refresh()
        return x.tolist()

    def _last_year(self, variable: Any) -> float:
        """A starting value: the same variable's a year earlier, or else 1."""
        index, component = variable.index(), variable.parent_component()
        parts = list(index) if isinstance(index, tuple) else [index]
        dated = [k for k, part in enumerate(parts) if isinstance(part, int)]
        if dated:
            parts[dated[-1]] -= 1
            if tuple(parts) in component.index_set() and (level := component[tuple(parts)].value) is not None:
                return float(level)
        return 1.0

    def _check_spare(self, equation: Equation) -> None:
        """An equation with nothing to determine does no harm if it holds."""
        evaluate, constraint = self.evaluate, equation.constraint
        try:
            left, right = float(evaluate(equation.left)), float(evaluate(equation.right))
            if not math.isfinite(left - right):
                raise OverflowError
            if abs(left - right) <= faults.SLACK * faults.largest_term(evaluate, constraint.expr):
                return
        except UNDEFINED as error:
            raise faults.failure(error, evaluate, [constraint], [], equation.year) from None
        raise faults.overdetermined(constraint, equation.year, (left, right), self._decided_by)
