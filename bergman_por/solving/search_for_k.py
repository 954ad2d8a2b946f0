"""The search for k, the utility of the rest of the world at which the balance of payments meets its target.

The balance usually rises with k. With inelastic exports it can fall, or rise and then fall.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model, Term
from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.expressions.tape import Tape
from multisector.solvers.nlp import NonlinearProgramme, Solution
from multisector.support.errors import SolveError
from multisector.support.progress import step

TOLERANCE = 1e-9
"""The largest miss in the balance of payments, as a share of exports plus imports."""
_SURVEY = (1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2.5, 5, 10, 30, 100)
"""Distances below the highest possible k, in units of the economy's size."""


class Trial(NamedTuple):
    shift: float
    """k, less the value that `model.k` has."""
    miss: float
    """The balance of payments, less its target."""
    solution: Solution


class Search:
    """Tries values of k by moving the bound of (37), which leaves the model itself untouched."""

    def __init__(self, m: Model, programme: NonlinearProgramme) -> None:
        self.m, self.programme, self.solves = m, programme, 0
        self.trials: list[Trial] = []
        self._failure = SolveError("failed", "No value of k gave a solution.")
        problem = programme.problem
        self.row = problem.rows.index(next(r for r in problem.rows if r.source is m.foreign_utility))
        self._bound = float(problem.upper[self.row])
        earnings = pyo.quicksum(
            m.PE[j] * m.Z0[j] * (m.Z[j] / m.Z0[j]) ** (1 + 1 / m.eps[j]) for j in m.exporters
        )
        self._trade = Tape([earnings, m.import_bill], lambda _: "The balance of payments")
        self._size = float(sum(m.labour_income.values()) + sum(m.capital_income.values()))

    def run(self) -> Trial:
        """Raises SolveError with the diagnosis if no k meets the target."""
        problem = self.programme.problem
        slack = self._bound - problem.functions.at(problem.start)[0][self.row]
        first = slack - self._miss(problem.start)
        try:
            if found := self._follow(first):
                return found
        except SolveError as error:
            if error.status == "unbounded":
                raise
            self._failure = error
        from bergman_por.solving import diagnosis

        ceiling = diagnosis.highest_shift(self.m, self.programme, self.row, self._bound)
        if found := self._survey(first, ceiling):
            return found
        if not self.trials:
            problem.upper[self.row] = self._bound - first
            diagnosis.explain(self.m, self.programme)
            raise self._failure
        nearest = min(self.trials, key=lambda trial: abs(trial.miss))
        raise diagnosis.unreachable(self.m, nearest.miss, nearest.solution)

    def _flows(self, x: Floats) -> Floats:
        """Export earnings and the import bill, in foreign currency."""
        column = self.programme.problem.functions.column_of
        point = [x[column[id(v)]] if id(v) in column else v.value for v in self._trade.variables]
        return self._trade.at(np.array(point, dtype=float))[0]

    def _miss(self, x: Floats) -> float:
        earnings, bill = self._flows(x)
        return float(earnings - bill - pyo.value(self.m.D))

    def _is_met(self, trial: Trial) -> bool:
        return bool(abs(trial.miss) <= TOLERANCE * self._flows(trial.solution.x).sum())

    def _try(self, shift: float) -> Trial:
        self.solves += 1
        step(f"trial {self.solves} for the balance of payments")
        self.programme.problem.upper[self.row] = self._bound - shift
        near = min(self.trials, key=lambda trial: abs(trial.shift - shift), default=None)
        solution = self.programme.solve(near and near.solution)
        self.trials.append(Trial(shift, self._miss(solution.x), solution))
        return self.trials[-1]

    def _slope(self, solution: Solution) -> float:
        """A first guess at dD/dk: what a devaluation does to each, at unchanged home prices and demand."""
        m = self.m

        def worth(price: Term, quantity: Term) -> float:
            return float(pyo.value(price)) * solution.value(quantity)

        exports = [(worth(m.PE[j], m.Z[j]), -m.eps[j].value) for j in m.exporters]
        moved = sum(worth(m.PM[j] * m.h[j] / (1 - m.mu[j]), m.M[j]) for j in m.importers)
        moved += sum(value * elasticity for value, elasticity in exports)
        slope = 1 - sum(value for value, _ in exports) / moved if moved else 1
        return math.copysign(max(abs(slope), 0.2), slope)

    def _follow(self, first: float) -> Trial | None:
        """Extrapolate from trial to trial, for as long as that leads somewhere."""
        trial = self._try(first)
        while not self._is_met(trial):
            if self._brackets():
                return self._close_in(first)
            if self.solves > 8:
                return None
            if self.solves == 1:
                shift = first - trial.miss / self._slope(trial.solution)
            elif math.isnan(shift := _interpolate(self.trials)):
                return None
            reach = self._size * 2.0 ** (self.solves - 3)
            trial = self._try(min(max(shift, trial.shift - reach), trial.shift + reach))
        return trial

    def _brackets(self) -> list[tuple[Trial, Trial]]:
        ordered = sorted(self.trials, key=lambda trial: trial.shift)
        return [(a, b) for a, b in pairwise(ordered) if a.miss * b.miss <= 0]

    def _close_in(self, first: float) -> Trial:
        """Narrow down the change of sign that is nearest to the first guess."""
        a, b = min(self._brackets(), key=lambda pair: min(abs(trial.shift - first) for trial in pair))
        stalled = False
        for _ in range(60):
            best = min(a, b, key=lambda trial: abs(trial.miss))
            if self._is_met(best):
                return best
            shift = _interpolate(self.trials)
            if stalled or not a.shift < shift < b.shift:
                shift = (a.shift + b.shift) / 2
            trial = self._try(shift)
            stalled = not stalled and abs(trial.miss) > abs(best.miss) / 2
            a, b = (trial, b) if trial.miss * a.miss > 0 else (a, trial)
        text = "The balance of payments jumps past its target as k changes. Try a slightly different D."
        raise SolveError("failed", text)

    def _survey(self, first: float, ceiling: float) -> Trial | None:
        """Look over the whole range of k, and then around the value that came nearest."""
        top = ceiling if math.isfinite(ceiling) else first + 2 * self._size
        shifts = sorted((top - share * self._size for share in _SURVEY), key=lambda shift: abs(shift - first))
        for n in range(len(shifts) + 12):
            shift = shifts[n] if n < len(shifts) else self._beside_nearest()
            if math.isnan(shift):
                break
            try:
                trial = self._try(shift)
            except SolveError as error:
                self._failure = error
                if n >= len(shifts) or (n > 2 and not self.trials):
                    break
                continue
            if self._is_met(trial):
                return trial
            if self._brackets():
                return self._close_in(first)
        return None

    def _beside_nearest(self) -> float:
        """The next step of a golden-section search for a turning point; NaN if there is none."""
        ordered = sorted(self.trials, key=lambda trial: trial.shift)
        n = min(range(len(ordered)), key=lambda n: abs(ordered[n].miss), default=0)
        if not 0 < n < len(ordered) - 1:
            return math.nan
        return ordered[n].shift + 0.382 * max(
            (ordered[n + d].shift - ordered[n].shift for d in (-1, 1)), key=abs
        )


def _interpolate(trials: list[Trial]) -> float:
    """Where the miss is zero, on the polynomial through the trials that came nearest."""
    best = sorted(trials, key=lambda trial: abs(trial.miss))[:4]
    if len({trial.miss for trial in best}) < len(best):
        return math.nan
    return best[0].shift + sum(
        (a.shift - best[0].shift) * math.prod(b.miss / (b.miss - a.miss) for b in best if b is not a)
        for a in best
    )
