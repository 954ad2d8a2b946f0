"""A Monte Carlo study of TEB-4, against a fresh build and Pyomo's stock HiGHS interface for each run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import Any

import numpy as np
import pyomo.environ as pyo

import teb4
from benchmarks.measure import Measurement
from multisector import Inputs
from multisector.studies.runner import runner_for
from teb4.equations import goal_variable

RUNS = 200
STOCK_EVERY = 5
"""The baseline takes seconds a run, and none helps the next. So it does only every so many."""
# Each is multiplied by a normal draw around 1 with this deviation. The first three move bounds, the others
# coefficients; gamma_U moves both.
DRAWS = {
    "ls_star": 0.01,
    "epsilon_U[Chemicals]": 0.1,
    "r_star": 0.05,
    "gamma_U[Consumer services]": 0.1,
    "a[Mining]": 0.05,
    "lambda_D": 0.1,
    "q_VX": 0.1,
}
INTERFACES = ("highs", "appsi_highs")
HELD_TO = 1e-9
"""How far the baseline lets an optimum go, relative to its size, while it breaks ties."""
AGREEMENT = 1e-6


@dataclass(frozen=True)
class Stock:
    """A run of the baseline."""

    goals: dict[str, float]
    seconds: float
    seconds_to_first_goal: float
    complete: bool
    """If not, a tie-breaker failed. The time is then that of the stages before it."""


def sample(runs: int) -> list[list[str]]:
    random = np.random.default_rng(1)
    return [[f"{name}*={random.normal(1, spread)}" for name, spread in DRAWS.items()] for _ in range(runs)]


def stock(base: Inputs, changes: list[str], interface: str) -> Stock | None:
    """Build, then solve for the goal and the tie-breakers with one solver, which keeps its basis.

    None if the goal has no optimum.
    """
    start = perf_counter()
    m = teb4.build(base.changed(*changes))
    m.held = pyo.ConstraintList()
    solver, seconds = pyo.SolverFactory(interface), []
    solver.options["output_flag"] = False
    solver.options["simplex_strategy"] = 0  # the primal method after a new objective, as in our own solves
    _look_only_for_new_rows(solver)
    for term, sign in _aims(m):
        m.objective.expr, m.objective.sense = term, pyo.maximize if sign > 0 else pyo.minimize
        result = solver.solve(m, load_solutions=False)
        if not pyo.check_optimal_termination(result):
            break
        if hasattr(solver, "load_vars"):
            solver.load_vars()
        else:
            m.solutions.load_from(result)
        seconds.append(perf_counter() - start)
        best = pyo.value(term)
        m.held.add(sign * term >= sign * best - HELD_TO * max(1, abs(best)))
    if not seconds:
        return None
    goals = {g: goal_variable(m, g).value for g in m.goals}
    return Stock(goals, seconds[-1], seconds[0], len(seconds) == len(goals) + 2)


def _aims(m: Any) -> Iterator[tuple[Any, int]]:
    for g in sorted(m.goals, key=lambda g: (g != m.goal.value, m.priority[g])):
        yield goal_variable(m, g), 1 if m.sense[g] == "max" else -1
    yield sum(m.w[i, t] for i in m.sectors for t in m.years), -1
    size = m.inputs["w0"] / m.inputs["w0"].max()
    yield sum(size[i] * m.w[i, t] for i in m.industries for t in m.years), -1


def _look_only_for_new_rows(solver: Any) -> None:
    """Spare the baseline a search of the whole model for changes before each tie-breaker."""
    updates = solver.update_config if hasattr(solver, "update_config") else solver.config.auto_updates
    for name in updates:
        if name.startswith(("update_", "check_")) and not name.endswith(("objective", "removed_constraints")):
            updates[name] = False


def measure(folder: Path, runs: int = RUNS) -> Iterator[Measurement]:
    base, samples = teb4.load(teb4.example()), sample(runs)
    _, interface = min((run.seconds, name) for name in INTERFACES if (run := stock(base, samples[0], name)))
    runner, goal = runner_for(base), base["goal"]
    ours, theirs, gaps, infeasible = 0.0, [], [], 0
    for number, changes in enumerate(samples):
        start = perf_counter()
        outcome = runner.run(changes)  # the first of these builds and solves the base case too
        ours += perf_counter() - start
        if outcome.status == "ok" and number % STOCK_EVERY:
            continue
        other = stock(base, changes, interface)
        if outcome.status != ("ok" if other else "infeasible"):
            raise RuntimeError(f"{changes}: only one side finds a plan. {outcome.reason}")
        if other is None:
            infeasible += 1
        else:
            theirs.append(other)
            gaps.append({g: abs(outcome.summary[g] - v) / max(1, abs(v)) for g, v in other.goals.items()})
    first, worst = max(gap[goal] for gap in gaps), max(max(gap.values()) for gap in gaps)
    if first > AGREEMENT:
        raise RuntimeError(f"The optima of {goal} differ by {first:.1e} of their size.")

    what = f"TEB-4, {runs} Monte Carlo runs of the Dutch workbook"
    beside = f"fresh builds with `{interface}`, per run over {len(theirs)} of them"
    remarks = f"{goal} agrees to {first:.0e}, the other goals to {worst:.0e}"
    if infeasible:
        remarks += f"; neither finds a plan in {infeasible}"
    if short := sum(not s.complete for s in theirs):
        remarks += f"; {short} stopped at a tie-breaker"
    ratio = ours / runs / fmean(s.seconds for s in theirs)
    yield Measurement(what, ours, None, f"{beside} ({remarks})", ratio, round(1 / 3, 3))
    ratio = ours / runs / fmean(s.seconds_to_first_goal for s in theirs)
    yield Measurement(what, ours, None, "the same, solved for the first goal only", ratio)
