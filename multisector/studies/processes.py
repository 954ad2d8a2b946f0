"""Runs on local processes.

Each is a new Python that runs `worker.py`, on every system. Unlike those of `multiprocessing` they never
import the caller's script, which therefore needs no main guard, and the death of one leaves the others be.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections import Counter, deque
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, cast

from multisector.studies.job import Runs, fatal_run
from multisector.studies.worker import READY, send
from multisector.support.errors import SolveError

if TYPE_CHECKING:
    from multisector.results.outcome import Outcome

AHEAD = 2
"""Runs that a worker holds, so that it never waits for the next."""
TRIES = 3
"""Deaths after which a run counts as failed."""
HOPELESS = 2 * TRIES
"""Deaths per worker after which the study stops, if no run at all has come back."""
_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

News = queue.SimpleQueue[tuple["_Worker", Any]]


class _Worker:
    """A process and the runs that it holds. Its answers arrive in `news`, and None when it has died."""

    def __init__(self, job: bytes, news: News) -> None:
        self.held: deque[int] = deque()
        self.ready = False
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
            [sys.executable, "-P", "-m", "multisector.studies.worker", self._scratch.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=variables,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._orders = cast(IO[bytes], self._process.stdin)
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._outbox.put(job)
        threading.Thread(target=self._speak, daemon=True).start()
        threading.Thread(target=self._listen, args=(news,), daemon=True).start()

    def give(self, position: int, changes: object) -> None:
        self.held.append(position)
        self._outbox.put(pickle.dumps(changes))

    def _speak(self) -> None:
        with suppress(OSError), self._orders:
            while (message := self._outbox.get()) is not None:
                send(self._orders, message)

    def _listen(self, news: News) -> None:
        with cast(IO[bytes], self._process.stdout) as answers:
            try:
                while True:
                    news.put((self, pickle.load(answers)))
            except (EOFError, OSError, pickle.UnpicklingError):
                pass
            finally:
                news.put((self, None))

    def end(self) -> str:
        """End the process and its solver, and return its last words."""
        self._outbox.put(None)
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        status = self._process.wait()
        self._scratch.cleanup()
        with self._log:
            self._log.seek(0)
            lines = self._log.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:200] if lines else f"exit status {status}"


def on_processes(job: bytes, runs: Runs, count: int) -> Generator[tuple[int, Outcome]]:
    """Each run's position and outcome, as they come."""
    news: News = queue.SimpleQueue()
    waiting, count = deque(runs), min(count, len(runs))
    deaths: Counter[int] = Counter()
    workers: list[_Worker] = []
    in_vain = 0
    working = False
    try:
        while waiting or any(worker.held for worker in workers):
            while waiting and len(workers) < count:
                workers.append(_start(job, news))
            for worker in workers:
                # The last runs wait for whoever is free first.
                while waiting and worker.ready and len(worker.held) < (AHEAD if len(waiting) > count else 1):
                    position = waiting.popleft()
                    worker.give(position, runs[position])
            try:
                worker, message = news.get(timeout=0.25)  # on Windows, Ctrl-C cannot break into a wait
            except queue.Empty:
                continue
            if isinstance(message, Exception):
                raise message
            if message == READY:
                worker.ready = True
            elif message is not None:
                working, in_vain = True, 0
                yield worker.held.popleft(), message
            else:
                workers.remove(worker)
                last_words = worker.end()
                in_vain += not (working and worker.ready)
                if in_vain >= HOPELESS * count:
                    remedy = "Memory may be short: close other programs, or use fewer workers."
                    raise SolveError("failed", f"The workers keep dying ({last_words}). {remedy}")
                if worker.held:
                    deaths[worker.held[0]] += 1
                    if deaths[worker.held[0]] == TRIES:
                        yield worker.held.popleft(), fatal_run(TRIES)
                waiting.extendleft(reversed(worker.held))
    finally:
        for worker in workers:
            worker.end()


def _start(job: bytes, news: News) -> _Worker:
    try:
        return _Worker(job, news)
    except OSError as error:
        text = f"A worker could not be started ({error.strerror or error}). Use fewer workers."
        raise SolveError("failed", text) from None
