"""The paths from which the search may start: the model's own programme, and that of each scenario."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from multisector.inputs import Inputs
from multisector.modelling import Model
from multisector.solvers.nlp.problem import NonlinearProblem
from multisector.solvers.recursive import solve_by_year
from multisector.support.errors import InputError, SolveError
from multisector.support.progress import stage
from nessy.analyses.control.problem import NEVER_NEGATIVE, additions, elements, switch_off
from nessy.equations.modes import set_mode
from nessy.inputs.symbols import SUPPLY

OWN = "as in run"
SHARES = ("I_share", "u", "u_z", "tau", "IT_extra", "q")
TOTALS = {"I_set": ("I_total", "given_total_investment"), "Iz_set": ("Iz_budget", "given_restoration_budget")}
BROKEN = 1e-7

Path = dict[int, float | None]
"""The value of every variable, by its id."""


@dataclass(frozen=True)
class Start:
    name: str
    path: Path
    welfare: float
    miss: float
    """The sum of its relative violations."""
    broken: list[Any]
    """The constraints and bounds that it does not meet, the worst first."""


def snapshot(m: Model) -> Path:
    return {id(v): v.value for v in m.component_data_objects(pyo.Var)}


def restore(m: Model, path: Path) -> None:
    """Give the free variables their values on a path."""
    for variable in m.component_data_objects(pyo.Var):
        if not variable.fixed and id(variable) in path:
            variable.set_value(path[id(variable)], skip_validation=True)


@stage("Simulating paths to start from")
def paths(m: Model) -> dict[str, Path]:
    """Simulate each programme in this model's economy. The model is left on its own path."""
    with ExitStack() as undo:
        try:
            solve_by_year(m, m.years)
        except SolveError:
            _set_aside_additions(m, undo)
            solve_by_year(m, m.years)
        found = {OWN: snapshot(m)}
        inputs = m.inputs.unchanged or m.inputs
        seen = [_controls(m.inputs)]
        for name in dict.fromkeys(["base", *inputs.scenarios]):
            try:
                scenario = inputs.scenario(name)
                if (controls := _controls(scenario)) not in seen:
                    seen.append(controls)
                    found[name] = _follow(m, scenario)
            except (InputError, SolveError):  # `check` and `run` report a faulty scenario; it is no start
                continue
        restore(m, found[OWN])
    return found


def _set_aside_additions(m: Model, undo: ExitStack) -> None:
    """Equations that the user has added, and controls that they have fixed, overdetermine a simulation."""
    switch_off(undo, additions(m))
    for variable in elements(m, *NEVER_NEGATIVE, "I_total", "Kz", "KT", "C", "R"):
        if variable.fixed and variable.value is not None:
            undo.callback(variable.fix, variable.value)
            variable.unfix()


def _controls(inputs: Inputs) -> list[bytes]:
    return [inputs.filled(symbol)[..., 1:].tobytes() for symbol in (*SHARES, *TOTALS)]


def _follow(m: Model, scenario: Inputs) -> Path:
    """The path under the scenario's investment and utilisation after the base year."""

    def later(symbol: str) -> list[tuple[Any, float]]:
        pairs = zip(m.component(symbol).index_set(), scenario.filled(symbol).ravel().tolist(), strict=True)
        return [(index, value) for index, value in pairs if index[-1] != m.years.first()]

    with ExitStack() as undo:
        undo.callback(set_mode, m, m.active_mode)
        set_mode(m, SUPPLY)
        for symbol in SHARES:
            for index, value in later(symbol) if (parameter := m.component(symbol)).mutable else ():
                undo.callback(parameter[index].set_value, parameter[index].value)
                parameter[index].set_value(value)
        for symbol, (name, equation) in TOTALS.items():
            for index, value in later(symbol) if hasattr(m, equation) else ():
                if not (variable := m.component(name)[index]).fixed:
                    switch_off(undo, [m.component(equation)[index]])
                    undo.callback(variable.unfix)
                    variable.fix(value)
        solve_by_year(m, m.years)
        return snapshot(m)


def judge(problem: NonlinearProblem, name: str, path: Path) -> Start:
    x = levels(problem, path)
    values = problem.functions.at(x)[0]
    level = np.concatenate([values[: problem.m], x])
    excess = np.maximum(problem.lower - level, level - problem.upper) / problem.units
    violations = np.nan_to_num(np.maximum(excess, 0), nan=np.inf)
    worst_first = np.argsort(-violations, kind="stable")
    broken = [problem.components[k] for k in worst_first if violations[k] > BROKEN]
    return Start(name, path, problem.sign * float(values[problem.m]), float(violations.sum()), broken)


def levels(problem: NonlinearProblem, path: Path) -> Any:
    x = np.array([path.get(id(variable)) for variable in problem.functions.variables], dtype=float)
    return np.where(np.isnan(x), problem.start, x)


def best(starts: list[Start]) -> Start:
    """That with the highest welfare of those that meet every constraint, or else the nearest to doing so."""
    if allowed := [start for start in starts if not start.broken]:
        return max(allowed, key=lambda start: start.welfare)
    return min(starts, key=lambda start: start.miss)
