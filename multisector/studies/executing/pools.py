"""Runs on anything that has `submit`, as the executors of `concurrent.futures` do."""

from __future__ import annotations

import os
import pickle
import queue
import textwrap
import uuid
from collections import deque
from collections.abc import Generator
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from typing import Any

from multisector.results.outcome import Outcome
from multisector.studies.executing.job import Runs, carry_out, fatal_run, key_of
from multisector.support.errors import InputError, SolveError
from multisector.support.version import __version__

BATCH_SECONDS = 0.25
"""Quick runs travel together, up to this much work."""


class NotYet(Exception):
    """A task was done, but its answer has yet to arrive."""


class Pool:
    """An executor, and what can be known of it."""

    largest_batch = 20
    plain_errors: tuple[type[Exception], ...] = (InputError,)
    """The errors of a task that need no explaining."""

    def __init__(self, executor: Any) -> None:
        self.executor = executor

    def submit(self, *arguments: object) -> Any:
        return self.executor.submit(carry_out, *arguments)

    def answer(self, future: Any) -> bytes | None:
        return future.result()

    def cancel(self, future: Any) -> None:
        future.cancel()

    def size(self) -> int:
        """How many tasks it does at once. Raises if it can do none any more."""
        return getattr(self.executor, "_max_workers", None) or os.cpu_count() or 1

    def deaths(self, error: Exception) -> int:
        """How many workers died with the task, if that is why it failed and the others go on."""
        return 0

    def explain(self, error: Exception) -> Exception:
        """The error for the user, when a task fails or cannot be handed in."""
        if isinstance(error, BrokenExecutor):
            return SolveError(
                "failed",
                "A worker of the executor died or could not start. A script that starts processes must do so "
                'under `if __name__ == "__main__":`. Or pass workers=N, which needs no such line and '
                "replaces a worker that dies.",
            )
        return SolveError("failed", f"The executor could not do the runs ({in_brief(error)}). Try workers=N.")


def in_brief(error: BaseException) -> str:
    return textwrap.shorten(f"{type(error).__name__}: {error}", 200, placeholder=" ...").rstrip(":.")


def on_pool(job: bytes, runs: Runs, pool: Pool) -> Generator[tuple[int, Outcome]]:
    """Each run's position and outcome, as they come. At most two tasks per worker are under way."""
    key, waiting = key_of(job), deque(runs)
    suspects: deque[int] = deque()  # were with a worker that died: each is tried with nothing else under way
    under_way: dict[Any, tuple[list[int], bool]] = {}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    batch, with_job = 1, 2 * pool.size()

    def hand_in(positions: list[int], alone: bool = False) -> None:
        nonlocal with_job
        changes = pickle.dumps([runs[position] for position in positions])
        try:
            future = pool.submit(
                __version__, key, job if with_job or alone else None, changes, uuid.uuid4().hex
            )
        except pool.plain_errors:  # some executors do the task on the spot
            raise
        except Exception as error:
            raise pool.explain(error) from error
        with_job = max(with_job - 1, 0)
        under_way[future] = positions, alone
        future.add_done_callback(done.put)

    try:
        while waiting or suspects or under_way:
            room = 2 * pool.size()
            if suspects and not under_way:
                hand_in([suspects.popleft()], alone=True)
            held_up = suspects or any(alone for _, alone in under_way.values())
            while waiting and not held_up and len(under_way) < room:
                hand_in([waiting.popleft() for _ in range(max(1, min(batch, len(waiting) // room)))])
            try:
                future = done.get(timeout=0.25)
            except queue.Empty:
                continue
            positions, alone = under_way.pop(future)
            try:
                answer = pool.answer(future)
            except NotYet:
                under_way[future] = positions, alone
                done.put(future)
                continue
            except pool.plain_errors:
                raise
            except Exception as error:
                if not (deaths := pool.deaths(error)):
                    raise pool.explain(error) from error
                if alone:
                    yield positions[0], fatal_run(deaths)
                else:
                    suspects += positions
                continue
            if answer is None:  # a new worker, and there is no telling which task it will get
                waiting.extendleft(reversed(positions))
                with_job = room
                continue
            outcomes, seconds = pickle.loads(answer)
            batch = min(pool.largest_batch, 2 * batch, 1 + int(BATCH_SECONDS / max(seconds, 1e-6)))
            yield from zip(positions, outcomes, strict=True)
    finally:
        for future in under_way:
            with suppress(Exception):
                pool.cancel(future)
