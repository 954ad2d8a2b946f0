"""Run a solver through AMPL's files, which Pyomo's own routines write (.nl) and read (.sol).

Pyomo's solver interfaces write the whole model for every run. Here it is written once, and only the bounds
and the start are replaced: at 100 sectors of Bergman-Por, that takes a thirtieth of the time.
"""

from __future__ import annotations

import io
import re
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.contrib.solver.common.util import SolverError
from pyomo.contrib.solver.solvers.asl_sol_reader import parse_asl_sol_file
from pyomo.repn.plugins.nl_writer import NLWriter

from multisector.solvers.expressions.matrix import Floats
from multisector.solvers.nlp.executables import Solver, environment
from multisector.solvers.nlp.problem import NonlinearProblem
from multisector.support.errors import SolveError

COST = 1e4
"""The objective's size for the solver. Its tolerances are absolute, and small parts must count too."""


class Answer(NamedTuple):
    """What a solver claims, in the model's own units."""

    x: Floats
    duals: Floats
    code: int
    """AMPL's: below 200 solved, from 200 infeasible, from 300 unbounded, from 400 given up."""
    message: str


class NlFile:
    """A problem in its units, as the text of an .nl file."""

    def __init__(self, problem: NonlinearProblem) -> None:
        self._problem = problem
        m, variables = problem.m, problem.functions.variables
        self._cost_unit = problem.cost_unit / COST
        # A model of our own around the user's variables: theirs gets no suffix, and its own are not read.
        copy = pyo.ConcreteModel()
        copy.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        constants, bodies = zip(*problem.parts, strict=True)
        varying = np.unique(problem.functions.row[problem.functions.row < m]).tolist()
        copy.rows = pyo.Constraint(varying, rule=lambda _, i: (None, bodies[i], 0))
        copy.cost = pyo.Objective(expr=bodies[m])
        factors = (1 / problem.units).tolist()
        copy.scaling_factor.update(zip(variables, factors[m:], strict=True))
        copy.scaling_factor.update((copy.rows[i], factors[i]) for i in varying)
        copy.scaling_factor[copy.cost] = 1 / self._cost_unit
        stream = io.StringIO()
        info = NLWriter().write(copy, stream, linear_presolve=False, skip_trivial_constraints=False)
        self._rows = np.array([row.index() for row in info.constraints], dtype=np.intp)
        self._columns = np.array([problem.functions.column_of[id(v)] for v in info.variables], dtype=np.intp)

        text = stream.getvalue()
        start, rows, columns, rest = (text.index(f"\n{segment}") + 1 for segment in "xrbk")
        self._header = text[:start].split("\n", 10)
        self._equations, self._jacobian = self._header.pop(), text[rest:]
        moved = np.array([float(line.split()[1]) for line in text[rows:columns].splitlines()[1:]])
        self._offsets = moved - np.array(constants)[self._rows] / problem.units[self._rows]

    def run(
        self,
        solver: Solver,
        options: Mapping[str, object],
        bounds: tuple[Floats, Floats],
        x: Floats,
        duals: Floats | None = None,
    ) -> Answer:
        """Solve in an empty folder, where the only options file is ours."""
        if solver.name.startswith("Ipopt"):  # below this level, it does not say why it gives no answer
            options = {**options, "print_level": 3}
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            folder = Path(name)
            (folder / "model.nl").write_bytes(self._text(*bounds, x, duals).encode())
            (folder / "ipopt.opt").write_text("".join(f"{k} {v}\n" for k, v in options.items()))
            log, status = _execute(solver, folder)
            try:
                with (folder / "model.sol").open(errors="replace") as file:
                    return self._answer(parse_asl_sol_file(file), x)
            except (OSError, ValueError, IndexError, AssertionError, SolverError):
                raise _no_answer(solver, log, status) from None

    def _text(self, lower: Floats, upper: Floats, x: Floats, duals: Floats | None) -> str:
        units, rows, columns = self._problem.units, self._rows, self._problem.m + self._columns
        lower, upper = lower / units, upper / units
        suffixes = guesses = ""
        if duals is not None:
            scaled = duals * units / self._cost_unit
            guesses = _numbered("d{}", scaled[rows])
            suffixes = _numbered("S4 {} ipopt_zL_in", np.maximum(scaled[columns], 0))
            suffixes += _numbered("S4 {} ipopt_zU_in", np.minimum(scaled[columns], 0))
        limits = _bounds(lower[rows] + self._offsets, upper[rows] + self._offsets)
        ranges, equalities = (sum(line[0] == kind for line in limits) for kind in "04")
        sizes = f" {len(columns)} {len(rows)} 1 {ranges} {equalities}"
        return "".join([
            "\n".join([self._header[0], sizes, *self._header[2:], ""]),
            *(suffixes, self._equations, guesses, _numbered("x{}", x[self._columns] / units[columns])),
            *("r\n", *limits, "b\n", *_bounds(lower[columns], upper[columns]), self._jacobian),
        ])  # fmt: skip

    def _answer(self, sol: Any, start: Floats) -> Answer:
        problem = self._problem
        x, y = start.copy(), np.zeros(problem.m)
        if sol.primals:
            x[self._columns] = np.array(sol.primals) * problem.units[problem.m + self._columns]
        if sol.duals:
            y[self._rows] = np.array(sol.duals) * self._cost_unit / problem.units[self._rows]
        verdict = sol.message.split("\n")[0].split(": ", 1)[-1].rstrip(".")
        return Answer(x, y, sol.solve_code, verdict)


def _execute(solver: Solver, folder: Path) -> tuple[str, int]:
    """The log and the exit status. Ctrl-C ends the solver too."""
    with subprocess.Popen(
        [solver.path, "model.nl", "-AMPL"],
        cwd=folder,
        env=environment(solver.path),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        try:
            while True:  # on Windows, a wait without an end cannot be interrupted
                with suppress(subprocess.TimeoutExpired):
                    return process.communicate(timeout=0.2)[0].decode(errors="replace"), process.returncode
        except BaseException:
            process.kill()
            process.wait()
            raise


def _no_answer(solver: Solver, log: str, status: int) -> SolveError:
    """The cause, from the log: the verdict and any exception, or else its last lines but for the banner."""
    log = re.sub(r"(?ms)^\*{20,}\s*$.*?^\*{20,}\s*$|^Ipopt [\d.]+:", "", log)
    causes = re.findall(r"(?m)^\s*(?:EXIT|Exception message): (?:.*evaluated false: )?(.*\S)", log)
    said = " ".join(causes[-1:] or log.split())[-300:].rstrip(".") or f"exit status {status}"
    remedy = "Try another solver."
    if "too few degrees of freedom" in log.lower():
        remedy = "There are more equations than free variables. Deactivate an equation, or unfix a variable."
    return SolveError("failed", f"{solver.name} stopped without an answer ({said}). {remedy}")


def _numbered(heading: str, values: Floats) -> str:
    lines = "".join(f"{k} {value!r}\n" for k, value in enumerate(values.tolist()))
    return f"{heading.format(len(values))}\n{lines}" if lines else ""


def _bounds(lower: Floats, upper: Floats) -> list[str]:
    def line(low: float, high: float) -> str:
        if low == -np.inf:
            return "3\n" if high == np.inf else f"1 {high!r}\n"
        return (
            f"2 {low!r}\n" if high == np.inf else f"4 {low!r}\n" if low == high else f"0 {low!r} {high!r}\n"
        )

    return list(map(line, lower.tolist(), upper.tolist()))
