"""What the user sees of a failure that no message foresees."""

from __future__ import annotations

import platform
import sys
import tempfile
import textwrap
import traceback

from multisector.support.files import NO_ROOM
from multisector.support.version import __version__


def explain(error: Exception) -> str:
    """A few lines for the screen. The traceback goes to a file, which they name."""
    if isinstance(error, MemoryError):
        text = "the computer ran out of memory. Close other programs, or use fewer sectors or years."
    elif isinstance(error, OSError) and error.errno in NO_ROOM:
        text = "a disk is full. Make room, also in the folder for temporary files, and try again."
    else:
        cause = textwrap.shorten(f"{type(error).__name__}: {error}", 200, placeholder=" ...")
        text = f"multisector met a fault that it did not foresee ({cause})."
    try:
        return f"{text}\nIf you report this, include the details in {_keep(error)}"
    except (OSError, MemoryError):
        return text


def _keep(error: Exception) -> str:
    traceback.clear_frames(error.__traceback__)  # frees the memory that the work held
    head = f"multisector {__version__}, Python {platform.python_version()}, {platform.platform()}"
    details = "".join([f"{head}\n{sys.argv}\n\n", *traceback.format_exception(error)])
    with tempfile.NamedTemporaryFile(prefix="multisector-", suffix=".txt", delete=False) as file:
        file.write(details.encode("utf-8", "backslashreplace"))
    return file.name
