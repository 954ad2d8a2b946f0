"""The test that every model's Runner must pass: its rows are those of fresh runs, in any order."""

import importlib
import json
import random
import warnings

import numpy as np
import pytest

from multisector import InputError, SolveError
from multisector.studies.runner import Outcome, runner_for


def nudges(inputs):
    """For every number that a change may alter: its values moved a little, a zero and a blank filled."""
    for symbol, parameter in inputs.schema.parameters.items():
        values = inputs.values[symbol]
        if parameter.structural or parameter.is_text or not values.size:
            continue
        given = np.isfinite(inputs.filled(symbol))
        if parameter.kind == "integer" and given.any():
            yield [f"{symbol}+=1"]
        elif inputs.filled(symbol)[given].any():
            yield [_first_allowed(inputs, f"{symbol}*=0.98", f"{symbol}*=1.02")]
        for where, tries in ((values == 0, (0.01, 1, -0.01)), (~np.isfinite(values), (0.5, 1000, 1, -1000))):
            if where.any():
                at = np.argwhere(where)[-1]
                labels = ",".join(str(inputs.sets[s][n]) for s, n in zip(parameter.index, at, strict=True))
                name = f"{symbol}[{labels}]" if labels else symbol
                stands_for = inputs.filled(symbol)[tuple(at)]
                near = [0.97 * float(stands_for)] if stands_for and np.isfinite(stands_for) else []
                yield [_first_allowed(inputs, *(f"{name}={value}" for value in (*near, *tries)))]


def _first_allowed(inputs, *changes):
    for change in changes:
        try:
            inputs.changed(change)
        except InputError:
            continue
        return change
    return changes[0]


def fresh_outcome(runner, changes, reload=True):
    """From the package's own `run` on the workbook, or else from a new build of the changed inputs."""
    base = runner.inputs
    package = importlib.import_module(base.schema.model)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if reload:
                results = package.run(base.path, changes=[*base.changes, *changes], **runner.options)
            else:
                results = runner.fresh(base.changed(*changes))
    except InputError as error:
        return Outcome("failed", str(error))
    except SolveError as error:
        return Outcome(error.status, error.diagnosis)
    return runner.outcome(results)


def assert_same(outcome, fresh, changes, tolerance=1e-8):
    """Figures agree to `tolerance`, relative to their size (that of its path for a point) or else to 1."""
    assert outcome.status == fresh.status, (changes, outcome.reason, fresh.reason)
    assert bool(outcome.reason) == (outcome.status != "ok"), changes
    assert "unexpected error" not in outcome.reason, (changes, outcome.reason)
    assert outcome.summary == pytest.approx(fresh.summary, rel=tolerance, abs=tolerance, nan_ok=True), changes
    assert list(outcome.paths) == list(fresh.paths), changes
    for name, path in fresh.paths.items():
        size = max([1, *(abs(value) for value in path.values() if np.isfinite(value))])
        assert outcome.paths[name] == pytest.approx(path, abs=tolerance * size, nan_ok=True), (changes, name)
    assert (outcome.titles, outcome.units) == (fresh.titles, fresh.units), changes


def bits(outcome):
    return json.dumps(outcome.to_dict())


def check_reruns(inputs, more=(), *, runs=None, tolerance=1e-8, **options):
    """Hold `runs` (by default all nudges) and `more` against fresh runs. Returns the outcomes by changes.

    Put in `more` a run that has no solution, and changes that `nudges` cannot guess.
    """
    runs = [tuple(run) for run in (*(nudges(inputs) if runs is None else runs), *more, ())]
    random.Random(1).shuffle(runs)
    runner = runner_for(inputs, **options)
    outcomes = {run: runner.run(run) for run in runs}
    for run, outcome in outcomes.items():  # reading the workbook every time would take too long
        assert_same(outcome, fresh_outcome(runner, run, reload=run == runs[0]), run, tolerance)
    other = runner_for(inputs, **options)
    for run in runs[::-5]:  # each of these now follows another run
        assert bits(other.run(run)) == bits(outcomes[run]), run
    return outcomes
