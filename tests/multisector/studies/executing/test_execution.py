"""Runs in turn, on processes and on executors."""

import json
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path, PureWindowsPath

import psutil
import pytest

from multisector import InputError, SolveError
from multisector.results.outcome import Outcome
from multisector.studies.executing import job
from multisector.studies.executing.dispatch import run_all
from multisector.studies.executing.job import key_of, pack
from multisector.support import progress
from tests import keyboard
from tests.multisector.studies.executing.fragile.inputs import answers, events, inputs, runs

CHECKOUT = Path(__file__).parents[4]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_dead_worker_costs_no_run_and_a_run_that_always_kills_fails(log):
    mishaps = {3: "die once", 5: "die answering once", 8: "die"}
    outcomes = run_all(inputs(2), runs(12, mishaps), {"log": log}, workers=2)
    assert answers(outcomes) == [None if n == 8 else 2 * n for n in range(12)]
    assert outcomes[8].status == "failed" and "died each of the 3 times" in outcomes[8].reason
    assert sorted(n for n, _ in events(log, "ran")) == sorted([*range(12), 3, 5, 8, 8])
    builders = [pid for _, pid in events(log, "built")]
    assert len(builders) == len(set(builders)) and os.getpid() not in builders
    assert not any(map(alive, builders))


def test_workers_that_cannot_start_end_the_study(log, monkeypatch):
    monkeypatch.setattr("multisector.studies.executing.processes.HOPELESS", 1)
    with pytest.raises(SolveError, match=r"keep dying \(exit status 7\)"):
        run_all(inputs(), runs(4), {"log": log, "start": "die"}, workers=2)
    with pytest.raises(InputError, match="no start called warm"):
        run_all(inputs(), runs(1), {"log": log, "start": "warm"}, workers=2)


@pytest.mark.parametrize("stop", ["Ctrl-C", "kill"])
def test_a_script_without_main_guard_is_stopped_and_goes_on(stop, log, tmp_path):
    journal, script, mishaps = tmp_path / "a.journal", tmp_path / "script.py", {5: "hang once"}
    script.write_text(
        f"import sys; sys.path.insert(0, {str(CHECKOUT)!r})\n"
        "from tests.keyboard import listen; listen()\n"
        "from multisector.studies.executing.dispatch import run_all\n"
        "from tests.multisector.studies.executing.fragile.inputs import inputs, runs\n"
        f"run_all(inputs(), runs(6, {mishaps}), dict(log={str(log)!r}), workers=2, journal={str(journal)!r})",
        "utf-8",
    )
    with keyboard.start([sys.executable, script], stderr=subprocess.PIPE, text=True, cwd=tmp_path) as parent:
        try:
            wait_until(lambda: events(log, "started") and journal.read_text().count("\n") == 1 + 5)
            if stop == "Ctrl-C":
                keyboard.press_ctrl_c(parent)
                assert "5 of 6 runs are kept" in parent.communicate(timeout=30)[1]
        finally:
            parent.kill()
    ((solver, _),) = events(log, "started")
    wait_until(lambda: not any(map(alive, [solver, *(pid for _, pid in events(log, "built"))])))
    outcomes = run_all(inputs(), runs(6, mishaps), {"log": str(log)}, journal=journal)
    assert answers(outcomes) == list(range(6))
    assert [n for n, _ in events(log, "ran")][6:] == [5]


def test_each_thread_has_its_own_runner_and_builds_once(log):
    with ThreadPoolExecutor(3) as threads:
        for _ in range(2):
            assert answers(run_all(inputs(), runs(200), {"log": log}, executor=threads)) == list(range(200))
    assert len(events(log, "built")) <= 3 and len(events(log, "ran")) == 400


