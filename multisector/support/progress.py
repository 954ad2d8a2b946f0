"""Progress on standard error, for work that turns out to take more than a moment.

Code names what it is doing with `stage` and `step`, which only note it down. A thread shows the note and the
time so far, so the line moves on while a solver is busy. Work that can be counted may use `progress_bar`.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

PATIENCE = 2.0
"""Seconds before progress appears on a screen. A log, where every line stays, waits twice as long."""
TICK = 0.25
LONGEST_SILENCE = 60.0
"""In a log, the pause between two lines doubles until it is this many seconds."""
SWITCH = "MULTISECTOR_PROGRESS"
"""With this environment variable at 0, no stages are shown."""

_stages: list[list[str]] = []  # each with its step, the innermost last
_bars: list[Any] = []
_lock = threading.RLock()
_watch: _Watch | None = None


@contextmanager
def stage(what: str) -> Iterator[None]:
    """Name the work in a `with` block, or that of a decorated function, which must not print."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with watched(logs=False):
        _stages.append([what, ""])
        try:
            yield
        finally:
            with _lock:
                _stages.pop()
                if _watch and not _stages:
                    _watch.erase()


def step(where: str) -> None:
    """Say how far the innermost stage has come, as in "year 12 of 50"."""
    if _stages and threading.current_thread() is threading.main_thread():
        _stages[-1][1] = where


@contextmanager
def watched(*, logs: bool = True) -> Iterator[None]:
    """Time the stages within on one clock. Without `logs`, show them only on a screen."""
    global _watch
    if _watch or os.environ.get(SWITCH) == "0" or not (logs or (_is_screen() and not _is_worker())):
        yield
        return
    try:
        _watch = _Watch()
        _watch.start()
        yield
    finally:
        unwatch()


def unwatch() -> None:
    """Stop the clock of `watched`, as before a dialogue. Each later stage has a clock of its own."""
    global _watch
    with _lock:
        if _watch:
            _watch.over.set()
            _watch.erase()
        _watch = None


def say(*lines: str) -> None:
    """Tell the user something that is not a result, clear of the line of progress."""
    with _lock:
        if _watch:
            _watch.erase()
        print(*lines, sep="\n", file=sys.stderr)


def progress_bar(what: str, unit: str, total: int | None = None, done: int = 0) -> Any:
    """A tqdm bar for a `with` block. It takes the place of the stages, and leaves nothing on the screen."""
    from tqdm import tqdm

    pause = 0.2 if _is_screen() else 5  # in a log, every update stays
    pace = {"delay": PATIENCE, "mininterval": pause, "miniters": 0, "smoothing": 0}
    with _lock:
        if _watch:
            _watch.erase()
        bar = tqdm(desc=what, unit=f" {unit}", total=total, initial=done, leave=False, **pace)
        _bars[:] = [*(other for other in _bars if not other.disable), bar]
    return bar


class _Watch(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="progress", daemon=True)
        self.over = threading.Event()
        self._stream, self._on_screen = sys.stderr, _is_screen()
        self._began = time.monotonic()
        self._due = PATIENCE if self._on_screen else 2 * PATIENCE
        self._line = ""

    def run(self) -> None:
        while not self.over.wait(TICK):
            with _lock:
                if not self.over.is_set():
                    self._show(time.monotonic() - self._began)

    def erase(self) -> None:
        if self._line:
            self._write(f"\r{' ' * len(self._line)}\r")
            self._line = ""

    def _show(self, seconds: float) -> None:
        if bars := [bar for bar in _bars if not bar.disable]:
            with suppress(OSError, ValueError):
                bars[-1].update(0)  # its clock goes on during a long step
        elif _stages and seconds >= self._due:
            text = ": ".join(filter(None, _stages[-1]))
            clock = f" [{int(seconds) // 60:02}:{int(seconds) % 60:02}]"
            if not self._on_screen:
                self._write(f"{text}{clock}\n")
                self._due = seconds + min(seconds, LONGEST_SILENCE)
            # Only a carriage return and spaces, which any console knows, and never so long as to wrap.
            elif (line := text[: max(self._columns() - len(clock) - 1, 0)] + clock) != self._line:
                self._write(f"\r{line:<{len(self._line)}}")
                self._line = line

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        except (AttributeError, OSError, ValueError):
            return 80

    def _write(self, text: str) -> None:
        with suppress(AttributeError, OSError, ValueError):  # the work matters more than a closed stream
            self._stream.write(text)
            self._stream.flush()


def _is_screen() -> bool:
    """Whether a line can be written over: on a terminal, or in a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def _is_worker() -> bool:
    """The processes of a pool share their parent's screen."""
    processes = sys.modules.get("multiprocessing")
    return processes is not None and processes.parent_process() is not None
