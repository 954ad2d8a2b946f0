"""Outputs are written whole or not at all, and never over an input."""

import errno
import os
from contextlib import nullcontext
from pathlib import Path

import pytest

import teb4
from multisector import InputError
from multisector.support.files import write_file
from teb4.cli import main
from tests.multisector.editing import contents, tiny_bytes


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("één boek.xlsx").write_bytes(tiny_bytes())
    return "één boek.xlsx"


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def test_a_file_is_replaced_and_nothing_else_is_left(tmp_path):
    (tmp_path / "out.xlsx").write_bytes(b"old and longer")
    write_file(tmp_path / "out.xlsx", b"new", ".xlsx")
    assert contents(tmp_path) == {"out.xlsx": b"new"}


@pytest.mark.parametrize("before", [{}, {"out.xlsx": b"old"}])
@pytest.mark.parametrize(
    ("owner", "step", "error", "raised", "message"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space"), InputError, "the disk is full"),
        (os, "fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
        (Path, "replace", PermissionError(errno.EACCES, "In use"), InputError, "open in Excel, close it"),
    ],
)
def test_a_failed_write_leaves_what_was_there(
    tmp_path, monkeypatch, before, owner, step, error, raised, message
):
    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.setattr(owner, step, failing(error))
    with pytest.raises(raised, match=message):
        write_file(tmp_path / "out.xlsx", b"new", ".xlsx")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("refusals", "left"), [(2, b"new"), (99, b"old")])
def test_a_file_that_windows_holds_is_waited_for_a_moment(tmp_path, monkeypatch, refusals, left):
    (tmp_path / "out.xlsx").write_bytes(b"old")
    held = PermissionError(errno.EACCES, "In use")
    held.winerror = 32
    answers = iter([*[failing(held)] * refusals, Path.replace])
    monkeypatch.setattr(Path, "replace", lambda *paths: next(answers)(*paths))
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(InputError, match="Close it") if left == b"old" else nullcontext():
        write_file(tmp_path / "out.xlsx", b"new", ".xlsx")
    assert contents(tmp_path) == {"out.xlsx": left}


def test_run_writes_beside_its_input_and_leaves_that_alone(book, tmp_path, capsys):
    assert main(["run", book]) == main(["run", book]) == 0
    assert contents(tmp_path).keys() == {book, "één boek.results.xlsx"}
    assert contents(tmp_path)[book] == tiny_bytes()
    assert main(["run", "één boek.results.xlsx"]) == 2
    assert "this workbook holds results" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "./één boek.xlsx"], "this is the input"),
        (["-o", "other.xlsx"], "does not hold results"),
        (["-o", "nowhere/out.xlsx"], "there is no folder"),
        (["-o", "out.csv"], "must end in .xlsx"),
        (["-o", "."], "this is a folder"),
        (["--report", "nowhere/out.html"], "there is no folder"),
    ],
)
def test_a_bad_output_is_refused_before_the_solve(book, tmp_path, capsys, options, message):
    Path("other.xlsx").write_bytes(tiny_bytes())
    before = contents(tmp_path)
    # No plan meets this limit, so a solve would end in status 1.
    assert main(["run", book, "--set", "goal_L[C]=1e6", *options]) == 2
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_without_a_solution_earlier_results_stay(book, tmp_path, capsys):
    assert main(["run", book]) == 0
    before = contents(tmp_path)
    assert main(["run", book, "--set", "goal_L[C]=1e6"]) == 1
    assert "is from an earlier run" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_inputs_are_not_saved_over_their_own_workbook(book):
    with pytest.raises(InputError, match="this is the input"):
        teb4.load(book).changed("y0=401").to_excel(book)
    assert Path(book).read_bytes() == tiny_bytes()


def test_example_writes_over_nothing_unasked(book):
    assert main(["example", "-o", book]) == 2
    assert Path(book).read_bytes() == tiny_bytes()
    assert main(["example", "-o", book, "--overwrite"]) == 0
    assert Path(book).read_bytes() == teb4.example().read_bytes()
