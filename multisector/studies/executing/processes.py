"""A pool of local processes, each a new Python that runs `worker.py`.

Unlike those of `multiprocessing` they never import the caller's script, which therefore needs no main
guard, and the death of one leaves the others be.

loky (3.7) would need no guard either, and is as quick, but it replaces only the pipes. Its workers outlive
a caller that is killed. On Windows they share its console, so that Ctrl-C reaches a solver and fails the
run. And it waits for ever for a worker that dies halfway through a long answer.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from multisector.studies.executing import worker as program
from multisector.studies.executing.job import fatal_run
from multisector.studies.executing.pools import Pool
from multisector.support.errors import SolveError

TRIES = 3
"""Deaths after which a run counts as failed."""
HOPELESS = 2 * TRIES
"""Deaths per worker after which the study stops, if no run at all has come back."""
_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Died(Exception):
    """A worker ended without an answer."""


class _Worker:
    """A process that does one task at a time."""

    def __init__(self) -> None:
        self.has_job = False
        self._scratch = tempfile.TemporaryDirectory(prefix="multisector-", ignore_cleanup_errors=True)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        variables = {
            **os.environ,
            **dict.fromkeys(_THREADS, "1"),
            "PYTHONPATH": os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path),
            "TMPDIR": self._scratch.name,
        }
        # In a group of its own, Ctrl-C reaches neither the worker nor its solver, whose run would fail.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", program.__name__, self._scratch.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=variables,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def carry_out(self, *task: object) -> Any:
        try:
            program.send(cast(IO[bytes], self._process.stdin), task)
            answer = pickle.load(cast(IO[bytes], self._process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            raise _Died from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def kill(self) -> None:
        """End the process and its solver."""
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)

    def clean_up(self) -> str:
        """Remove what a killed process leaves, and return its last words."""
        with suppress(OSError), self._process:  # this closes its pipes
            self._process.wait()
        self._scratch.cleanup()
        with self._log:
            self._log.seek(0)
            lines = self._log.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:200] if lines else f"exit status {self._process.returncode}"


class LocalProcesses(Pool):
    """`count` threads, each of which hands its tasks to a worker of its own, and replaces one that dies."""

    largest_batch = 1  # so that it is known which run a worker died in
    plain_errors = (Exception,)

    def __init__(self, job: bytes, count: int) -> None:
        super().__init__(ThreadPoolExecutor(count))
        self._job = job
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = self._any_answer = False
        self._deaths_in_vain = 0

    def submit(self, *arguments: object) -> Any:
        return self.executor.submit(self._carry_out, *arguments)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()
        self.executor.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.clean_up()

    def _carry_out(self, version: str, key: str, _job: bytes | None, batch: bytes, ticket: str) -> Any:
        deaths = 0
        while deaths < TRIES:
            worker = self._own_worker()
            try:
                if not worker.has_job:  # a step of its own, since a death here is no fault of the run
                    worker.carry_out(version, key, self._job, pickle.dumps([]), ticket)
                    worker.has_job = True
                answer = worker.carry_out(version, key, None, batch, ticket)
            except _Died:
                deaths += worker.has_job
                self._remove_own_worker()
            else:
                self._any_answer, self._deaths_in_vain = True, 0
                return answer
        return pickle.dumps(([fatal_run(deaths)], 0.0))

    def _own_worker(self) -> _Worker:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise CancelledError
            if thread not in self._workers:
                try:
                    self._workers[thread] = _Worker()
                except OSError as error:
                    text = f"A worker could not be started ({error.strerror or error}). Use fewer workers."
                    raise SolveError("failed", text) from None
            return self._workers[thread]

    def _remove_own_worker(self) -> None:
        with self._lock:
            worker = self._workers.pop(threading.get_ident())
            self._deaths_in_vain += not (self._any_answer and worker.has_job)
        worker.kill()
        last_words = worker.clean_up()
        if self._deaths_in_vain >= HOPELESS * self.size():
            remedy = "Memory may be short: close other programs, or use fewer workers."
            raise SolveError("failed", f"The workers keep dying ({last_words}). {remedy}") from None
