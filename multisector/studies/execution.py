"""Carry out the runs of a study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from multisector.studies.runner import Outcome, runner_for

from multisector.changes import Change
from multisector.inputs import Inputs


def run_all(
    inputs: Inputs,
    runs: Sequence[Sequence[Change]],
    options: Mapping[str, Any],
    *,
    workers: int = 1,
    cluster: str | None = None,
    executor: Any = None,
    journal: Path | None = None,
) -> list[Outcome]:
    """The outcome of each run, in the order of `runs`."""
    runner = runner_for(inputs, **options)
    return [runner.run(changes) for changes in runs]
