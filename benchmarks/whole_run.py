"""`python -m benchmarks.whole_run MODEL BOOK [OPTION]...`: what `run` costs outside the solver, as JSON.

It first imports the modules named on standard input, so that these count neither in the time nor in the
memory. With MODEL alone, it prints the modules that a run of the main example needs.
"""

from __future__ import annotations

import contextlib
import importlib
import io
import json
import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import psutil

from multisector.cli.main import run_program


def run(name: str, *arguments: object) -> Any:
    """The model that the command line solves for these arguments."""
    program, kept = importlib.import_module(f"{name}.cli").PROGRAM, []

    def compute(*given: Any) -> Any:
        kept.append(program.run.compute(*given))
        return kept[0]

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        sys.argv[1:] = map(str, ["run", *arguments, "-o", Path(folder, "results.xlsx")])
        if status := run_program(replace(program, commands=[replace(program.run, compute=compute)])):
            raise SystemExit(status)
    return kept[0].model


@contextlib.contextmanager
def cost() -> Iterator[dict[str, float]]:
    """The CPU time outside HiGHS, and the peak memory beyond that at the start, sampled every 2 ms.

    A nonlinear solver is a process of its own, and so counts in neither.
    """
    import highspy

    process, over, solve = psutil.Process(), threading.Event(), highspy.Highs.run
    before = process.memory_info().rss
    found = {"seconds": -time.thread_time(), "megabytes": 0.0}

    def sample() -> None:
        while not over.wait(0.002):
            found["megabytes"] = max(found["megabytes"], (process.memory_info().rss - before) / 1e6)

    def untimed(highs: highspy.Highs) -> Any:
        start = time.thread_time()
        status = solve(highs)
        found["seconds"] -= time.thread_time() - start
        return status

    threading.Thread(target=sample, daemon=True).start()
    with mock.patch.object(highspy.Highs, "run", untimed):
        yield found
    found["seconds"] += time.thread_time()
    over.set()


def coefficients(model: Any) -> int:
    """The entries of the Jacobian: each active constraint counts each of its variables once."""
    import pyomo.core as pyo
    from pyomo.core.expr import identify_variables

    named: dict[int, Any] = {}
    rows = model.component_data_objects(pyo.Constraint, active=True)
    return sum(len(list(identify_variables(row.expr, named_expression_cache=named))) for row in rows)


def main(name: str, *arguments: str) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as on the command line, which comes too late here
    if not arguments:
        run(name, importlib.import_module(name).example())
        print(*sys.modules)
        return
    for module in sys.stdin.read().split():
        with contextlib.suppress(ImportError):  # some are made by others, under a name of their own
            importlib.import_module(module)
    with cost() as found:
        model = run(name, *arguments)
    print(json.dumps({**found, "coefficients": coefficients(model)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
