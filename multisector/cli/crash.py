"""What the user sees of a lack of memory or of room, and of a failure that no message foresees."""

from __future__ import annotations

import errno
import logging
import os
import platform
import stat
import sys
import tempfile
import textwrap
import traceback
from contextlib import suppress
from typing import Any

from multisector.support.errors import InputError
from multisector.support.shortage import has_room, lack_of_room, lacks_memory
from multisector.support.version import __version__

NO_MEMORY = "the computer ran out of memory. Close other programs, or use fewer sectors, years or workers."
NEARLY_NONE = 48
"""Megabytes. With less left, libraries fail in ways that do not name the cause."""
_BLAS = ("numpy._core._multiarray_umath", "numpy.core._multiarray_umath", "scipy.linalg", "scipy.special")
_FOR_BLAS = 140
"""Megabytes. If OpenBLAS cannot get its memory as it loads, it ends the process or never returns."""


class _RoomForBlas:
    """A step in every import, which finds no module but may refuse one."""

    @staticmethod
    def find_spec(name: str, *_: Any) -> None:
        if name in _BLAS and not has_room(_FOR_BLAS):
            raise MemoryError


def watch_memory() -> None:
    """Keep libraries from reporting a lack of memory in their own ways. For a process that is ours."""
    sys.meta_path.insert(0, _RoomForBlas)
    usual = sys.unraisablehook
    sys.unraisablehook = lambda fault: None if is_out_of_memory(fault.exc_value) else usual(fault)
    logging.raiseExceptions = False
    for name in (
        "pyomo.core",
        "pyomo.core.base",
    ):  # it logs, on standard output, each rule that an error leaves
        logging.getLogger(name).addFilter(lambda _: not lacks_memory(sys.exception()))


def is_out_of_memory(error: BaseException | None) -> bool:
    """Also for an error of any kind that comes when next to no memory is left."""
    try:
        return not has_room(NEARLY_NONE) or lacks_memory(error)
    except MemoryError:
        return True


def no_room(error: Exception) -> str | None:
    """The place and the remedy, if a file could not be written for lack of room."""
    if not (cause := lack_of_room(error)):
        return None
    if isinstance(error, InputError):
        if cause.errno != errno.EFBIG:
            return str(error)
        place, elsewhere = f"{error.problems[0].place}: it", ""
    else:
        place = f"a temporary file in {tempfile.tempdir or 'the folder for temporary files'}"
        elsewhere = ", or name another folder in the environment variable TMPDIR"
        with suppress(OSError, ValueError):
            mode = os.fstat(sys.stdout.fileno()).st_mode
            if not cause.filename and not sys.stdout.isatty() and not stat.S_ISFIFO(mode):
                place = f"the file that takes the screen's output, or {place},"
    if cause.errno == errno.EFBIG:
        remedy = "Raise the limit on file size (ulimit -f), or use another disk."
        return f"{place} cannot be written, because it would be larger than the system allows. {remedy}"
    reason = "no folder takes one" if cause.errno == errno.ENOENT else "the disk is full"
    return f"{place} cannot be written, because {reason}. Make room{elsewhere}."


def explain(error: Exception) -> str:
    """A few lines for the screen. The traceback goes to a file, which they name."""
    cause = textwrap.shorten(f"{type(error).__name__}: {error}", 200, placeholder=" ...")
    text = f"multisector met a fault that it did not foresee ({cause})."
    try:
        return f"{text}\nIf you report this, include the details in {_keep(error)}"
    except (OSError, MemoryError):
        return text


def _keep(error: Exception) -> str:
    head = f"multisector {__version__}, Python {platform.python_version()}, {platform.platform()}"
    details = "".join([f"{head}\n{sys.argv}\n\n", *traceback.format_exception(error)])
    with tempfile.NamedTemporaryFile(prefix="multisector-", suffix=".txt", delete=False) as file:
        file.write(details.encode("utf-8", "backslashreplace"))
    return file.name
