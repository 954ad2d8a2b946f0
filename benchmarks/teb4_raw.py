"""Record the linear programmes that TEB-4 solves, and solve them again with highspy alone.

`python -m benchmarks.teb4_raw FILE ARGUMENT...` is `python -m teb4 ARGUMENT...`, with its record in FILE.
"""

from __future__ import annotations

import math
import os
import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as on the command line, which comes too late here

import highspy
import numpy as np

from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.lp.highs import Highs, Vertex

METHODS: dict[str, dict[str, Any]] = {
    "interior point": {"solver": "ipm"},
    "dual simplex": {"solver": "simplex", "simplex_strategy": 1},
    "primal simplex": {"solver": "simplex", "simplex_strategy": 4},
}
# HiGHS keeps its own tolerances, a hundred times looser than ours. It gets our scaled matrix, and scaling
# that again makes rounding errors on which it spends minutes at 105 industries.
OPTIONS = {"output_flag": False, "small_matrix_value": 1e-12, "simplex_scale_strategy": 0}
AGREEMENT = 1e-4
"""Between the optima of the two sides, relative to their size. Tie-breakers magnify those tolerances."""


@contextmanager
def recorded() -> Iterator[list[Any]]:
    """Every programme that is solved within: its scaled matrix, bounds and cost, optimum and CPU time."""
    stages, minimise = [], Highs.minimise

    def record(self: Highs, cost: Floats, **options: Any) -> Vertex:
        start = time.process_time()
        vertex, matrix = minimise(self, cost, **options), self.matrix
        seconds, bounds = time.process_time() - start, np.array([matrix.lower, matrix.upper])
        optimum = (cost * vertex.levels[matrix.rows :]).sum()
        stages.append(
            SimpleNamespace(matrix=matrix, bounds=bounds, cost=cost, optimum=optimum, seconds=seconds)
        )
        return vertex

    with mock.patch.object(Highs, "minimise", record):
        yield stages


def replay(stages: list[Any], first: str, later: str = "", most_seconds: float = math.inf) -> list[float]:
    """The CPU time up to the end of each stage, or of those that end within `most_seconds` on the clock.

    One solver holds the matrix throughout, and is given only the new cost and the bounds that moved. The
    first goal is solved by method `first`, and later ones by `later`. A simplex method starts from the last
    basis. So does each tie-breaker, which leaves that basis feasible and so takes the primal method.
    """
    matrix, free = stages[0].matrix, stages[0].bounds
    m, n = matrix.rows, matrix.columns
    starts = np.searchsorted(matrix.row, np.arange(m + 1)).astype(np.int32)
    entries, columns = (starts, matrix.column.astype(np.int32), matrix.value), np.arange(n, dtype=np.int32)
    start, seconds, bounds = time.process_time(), list[float](), free
    highs = highspy.Highs()
    _set(highs, {**OPTIONS, "time_limit": most_seconds})
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    highs.passModel(
        *(n, m, len(matrix.value), *form, np.zeros(n), *free[:, m:], *free[:, :m], *entries, columns * 0)
    )
    for stage in stages:
        moved, bounds = np.flatnonzero((stage.bounds != bounds).any(axis=0)).astype(np.int32), stage.bounds
        rows, variables = moved[moved < m], moved[moved >= m]
        highs.changeRowsBounds(len(rows), rows, bounds[0, rows], bounds[1, rows])
        highs.changeColsBounds(len(variables), variables - m, bounds[0, variables], bounds[1, variables])
        highs.changeColsCost(n, columns, stage.cost)
        is_goal = (bounds == free).all()
        _set(highs, METHODS[first if not seconds else later if is_goal else "primal simplex"])
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            break
        gap = abs(highs.getObjectiveValue() - stage.optimum) / max(1, abs(stage.optimum))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal or gap > AGREEMENT:
            raise RuntimeError(f"Stage {len(seconds)} ends with {highs.getModelStatus()}, {gap:.0e} away.")
        seconds.append(time.process_time() - start)
    return seconds


def _set(highs: highspy.Highs, options: dict[str, Any]) -> None:
    for option, setting in options.items():
        highs.setOptionValue(option, setting)


def main() -> None:
    from teb4.cli import main

    record = Path(sys.argv.pop(1))
    with recorded() as stages:
        if status := main():
            raise SystemExit(status)
    record.write_bytes(pickle.dumps((stages, time.process_time())))


if __name__ == "__main__":
    main()
