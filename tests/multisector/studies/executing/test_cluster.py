"""A real Dask scheduler and worker processes, on this computer's loopback."""

import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import keller
import teb4
from multisector import InputError, SolveError
from multisector.inputs.changes import Change
from multisector.studies.executing import cluster
from multisector.studies.executing.dispatch import run_all
from tests.multisector.studies.executing.fragile.inputs import answers, events, inputs, runs

distributed = pytest.importorskip("distributed")
WORKER = """
import asyncio, sys, distributed
async def main():
    options = dict(host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0")
    async with distributed.Worker(sys.argv[1], local_directory=sys.argv[2], death_timeout=20, **options) as w:
        await w.finished()
asyncio.run(main())
"""


class Dask:
    """A scheduler that gives a task up at the first death, and workers that nobody starts again."""

    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.local = distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0", "allowed_failures": 0},
        )
        self.address = self.local.scheduler_address

    def start(self, count):
        command = [sys.executable, "-c", WORKER, self.address, self.folder]
        variables = {**os.environ, "OPENBLAS_NUM_THREADS": "2"}
        self.workers += [
            subprocess.Popen(command, cwd=Path(__file__).parents[4], env=variables) for _ in range(count)
        ]
        deadline = time.monotonic() + 60
        while len(self.local.scheduler.workers) < count:
            assert time.monotonic() < deadline
            time.sleep(0.05)


@pytest.fixture
def dask(tmp_path):
    made = Dask(tmp_path)
    yield made
    for worker in made.workers:
        worker.kill()
        worker.wait()
    made.local.close()


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def test_the_same_to_the_last_bit_whatever_runs_it_and_with_a_worker_killed(dask, tmp_path):
    book = tmp_path / "book.xlsx"
    book.write_bytes(teb4.example("teb4_tiny").read_bytes())
    given, journal = teb4.load(book), tmp_path / "a.journal"
    book.unlink()  # workers share no disk
    changes = [[Change("w0", "multiply", 1 + n / 300)] for n in range(24)]
    changes[7] = [Change("w0", "set", -1.0)]
    serial = run_all(given, changes, {})
    assert [n for n, outcome in enumerate(serial) if outcome.status != "ok"] == [7]
    assert len({repr(outcome) for outcome in serial}) > 20
    assert repr(run_all(given, changes, {}, workers=2)) == repr(serial)
    with ThreadPoolExecutor(3) as threads:
        assert repr(run_all(given, changes, {}, executor=threads)) == repr(serial)

    dask.start(2)
    done_at_death = []

    def kill_midway():
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and not done_at_death:
            if journal.exists() and (lines := journal.read_bytes().count(b"\n")) > 3:
                dask.workers[0].kill()
                done_at_death.append(lines - 1)
            time.sleep(0.002)

    threading.Thread(target=kill_midway, daemon=True).start()
    assert repr(run_all(given, changes, {}, cluster=dask.address, journal=journal)) == repr(serial)
    assert done_at_death[0] < len(changes)

    given, changes = keller.load(keller.example("keller_tiny")), [[]]
    with distributed.Client(dask.address, set_as_default=False) as client:
        for executor in (client, client.get_executor()):
            assert repr(run_all(given, changes, {}, executor=executor)) == repr(run_all(given, changes, {}))
        assert client.status == "running"


def test_a_run_that_kills_workers_fails_and_the_loss_of_all_keeps_the_rest(dask, log, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "GRACE", 0.5)
    dask.start(3)
    outcomes = run_all(inputs(), runs(20, {9: "die"}), {"log": log}, cluster=dask.address)
    assert answers(outcomes) == [None if n == 9 else n for n in range(20)]
    assert "worker died" in outcomes[9].reason

    study, journal = (inputs(2), runs(20, {15: "die once"}), {"log": tmp_path / "second"}), tmp_path / "j"
    with pytest.raises(SolveError, match=r"lost all its workers.*dask worker") as caught:
        run_all(*study, cluster=dask.address, journal=journal)
    kept, before = journal.read_bytes().count(b"\n") - 1, len(events(tmp_path / "second", "ran"))
    assert kept > 0 and f"{kept} of 20 runs are kept" in caught.value.__notes__[0]
    assert answers(run_all(*study, journal=journal)) == [2 * n for n in range(20)]
    assert len(events(tmp_path / "second", "ran")) == before + 20 - kept


def test_a_cluster_without_workers_is_refused_after_the_wait(dask, log):
    with distributed.Client(dask.address, set_as_default=False) as client:
        with pytest.raises(InputError, match=f"no workers.*dask worker {dask.address}"):
            run_all(inputs(), runs(2), {"log": log}, executor=client, cluster_wait=0.3)
        with pytest.raises(InputError, match="0 or more"):
            run_all(inputs(), runs(2), {"log": log}, executor=client, cluster_wait=float("nan"))


def test_an_adaptive_cluster_gets_the_runs_that_make_it_start_a_worker(log, tmp_path, capsys):
    loopback = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": None,
        "local_directory": tmp_path,
    }
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, processes=False, scheduler_kwargs=quiet, **loopback) as local:
        local.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
        with distributed.Client(local, set_as_default=False) as client:
            assert answers(run_all(inputs(), runs(3), {"log": log}, executor=client)) == [0, 1, 2]
    assert "Waiting up to 600 seconds" in capsys.readouterr().err


@pytest.mark.parametrize("listening", [False, True])
def test_a_port_that_refuses_or_stays_silent_is_refused(listening, log, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            run_all(inputs(), runs(2), {"log": log}, cluster=address, journal=tmp_path / "a.journal")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "address", ["", "scheduler", "tcp://:8786", "scheduler:99999", "http://scheduler:8787"]
)
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="not a scheduler's address"):
        cluster._check_address(address)


def test_without_dask_the_package_is_named(log, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"):
        run_all(inputs(), runs(2), {"log": log}, cluster="")
