"""The standard pickle takes no local function, and a model's rules and parameter table hold many."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from typing import Any

SCHEMA_SOURCES: dict[str, Callable[[], Any]] = {}
"""By model, the function at the top level of a module that gives its parameter table."""
_CAPABLE = {"cloudpickle", "dill", "copy"}


def functions_survive() -> bool:
    """Whether what is taking an object apart can take its functions too. An object is not told who asks."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    return any(_CAPABLE.intersection(name.split(".")) for name in modules)
