"""Dask distributed, which by itself would wait for ever for workers that are not there."""

from __future__ import annotations

import asyncio
import logging
import math
import sys
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from multisector.studies.executing.job import carry_out
from multisector.studies.executing.pools import NotYet, Pool, in_brief
from multisector.support.errors import InputError, Problem, SolveError
from multisector.support.progress import say

PATIENCE = 4.0
"""Seconds to wait for the scheduler."""
WAIT = 600.0
"""Seconds to wait for the first worker, which a batch queue can take minutes to give."""
GRACE = 10.0
"""Seconds that a study outlasts the loss of all workers: Dask may be starting them again."""


def is_client(executor: object) -> bool:
    return "distributed" in sys.modules and isinstance(executor, sys.modules["distributed"].Client)


class Cluster(Pool):
    """A Dask client. The job goes with the tasks, since scattered data would be lost with its worker.

    Tasks are handed in even if there is no worker, since an adaptive cluster starts one only then.
    """

    def __init__(self, client: Any, wait: float | None = None) -> None:
        super().__init__(client)
        if client.status != "running" or client.asynchronous:
            raise InputError("this Dask client is closed or asynchronous. Pass a new, ordinary Client.")
        self.address = client.scheduler.address
        self._remedy = f"Start workers with: dask worker {self.address} --nworkers auto --nthreads 1"
        self._wait, self._grace = WAIT if wait is None else wait, max(GRACE, wait or 0)
        self._threads, self._asked = self._count_threads() or 0, time.monotonic()
        self._empty_since = math.inf if self._threads else self._asked
        if not self._threads and self._wait:
            waiting = f"Waiting up to {self._wait:g} seconds for a worker of the cluster at {self.address}."
            say(f"{waiting} If it does not start them itself: {self._remedy}")

    def _count_threads(self) -> int | None:
        """None if the scheduler does not answer."""
        try:
            return sum(self.executor.nthreads(callback_timeout=PATIENCE).values())
        except Exception:  # which one depends on how far the client has got with closing
            return None

    def submit(self, *arguments: object) -> Any:
        return self.executor.submit(carry_out, *arguments, key=f"multisector-{arguments[-1]}")

    def answer(self, future: Any) -> bytes | None:
        """An answer stays on its worker until it is fetched. If that one dies, Dask does the task again."""
        try:
            self._threads = self._threads or 1  # a worker may come and go between two counts
            return future.result(timeout=GRACE / 4)
        except TimeoutError:
            if future.status == "error" and isinstance(future.exception(), TimeoutError):
                raise
            raise NotYet from None

    def cancel(self, future: Any) -> None:
        future.release()  # Dask drops a task that nobody wants; its own `cancel` waits for the scheduler

    def size(self) -> int:
        now = time.monotonic()
        if now - self._asked > min(1, GRACE / 4):
            threads = self._count_threads()
            self._asked = time.monotonic()
            self._threads = threads or self._threads
            self._empty_since = math.inf if threads else min(self._empty_since, now)
            empty = self._asked - self._empty_since
            if threads is None and empty > GRACE:
                raise self._lost()
            if not self._threads and empty > self._wait:
                text = f"it has no workers after {self._wait:g} seconds. Allow more with --cluster-wait"
                text += f" (in Python, cluster_wait). {self._remedy}"
                raise InputError(Problem(f"cluster {self.address}", text))
            if self._threads and empty > self._grace:
                text = f"The cluster at {self.address} has lost all its workers. {self._remedy}"
                raise SolveError("failed", text)
        return self._threads or 1

    def deaths(self, error: Exception) -> int:
        from distributed import KilledWorker

        return error.allowed_failures + 1 if isinstance(error, KilledWorker) else 0

    def explain(self, error: Exception) -> Exception:
        if isinstance(error, CancelledError) or self.executor.status != "running":
            return self._lost()
        remedy = "The scheduler and every worker need the same Python, multisector and Dask as this computer."
        text = f"The cluster at {self.address} could not do the runs ({in_brief(error)}). {remedy}"
        return SolveError("failed", text)

    def _lost(self) -> SolveError:
        text = f"The connection to the cluster at {self.address} was lost."
        return SolveError("failed", f"{text} Check the network, and that the scheduler is running.")


@contextmanager
def connect(address: str, wait: float | None = None) -> Iterator[Cluster]:
    """The cluster whose scheduler listens at `address`."""
    place = f"cluster {address}"
    try:
        from distributed import Client
    except ImportError:
        text = "a cluster needs Dask. Install it with: pip install distributed"
        raise InputError(Problem(place, text)) from None
    _check_address(address)
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)  # it logs a traceback for each fault that we put into words
    try:
        try:
            with ThreadPoolExecutor(1) as thread:  # a notebook has an event loop in this one
                thread.submit(asyncio.run, _greet(address)).result()
            client = Client(address, timeout=PATIENCE, set_as_default=False)
        except Exception as error:
            cause = "" if isinstance(error, OSError) else f" ({in_brief(error)})"
            text = (
                f"no Dask scheduler answers there{cause}. Give the address that `dask scheduler` printed, "
                "and check that no firewall is in the way. Or use --workers N, on this computer."
            )
            raise InputError(Problem(place, text)) from None
        try:
            yield Cluster(client, wait)
        finally:
            with suppress(Exception):
                client.close(timeout=2)
    finally:
        log.setLevel(level)


async def _greet(address: str) -> None:
    """A client's own time limit does not cover a port that takes the call and then stays silent."""
    from distributed import Security, comm

    settings = Security().get_connection_args("client")
    connection = await asyncio.wait_for(comm.connect(address, timeout=PATIENCE, **settings), PATIENCE)
    await connection.close()


def _check_address(address: str) -> None:
    scheme, _, rest = address.rpartition("://")
    host, _, port = rest.rpartition(":")
    if scheme in ("", "tcp", "tls", "http", "https") and (
        scheme.startswith("http") or not (host and port.isdecimal() and 0 < int(port) < 2**16)
    ):
        text = "this is not a scheduler's address. Write it as `dask scheduler` prints it: tcp://HOST:8786."
        raise InputError(Problem(f'cluster "{address}"', text))
