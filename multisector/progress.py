"""A progress bar on standard error, for work that turns out to take more than a moment."""

from __future__ import annotations

import sys
from typing import Any

PATIENCE = 2.0
"""Seconds before a bar appears."""


def progress_bar(what: str, unit: str, total: int | None = None, done: int = 0) -> Any:
    """A tqdm bar, to be used in a `with` block. It leaves nothing behind on the screen."""
    from tqdm import tqdm

    pause = 0.2 if sys.stderr.isatty() else 5  # in a log, every update stays
    return tqdm(
        desc=what, unit=f" {unit}", total=total, initial=done, delay=PATIENCE, mininterval=pause, leave=False
    )
