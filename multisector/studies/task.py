"""What an executor or a Dask worker is asked to do.

Its arguments are plain text and bytes, so that a worker of another version gets as far as saying so.
"""

from __future__ import annotations

import pickle
import platform
import threading
import time

import multisector
from multisector.support.errors import InputError

KEPT = 2
"""Built models that a thread keeps."""
_thread = threading.local()


def carry_out(version: str, key: str, job: bytes | None, batch: bytes, ticket: str) -> bytes | None:
    """The outcomes of a batch of runs and the seconds that the last took; None if the job must be sent.

    `ticket` is unique, because Dask would answer a task that it has seen before from memory.
    """
    if version != multisector.__version__:
        raise InputError(
            f"the worker on {platform.node()} has multisector {multisector.__version__}, and this computer "
            f"has {version}. Install the same version on both, and start the workers again."
        )
    from multisector.studies.job import Bench

    benches: dict[str, Bench] = vars(_thread).setdefault("benches", {})
    if key in benches:
        bench = benches.pop(key)
    elif job is None:
        return None
    else:
        bench = Bench(job)
    benches[key] = bench
    if len(benches) > KEPT:
        del benches[next(iter(benches))]
    outcomes, seconds = [], 0.0
    for changes in pickle.loads(batch):
        start = time.perf_counter()
        outcomes.append(bench.run(changes))
        seconds = time.perf_counter() - start
    return pickle.dumps((outcomes, seconds))
