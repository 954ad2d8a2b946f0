import json
import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import teb4
from multisector import InputWarning
from multisector.studies import runner as generic
from multisector.studies.runner import Outcome, runner_for
from tests.multisector.studies.reruns import bits, check_reruns


@pytest.fixture(scope="module")
def tiny():
    return teb4.load(teb4.example("teb4_tiny"))


class Plain(generic.Runner):
    """With none of TEB-4's own refinements."""

    builds = 0

    def build(self, inputs):
        self.builds += 1
        return teb4.build(inputs)

    def solve(self, model):
        return teb4.solve(model)


def test_the_model_is_built_once_and_again_only_for_what_is_built_in(tiny):
    runner = Plain(tiny)
    assert runner.builds == 0
    assert {runner.run([c]).status for c in ("gamma_U*=0.9", "a*=0.99", "goal_U[Z]=170")} == {"ok"}
    assert runner.builds == 1
    runner.run(["theta+=1"])
    assert runner.builds == 2
    runner.built_in = frozenset(["a"])
    runner.run(["a*=0.99"])
    runner.run(["gamma_U*=0.9"])
    assert runner.builds == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [("a=1.5", "at most 1"), ("gama_U=1", "gamma_U"), ("last_year=2030", "shape of the model")],
)
def test_a_bad_change_is_a_failed_run_that_says_so(tiny, change, words):
    outcome = runner_for(tiny).run([change])
    assert (outcome.status, outcome.summary, outcome.paths) == ("failed", {}, {})
    assert change in outcome.reason
    assert words in outcome.reason


@pytest.mark.parametrize("residual", [1e-3, -1e-3, math.nan])
def test_a_run_whose_check_fails_has_no_figures(tiny, residual):
    results = teb4.solve(teb4.build(tiny))
    results.add_check("mine", residual, "My check")
    outcome = Outcome.of(results, results.charts)
    assert (outcome.status, outcome.summary, outcome.paths) == ("failed", {}, {})
    assert "FAILED (mine)" in outcome.reason


def test_an_unexpected_error_leaves_nothing_behind(tiny):
    class Brittle(Plain):
        def solve(self, model):
            if model.inputs.changes:
                model.goal_U["Z"] = 1
                raise ZeroDivisionError("by zero")
            return super().solve(model)

    runner = Brittle(tiny)
    before = runner.run([])
    assert runner.run(["a*=0.99"]).reason == "An unexpected error: ZeroDivisionError: by zero"
    assert runner.run([]) == before


def test_warnings_become_notes_of_their_own_run(tiny):
    class Wary(Plain):
        def solve(self, model):
            if model.inputs.changes:
                warnings.warn("Take care.", InputWarning, stacklevel=1)
            return super().solve(model)

    runner = Wary(tiny)
    doubt, warning = runner.run(["gamma_U[*,2022:2030]*=0.9"]).notes[:2]
    assert "2024-2030 lies outside" in doubt
    assert warning == "Take care."
    assert runner.run([]).notes == ()


def test_an_outcome_survives_json_and_pickle(tiny):
    outcome = runner_for(tiny).run([])
    assert Outcome.from_dict(json.loads(json.dumps(outcome.to_dict()))) == outcome
    assert pickle.loads(pickle.dumps(outcome)) == outcome
    assert set(outcome.titles) == set(outcome.units) == {*outcome.summary, *outcome.paths}
    assert any(list(path) == [2021, 2022, 2023] for path in outcome.paths.values())


def test_threads_may_share_a_runner(tiny):
    runner, runs = runner_for(tiny), [[f"goal_U[Z]={limit}"] for limit in (160, 170, 180, 190)]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(bits, pool.map(runner.run, runs))) == [bits(runner.run(run)) for run in runs]


def test_a_base_without_a_solution_can_be_changed_into_one_that_has(tiny):
    outcomes = check_reruns(tiny.changed("goal_U[Z]=1"), runs=[["goal_U[Z]=170"]])
    assert {run: o.status for run, o in outcomes.items()} == {(): "infeasible", ("goal_U[Z]=170",): "ok"}
