"""What all runs of a study share, as bytes that another process or machine can use."""

from __future__ import annotations

import gc
import hashlib
import io
import pickle
import sys
import threading
import time
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from threadpoolctl import ThreadpoolController

from multisector.api import Reruns, description_of
from multisector.inputs.schema import Schema
from multisector.results.outcome import Outcome

if TYPE_CHECKING:
    from multisector.inputs import Inputs
    from multisector.inputs.changes import Change

Runs = Mapping[int, Sequence["Change"]]
"""The changes of each run, by its position in the study."""

TIDYING = 0.02
"""The share of the time that goes to collecting garbage."""

_TURN = threading.Lock()
"""Pyomo keeps state in its modules and is not safe in threads, so a process does one run at a time."""


class _Packer(pickle.Pickler):
    def persistent_id(self, obj: object) -> tuple[str, Any] | None:
        if isinstance(obj, Schema):  # it holds lambdas, and the worker has its own
            return "schema", description_of(obj).schema
        if isinstance(obj, PurePath):  # Linux cannot make a Windows path
            return "file", obj.name
        return None


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, pid: tuple[str, Any]) -> object:
        kind, source = pid
        return source() if kind == "schema" else Path(source)


def pack(inputs: Inputs, options: Mapping[str, Any]) -> bytes:
    """The inputs as values, with the options of the model."""
    buffer = io.BytesIO()
    plain = {name: str(v) if isinstance(v, PurePath) else v for name, v in options.items()}
    _Packer(buffer, 5).dump((inputs, plain))
    return zlib.compress(buffer.getvalue(), 1)


def key_of(job: bytes) -> str:
    return hashlib.sha256(job).hexdigest()


def runner_for(inputs: Inputs, **options: Any) -> Reruns:
    """The runner of the inputs' model. `options` are the model's own keywords of build and solve."""
    return description_of(inputs.schema).runner()(inputs, **options)


class Bench:
    """Where runs are done, in the same way in every process. It belongs to one thread."""

    def __init__(self, job: bytes) -> None:
        with _TURN:
            inputs, options = _Unpacker(io.BytesIO(zlib.decompress(job))).load()
            for values in inputs.values.values():
                values.setflags(write=False)
            self._runner = runner_for(inputs, **options)
        self._modules = 0
        self._tidy_at = time.monotonic() + 2

    def run(self, changes: Sequence[Change]) -> Outcome:
        if self._modules != len(sys.modules):  # an import may have brought another BLAS
            self._modules, self._blas = len(sys.modules), ThreadpoolController()
        # The number of threads decides the order of BLAS's sums, and so their last bit.
        with _TURN, self._blas.limit(limits=1):
            outcome = self._runner.run(changes)
            self._tidy()
        return outcome

    def _tidy(self) -> None:
        """A run leaves few but large objects in cycles, and Python's collector goes by their number."""
        start = time.monotonic()
        if start > self._tidy_at:
            gc.collect()
            self._tidy_at = start + (time.monotonic() - start) / TIDYING


def fatal_run(deaths: int) -> Outcome:
    """The outcome of a run that no worker survives."""
    text = f"The worker died each of the {deaths} times that it tried this run, perhaps for lack of memory."
    return Outcome(status="failed", reason=f"{text} Try these changes alone, with the command run.")
