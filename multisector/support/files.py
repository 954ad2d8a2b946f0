"""Output files: written whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import re
import secrets
import shutil
import stat
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from multisector.support.errors import InputError, Problem
from multisector.support.windows import open_alone

NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
STALE = 24 * 3600
"""Seconds after which a lock file counts as left behind by a crash."""
WINDOWS = os.name == "nt"
_DENIED, _IN_USE = 5, 32  # Windows's codes
_DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *\.", re.IGNORECASE)


class Output(NamedTuple):
    path: Path
    content: bytes
    suffix: str


def check_output(path: Path, suffix: str, inputs: Iterable[Path | None] = ()) -> None:
    """Raise InputError unless a file of this kind can be written at `path`."""
    with _reported(path):
        if path.is_dir():
            raise _refusal(path, f"this is a folder. Name a file that ends in {suffix}.")
        if path.suffix.lower() not in (suffix, suffix.replace(".html", ".htm")):
            raise _refusal(path, f"the name of this output must end in {suffix}. Change it.")
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder {path.parent}. Create it, or choose another place.")
        if WINDOWS and (marks := sorted(set(path.name) & set('<>:"|?*'))):
            raise _refusal(path, f"Windows allows no {' '.join(marks)} in a file's name. Change it.")
        if WINDOWS and (device := _DEVICE.match(path.name)):
            raise _refusal(path, f"Windows keeps the name {device[1]} for a device. Change it.")
        target = _real(path)
        if path.exists():
            if any(source and source.exists() and path.samefile(source) for source in inputs):
                raise _refusal(path, "this is the input, which is never written over. Choose another name.")
            if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise _refusal(path, "this file is marked read-only. Choose another name.")
            _check_locks(path, target)
            _patiently(lambda: open_alone(target))
            path.open("r+b").close()
        probe = _temporary(target)
        try:
            _store(probe, b"\0")
        finally:
            _discard(probe)


def write_file(path: Path, content: bytes, suffix: str, inputs: Sequence[Path | None] = ()) -> Path:
    """Put `content` at `path` in one step, so that a failure leaves what was there."""
    write_files([Output(path, content, suffix)], inputs)
    return path


def write_files(outputs: Sequence[Output], inputs: Sequence[Path | None] = ()) -> None:
    """Write files that belong together: after a failure or Ctrl-C, all are new or all are as they were."""
    for output in outputs:
        check_output(output.path, output.suffix, inputs)
    swaps = [_Swap(output) for output in outputs]
    try:
        for swap in swaps:
            swap.prepare(keep_old=swap is not swaps[-1])
        try:
            for swap in swaps:
                swap.make()
        finally:
            if not swaps[-1].made:
                for swap in swaps:
                    swap.undo()
    finally:
        for swap in swaps:
            _discard(swap.new)
            _discard(swap.old)


class _Swap:
    """A file's new content, which waits beside it until one rename puts it in place."""

    def __init__(self, output: Output) -> None:
        self.output, self.target = output, _real(output.path)
        self.new, self.old = _temporary(self.target), _temporary(self.target)
        self.tried = False

    def prepare(self, keep_old: bool) -> None:
        with _reported(self.output.path):
            _store(self.new, self.output.content)
            if self.target.exists():
                with suppress(OSError):  # some shared drives have no modes
                    shutil.copymode(self.target, self.new)
                if keep_old:
                    shutil.copyfile(self.target, self.old)
                    with suppress(OSError):
                        shutil.copystat(self.target, self.old)

    def make(self) -> None:
        self.tried = True
        with _reported(self.output.path):
            _rename(self.new, self.target)

    @property
    def made(self) -> bool:
        """Read from the disk, since Ctrl-C can come between the rename and the next line."""
        return self.tried and not self.new.exists()

    def undo(self) -> None:
        with _reported(self.output.path):
            if self.made and self.old.exists():
                _rename(self.old, self.target)
            elif self.made:
                self.target.unlink()


def _check_locks(path: Path, target: Path) -> None:
    """Excel and LibreOffice put a lock file beside a workbook while they have it open."""
    locks = {"LibreOffice": f".~lock.{target.name}#"}
    if not WINDOWS:  # there, a file that is open in Excel cannot be opened for writing
        locks["Excel"] = f"~${target.name}"
    for program, name in locks.items():
        try:
            age = time.time() - target.with_name(name).stat().st_mtime
        except OSError:
            continue
        if age < STALE:
            remedy = f"If nobody has it open, delete the hidden file {name} beside it."
            raise _refusal(path, f"it is open in {program}. Close it, or choose another name. {remedy}")


def _store(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _rename(source: Path, target: Path) -> None:
    _patiently(lambda: source.replace(target))


def _patiently(action: Callable[[], object]) -> None:
    """On Windows, a virus scanner or OneDrive holds a file for a moment, and then it cannot be moved."""
    for pause in (0.05, 0.2, 0.5, 1, None):
        try:
            action()
            return
        except PermissionError as error:
            if pause is None or getattr(error, "winerror", None) not in (_DENIED, _IN_USE):
                raise
            time.sleep(pause)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _temporary(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}.tmp")


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _refusal(path: Path, text: str) -> InputError:
    return InputError(Problem(str(path), text))


@contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in NO_ROOM:
            text = "the disk is full, so nothing was written. Make room and try again."
        elif getattr(error, "winerror", None) == _IN_USE:
            text = "it is open in Excel or another program. Close it, or choose another name."
        else:
            remedy = "If it is open in Excel, close it; otherwise choose another name or folder."
            text = f"it cannot be written ({error.strerror or error}). {remedy}"
        raise _refusal(path, text) from None
