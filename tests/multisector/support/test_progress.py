"""What is shown of stages, where and when. The tests wait for text, and never for a length of time."""

import io
import re
import sys
import threading
import time
import warnings
from argparse import Namespace

import pytest

import dimitri
from dimitri.cli import main
from multisector import InputWarning
from multisector.cli.main import guarded
from multisector.support import progress
from multisector.support.progress import progress_bar, stage, step, watched


class Stream(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.isatty = lambda: terminal

    def wait_for(self, text):
        deadline = time.monotonic() + 30
        while text not in self.getvalue():
            assert time.monotonic() < deadline, f"{text!r} is not in {self.getvalue()!r}"
            time.sleep(0.001)

    def screen(self):
        """The lines that a console is left with."""
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


@pytest.fixture
def stderr(monkeypatch):
    def attach(terminal=True, patience=0.001):
        monkeypatch.delenv(progress.SWITCH)
        monkeypatch.setattr(progress, "PATIENCE", patience)
        monkeypatch.setattr(progress, "TICK", 0.001)
        monkeypatch.setattr(sys, "stderr", Stream(terminal))
        return sys.stderr

    return attach


def test_a_terminal_shows_the_innermost_stage_and_is_left_clean(stderr, capsys):
    stream = stderr()
    with stage("Solving"):
        step("year 12 of 50")
        stream.wait_for("\rSolving: year 12 of 50 [00:")
        with stage("Tables"):
            stream.wait_for("Tables")
            assert re.fullmatch(r"Tables \[00:\d\d\]", *stream.screen())
    assert stream.screen() == [""] and "\x1b" not in stream.getvalue() and not capsys.readouterr().out


def test_a_long_line_does_not_wrap(stderr):
    stream = stderr()
    with stage("x" * 200):
        stream.wait_for("]")
        assert len(stream.screen()[0]) == 79


@pytest.mark.parametrize("terminal", [True, False])
def test_quick_work_shows_nothing(stderr, terminal):
    stream = stderr(terminal, patience=1000)
    with watched(), stage("Solving"):
        time.sleep(0.02)
    assert not stream.getvalue()


def test_a_log_gets_plain_lines_ever_further_apart(stderr):
    stream = stderr(terminal=False, patience=2)
    with watched(), stage("Reading"):
        for seconds in range(1, 130):
            progress._watch._show(seconds)
    assert re.findall(r"Reading \[(.*)\]\n", stream.getvalue()) == [
        "00:04",
        "00:08",
        "00:16",
        "00:32",
        "01:04",
        "02:04",
    ]


def test_a_script_with_a_log_is_not_watched_nor_is_another_thread(stderr):
    seen = []
    look = stage("Solving")(lambda: seen.append(progress._watch))
    stream = stderr(terminal=False)
    look()
    stream.isatty = lambda: True
    thread = threading.Thread(target=look)
    thread.start()
    thread.join()
    look()
    assert [watch is not None for watch in seen] == [False, False, True]


def test_warnings_and_errors_have_the_line_to_themselves(stderr):
    stream = stderr()

    @stage("A stage with a name that is longer than the messages")
    def action():
        stream.wait_for("A stage")
        warnings.warn("Odd.", InputWarning, stacklevel=1)
        stream.wait_for("Odd.\n\rA stage")
        raise KeyboardInterrupt

    guarded("model", Namespace(), action)
    assert stream.screen() == ["Warning: Odd.", "Stopped.", ""]


def test_a_bar_takes_the_place_of_the_stages_and_shows_before_its_first_step(stderr):
    stream = stderr()
    with stage("Solving"):
        stream.wait_for("Solving")
        with progress_bar("Pay-off table", "goals", 9), stage("Inner"):
            stream.wait_for("0/9")
            assert "Inner" not in stream.getvalue()
        step("after")
        stream.wait_for("Solving: after")
    assert stream.screen() == [""]


def test_a_run_names_its_stages(monkeypatch, tmp_path):
    class Noted(list):
        def pop(self):
            seen.append(tuple(self[-1]))
            return super().pop()

    seen = []
    monkeypatch.setattr(progress, "_stages", Noted())
    book = dimitri.example("dimitri_tiny")
    assert main(["run", str(book), "-o", str(tmp_path / "out.xlsx")]) == 0
    years = len(dimitri.load(book).years)
    assert ("Solving", f"year {years} of {years}") in seen
    assert {"Reading the workbook", "Building the model", "Writing the results"} <= {name for name, _ in seen}
