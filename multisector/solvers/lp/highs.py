"""HiGHS on a well-scaled matrix: warm re-solves, and no optimum that has not been verified."""

from __future__ import annotations

from dataclasses import dataclass, replace

import highspy
import numpy as np
from numpy.typing import NDArray

from multisector.solvers.expressions.matrix import Floats, Integers, Matrix
from multisector.solvers.lp.running import run_interruptibly
from multisector.solvers.lp.subtotals import with_subtotals
from multisector.support.errors import SolveError

TOLERANCE = 1e-9
_ACCEPTED_ERROR = 2e-8
# From this many coefficients on, a cold start uses the interior-point method. It is then as quick as the
# simplex method, and up to 30 times quicker where there is no solution. HiGHS then gets the matrix with
# subtotals, on which every method is quicker and loses fewer digits.
_MEDIUM = 10_000
# From this many on, a verdict of infeasible or unbounded is not confirmed by a second run.
_LARGE = 60_000
_NO_LIMIT = 2**31 - 1
_DEVEX = 1
_CHOOSE, _PRIMAL = 0, 4
_UNSCALED, _RESCALED = 0, 2
_STRIDE = 50
_LEAST_RISE = 1000
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
    "small_matrix_value": 1e-12,
    "infinite_bound": np.inf,  # a bound below 1e20 may be above it once scaled
}
_WHOLE_OPTIONS = {"mip_rel_gap": 1e-9, "mip_abs_gap": 1e-9, "mip_feasibility_tolerance": 1e-8}
_STATUS = highspy.HighsModelStatus
_BASIC, _NONBASIC = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kNonbasic


@dataclass(frozen=True)
class Basis:
    """Where a solve ended. The statuses of any subtotals follow those of the matrix's `columns`."""

    statuses: highspy.HighsBasis
    columns: int


@dataclass(frozen=True)
class Vertex:
    """An optimum: by position, its level and the rise in the least cost per unit rise of its bound."""

    levels: Floats
    duals: Floats


