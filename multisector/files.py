"""Output files: written whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from multisector.errors import InputError, Problem


def check_output(path: Path, suffix: str, inputs: Iterable[Path | None] = ()) -> None:
    """Raise InputError unless a file of this kind can be written at `path`."""
    try:
        if path.is_dir():
            raise _refusal(path, f"this is a folder. Name a file that ends in {suffix}.")
        if path.suffix.lower() not in (suffix, suffix.replace(".html", ".htm")):
            raise _refusal(path, f"the name of this output must end in {suffix}. Change it.")
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder {path.parent}. Create it, or choose another place.")
        if path.exists():
            if any(source and source.exists() and path.samefile(source) for source in inputs):
                raise _refusal(path, "this is the input, which is never written over. Choose another name.")
            path.open("r+b").close()
        probe = _temporary(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _failure(path, error) from None


def write_file(path: Path, content: bytes, suffix: str, inputs: Iterable[Path | None] = ()) -> Path:
    """Put `content` at `path` in one step, so that a failure leaves what was there."""
    check_output(path, suffix, inputs)
    target = path.resolve()
    temporary = _temporary(target)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise _failure(path, error) from None
    finally:
        temporary.unlink(missing_ok=True)
    return path


def _temporary(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}.tmp")


def _refusal(path: Path, text: str) -> InputError:
    return InputError(Problem(str(path), text))


def _failure(path: Path, error: OSError) -> InputError:
    if error.errno == errno.ENOSPC:
        return _refusal(path, "the disk is full, so nothing was written. Make room and try again.")
    remedy = "If it is open in Excel, close it; otherwise choose another name or folder."
    return _refusal(path, f"it cannot be written ({error.strerror or error}). {remedy}")