class Counting:
    """An executor of two workers that does each task at once, and counts."""

    _max_workers = 2

    def __init__(self, forget_at=None):
        self.jobs, self.open, self.most_open, self.forget_at = [], 0, 0, forget_at

    def submit(self, function, *arguments):
        if len(self.jobs) == self.forget_at:
            job._thread.jobs.clear()
        self.jobs.append(arguments[2])
        self.open += 1
        self.most_open = max(self.most_open, self.open)
        future, answer = Future(), function(*arguments)
        future.set_result(None)

        def result():
            self.open -= 1
            return answer

        future.result = result
        return future


def test_few_tasks_are_under_way_and_few_carry_the_inputs(log):
    executor = Counting()
    assert answers(run_all(inputs(), runs(500), {"log": log}, executor=executor)) == list(range(500))
    assert executor.most_open == 4 and sum(map(bool, executor.jobs)) == 4 < len(executor.jobs)


def test_a_new_worker_is_sent_the_inputs(log):
    assert answers(run_all(inputs(), runs(99), {"log": log}, executor=Counting(8))) == list(range(99))
    assert len(events(log, "built")) == 2 and len(events(log, "ran")) == 99


def test_a_worker_keeps_few_models_and_never_takes_one_for_another(log):
    for a in (1, 2, 3, 4, 1):
        assert answers(run_all(inputs(a), runs(2), {"log": log}, executor=Counting())) == [0, a]
    assert len(job._thread.jobs) == job.KEPT


def test_a_path_of_another_system_does_not_travel(log):
    given = inputs()
    given.path = PureWindowsPath(r"C:\Models\book.xlsx")
    other = inputs()
    other.path = Path("/elsewhere/book.xlsx")
    assert key_of(pack(given, {})) == key_of(pack(other, {}))


def test_a_worker_of_another_version_is_refused(log, monkeypatch):
    monkeypatch.setattr(job, "__version__", "0.0.9")
    with pytest.raises(InputError, match=r"has multisector 0\.0\.9.*same version"):
        run_all(inputs(), runs(3), {"log": log}, executor=Counting())
    assert not log.exists()


def test_a_broken_or_closed_executor_gets_a_remedy(log):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, pytest.raises(SolveError, match="__main__"):
        run_all(inputs(), runs(3, {1: "die"}), {"log": log}, executor=pool)
    threads = ThreadPoolExecutor(1)
    threads.shutdown()
    with pytest.raises(SolveError, match="after shutdown"):
        run_all(inputs(), runs(3), {"log": log}, executor=threads)


@pytest.mark.parametrize(
    ("means", "message"),
    [
        ({"workers": 0}, "1 or more"),
        ({"workers": 1.5}, "whole number"),
        ({"workers": 100_000}, "Use at most"),
        ({"workers": 2, "executor": Counting()}, "workers and executor"),
        ({"executor": ThreadPoolExecutor}, "not an executor"),
        ({"cluster": Counting()}, "takes an address"),
    ],
)
def test_bad_means_are_refused_before_the_first_run(means, message, log):
    with pytest.raises(InputError, match=message):
        run_all(inputs(), runs(3), {"log": log}, **means)
    assert not log.exists()


def test_the_bar_counts_failures(log, capsys, monkeypatch):
    def eager(*arguments, **keywords):
        bar = progress.progress_bar(*arguments, **keywords)
        bar.delay = bar.mininterval = 0
        return bar

    monkeypatch.setattr("multisector.studies.executing.dispatch.progress_bar", eager)
    run_all(inputs(), runs(5, {1: "fail", 3: "fail"}), {"log": log})
    out, err = capsys.readouterr()
    assert "5/5" in err and "2 failed" in err and not out


def test_outcomes_come_back_as_the_runner_gave_them(log):
    outcome = run_all(inputs(2), runs(3), {"log": log})[2]
    expected = Outcome("ok", summary={"a": 4.0}, notes=("é",), paths={"p": {2020: 2 / 3, "2021": 0.1}})
    assert outcome == expected == pickle.loads(pickle.dumps(outcome)) and repr(outcome) == repr(expected)
    assert Outcome.from_dict(json.loads(json.dumps(outcome.to_dict()))) == expected