def _holding(matrix: Matrix) -> highspy.Highs:
    highs = highspy.Highs()
    for option, setting in _OPTIONS.items():
        highs.setOptionValue(option, setting)
    m, n = matrix.rows, matrix.columns
    status = highs.passModel(
        *(n, m, len(matrix.value), int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)),
        *(0.0, np.zeros(n), matrix.lower[m:], matrix.upper[m:], matrix.lower[:m], matrix.upper[:m]),
        np.searchsorted(matrix.row, np.arange(m + 1)).astype(np.int32),
        *(matrix.column.astype(np.int32), matrix.value, np.zeros(n, dtype=np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise SolveError("failed", "HiGHS refused the model. Look for a number of extreme size.")
    return highs


def least_whole(matrix: Matrix, cost: Floats, whole: Integers, start: Floats | None = None) -> Floats | None:
    """HiGHS's unverified optimum with integers in the columns `whole`, or None if there is no solution."""
    for presolve in ("on", "off"):
        highs = _holding(matrix)
        for option, setting in {**_WHOLE_OPTIONS, "presolve": presolve}.items():
            highs.setOptionValue(option, setting)
        columns = np.arange(matrix.columns, dtype=np.int32)
        highs.changeColsCost(len(columns), columns, cost)
        highs.changeColsIntegrality(len(whole), columns[whole], np.ones(len(whole), dtype=np.uint8))
        if start is not None:
            highs.setSolution(len(columns), columns, start)
        run_interruptibly(highs)
        if (status := highs.getModelStatus()) == _STATUS.kOptimal:
            return np.array(highs.getSolution().col_value)
    if status == _STATUS.kInfeasible:
        return None
    text = (
        f"HiGHS found no reliable solution in integers: it ended with '{highs.modelStatusToString(status)}'."
    )
    raise SolveError("failed", f"{text} Look for a number that is far too large or too small for its unit.")


class Highs:
    """Minimises linear costs over a matrix whose bounds may change between solves."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = replace(matrix, lower=matrix.lower.copy(), upper=matrix.upper.copy())
        self._load()

    def _load(self) -> None:
        matrix, self._warm = self.matrix, False
        self._near: Floats | None = None
        self._last: Floats | None = None
        held = with_subtotals(matrix) if len(matrix.value) >= _MEDIUM else matrix
        self._subtotals = held.rows - matrix.rows
        self._highs = _holding(held)

    @property
    def name(self) -> str:
        return f"HiGHS {self._highs.version()}"

    def set_bounds(self, positions: Integers, lower: Floats, upper: Floats) -> None:
        self.matrix.lower[positions], self.matrix.upper[positions] = lower, upper
        m = self.matrix.rows
        for chosen, offset, change in (
            (positions < m, 0, self._highs.changeRowsBounds),
            (positions >= m, m, self._highs.changeColsBounds),
        ):
            if chosen.any():
                indices = (positions[chosen] - offset).astype(np.int32)
                change(len(indices), indices, lower[chosen], upper[chosen])

    def basis(self) -> Basis:
        """Where the last solve ended."""
        return Basis(self._highs.getBasis(), self.matrix.columns)

    def basic_rows(self) -> NDArray[np.bool_]:
        """By row, whether the last solve ended without leaning on its bounds."""
        statuses = self._highs.getBasis().row_status[: self.matrix.rows]
        return np.array([status == _BASIC for status in statuses])

    def is_pinned(self) -> bool:
        """Whether the last optimum is the only solution, since all outside its basis have equal bounds."""
        status, basic = self._highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return False
        m, n = self.matrix.rows, self.matrix.columns
        free = self.matrix.lower < self.matrix.upper
        rows, columns = -1 - basic[basic < 0], basic[basic >= 0]
        free[rows[rows < m]] = free[m + columns[columns < n]] = False
        return not free.any() and (columns >= n).sum() == self._subtotals

    def return_to(self, basis: Basis) -> None:
        """Start the next solve where an earlier one of this matrix ended."""
        self._highs.setBasis(basis.statuses)

    def start_from(self, basis: Basis) -> None:
        """Start the next solve where one ended that had the same rows; its last columns may differ."""
        m, n, start = self.matrix.rows, self.matrix.columns, highspy.HighsBasis()
        columns = basis.statuses.col_status[: min(n, basis.columns)]
        start.col_status = columns + [_NONBASIC] * (n - len(columns)) + [_BASIC] * self._subtotals
        start.row_status, start.alien = basis.statuses.row_status[:m] + [_NONBASIC] * self._subtotals, True
        self._warm = self._highs.setBasis(start) == highspy.HighsStatus.kOk

    def start_near(self, basis: Basis, x: Floats) -> None:
        """Start the next solve from the optimum `x` of a matrix that differs only in its numbers."""
        # Exact steepest-edge weights for a given basis cost more than the few steps that they would save.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self._warm = self._highs.setBasis(basis.statuses) == highspy.HighsStatus.kOk
        if not self._warm:  # other numbers have made other subtotals
            self.start_from(basis)
        self._near = x

    def edge(self, row: int) -> Floats:
        """By position, how the last optimum moves per unit rise of a tight row. Zero if that is unknown."""
        x, unit = (np.zeros(count + self._subtotals) for count in (self.matrix.columns, self.matrix.rows))
        unit[row] = 1
        status, moves = self._highs.getBasisSolve(unit)
        if status == highspy.HighsStatus.kOk:
            basic = self._highs.getBasicVariables()[1]
            x[basic[basic >= 0]] = moves[basic >= 0]
        return self.matrix.levels(x[: self.matrix.columns])

    def _attempts(self, patient: bool) -> list[tuple[str, str, int]]:
        """The runs to try in turn: method, presolve, and the most simplex steps.

        Where there is no solution, the simplex method follows a dual ray for seconds, until its numbers
        are too large for a verdict. So the first runs on all but a small matrix are cut short.
        """
        thorough = [("simplex", "off", _NO_LIMIT), ("ipm", "off", _NO_LIMIT)]
        if len(self.matrix.value) < _MEDIUM:
            return [("simplex", "on", _NO_LIMIT), *thorough]
        quick = [("simplex", "on", self._warm_steps())] if self._warm else []
        quick.append(("ipm", "on", self.matrix.rows // 10))
        return quick + thorough[::-1] if patient else quick

    def _warm_steps(self) -> int:
        """How many steps from the last basis are worth trying before a cold start."""
        matrix = self.matrix
        if len(matrix.value) >= _LARGE:
            return matrix.rows // 4  # these take about as long as a cold start
        return matrix.rows if self._still_feasible() else matrix.rows // 2

    def _still_feasible(self) -> bool:
        """Whether the last optimum is still a solution. There is then no ray to follow."""
        matrix, last = self.matrix, self._last
        if last is None:
            return False
        return bool(np.maximum(matrix.lower - last, last - matrix.upper).max(initial=0) <= _ACCEPTED_ERROR)

    def minimise(self, cost: Floats, *, patient: bool = True) -> Vertex:
        """A verified optimum, or a SolveError. A doubtful answer is tried again from a cold start.

        Unless `patient`, it fails rather than make a run that may take long.
        """
        highs, n = self._highs, self.matrix.columns
        highs.changeColsCost(n, np.arange(n, dtype=np.int32), cost)
        large, trouble = len(self.matrix.value) >= _LARGE, ""
        for method, presolve, steps in self._attempts(patient):
            if trouble:
                highs.clearSolver()
            # Left to choose, HiGHS takes the dual method once a held bound is let go, at twice the cost.
            primal = self._warm and not trouble and self._still_feasible()
            highs.setOptionValue("simplex_strategy", _PRIMAL if primal else _CHOOSE)
            # The matrix comes scaled. Scaling it again is slower, but makes a second try round otherwise.
            highs.setOptionValue("simplex_scale_strategy", _RESCALED if trouble else _UNSCALED)
            status = self._run(cost, method, presolve, steps)
            self._warm = status == _STATUS.kOptimal
            if status == _STATUS.kInfeasible and (large or presolve == "off"):
                raise SolveError("infeasible", "The constraints cannot all be met.")
            if status == _STATUS.kUnbounded and (large or presolve == "off"):
                raise SolveError("unbounded", "The objective can improve without end.")
            if status != _STATUS.kOptimal:
                trouble = f"it ended with '{highs.modelStatusToString(status)}'"
                continue
            vertex, error = self._verified(cost)
            if error <= _ACCEPTED_ERROR:
                self._last = vertex.levels
                return vertex
            trouble = f"its answer misses the conditions for an optimum by {error:.1e}"
        advice = "Look for a number that is far too large or too small for its unit."
        raise SolveError("failed", f"HiGHS found no reliable solution: {trouble}. {advice}")

    def _run(self, cost: Floats, method: str, presolve: str, steps: int) -> highspy.HighsModelStatus:
        """One run. The first after `start_near` pauses now and then, and gives up if the cost runs away.

        That is the sign that there is no solution, and a little later single steps begin to take seconds.
        """
        highs, near, self._near = self._highs, self._near, None
        pauses, most = 1, np.inf
        if near is not None and self._warm and steps != _NO_LIMIT:
            pauses, steps = steps // _STRIDE + 1, _STRIDE
            most = (cost * near).sum() + max(np.abs(cost * near).sum(), _LEAST_RISE) / 2
        highs.setOptionValue("solver", method)
        highs.setOptionValue("presolve", presolve)
        highs.setOptionValue("simplex_iteration_limit", steps)
        for _ in range(pauses):
            self._run_once()
            if highs.getModelStatus() != _STATUS.kIterationLimit or highs.getObjectiveValue() > most:
                break
        return highs.getModelStatus()

    def _run_once(self) -> None:
        if len(self.matrix.value) < _MEDIUM:  # over before Ctrl-C is missed
            self._highs.run()
            return
        try:
            run_interruptibly(self._highs)
        except BaseException:
            self._load()
            raise

    def _verified(self, cost: Floats) -> tuple[Vertex, float]:
        """HiGHS's answer, and its largest relative error in feasibility, stationarity or slackness.

        That is measured on the matrix itself, so it also holds the subtotals to account.
        """
        matrix, solution = self.matrix, self._highs.getSolution()
        x, y = np.array(solution.col_value[: matrix.columns]), np.array(solution.row_dual[: matrix.rows])
        levels, sizes = matrix.levels(x), np.maximum(matrix.sizes(x), 1)
        above, below = (levels - matrix.lower) / sizes, (matrix.upper - levels) / sizes
        duals = np.concatenate([y, solution.col_dual[: matrix.columns]])
        charges = matrix.value * y[matrix.row]
        imbalance = cost - np.bincount(matrix.column, charges, matrix.columns) - duals[matrix.rows :]
        errors = [
            -np.minimum(above, below),
            np.abs(imbalance) / (1 + np.bincount(matrix.column, np.abs(charges), matrix.columns)),
            np.minimum(np.abs(duals), np.where(duals > 0, above, below)),
        ]
        return Vertex(levels, duals), float(np.concatenate(errors).max(initial=0))
