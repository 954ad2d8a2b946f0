"""Outputs come as a set or not at all, and whatever goes wrong reaches the user as a message."""

import errno
import importlib
import io
import json
import os
import sys
import tempfile
import time
from pathlib import Path

import pytest

import teb4
from multisector import InputError
from multisector.__main__ import main as table_main
from multisector.cli import main as shell
from multisector.support import files
from multisector.support.files import Output, write_files
from multisector.workbook.reading import reader
from teb4.cli import main
from tests.multisector.editing import MODELS, Editor, contents, tiny_bytes
from tests.multisector.workbook.relabelling import with_labels
from tests.new.made_up import write_table

BOOK = "één boek.xlsx"
FULL = OSError(errno.ENOSPC, "No space left on device")
IN_USE = PermissionError(errno.EACCES, "Permission denied")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(BOOK).write_bytes(tiny_bytes())


def fail(monkeypatch, owner, name, error, *, call=1, after=False):
    """Let one call of a function raise, in place of its work or just after it."""
    real, calls = getattr(owner, name), []

    def failing(*arguments, **options):
        calls.append(None)
        result = real(*arguments, **options) if after or len(calls) != call else None
        if len(calls) == call:
            raise error
        return result

    monkeypatch.setattr(owner, name, failing)


def write_pair():
    write_files([Output(Path("a.xlsx"), b"new a", ".xlsx"), Output(Path("b.html"), b"new b", ".html")])


@pytest.mark.parametrize("earlier", [(), ("a.xlsx", "b.html")])
@pytest.mark.parametrize(
    ("owner", "name", "error", "when"),
    [
        *((os, "fsync", e, {"call": n}) for n in (1, 2, 3, 4) for e in (FULL, KeyboardInterrupt())),
        *((Path, "replace", e, {"call": n}) for n in (1, 2) for e in (IN_USE, KeyboardInterrupt())),
        (Path, "replace", KeyboardInterrupt(), {"after": True}),
    ],
)
def test_a_pair_that_fails_at_any_step_leaves_what_was_there(
    tmp_path, monkeypatch, earlier, owner, name, error, when
):
    for file in earlier:
        Path(file).write_text(f"old {file}")
    before = contents(tmp_path)
    fail(monkeypatch, owner, name, error, **when)
    with pytest.raises(InputError if isinstance(error, OSError) else KeyboardInterrupt):
        write_pair()
    assert contents(tmp_path) == before


def test_ctrl_c_after_the_last_step_leaves_the_new_pair(tmp_path, monkeypatch):
    Path("a.xlsx").write_text("old")
    fail(monkeypatch, Path, "replace", KeyboardInterrupt(), call=2, after=True)
    with pytest.raises(KeyboardInterrupt):
        write_pair()
    assert contents(tmp_path) == {BOOK: tiny_bytes(), "a.xlsx": b"new a", "b.html": b"new b"}


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (InputError("no page"), 2)])
def test_no_workbook_is_written_without_its_report(tmp_path, monkeypatch, capsys, error, status):
    fail(monkeypatch, importlib.import_module("multisector.reporting.html"), "report_page", error)
    assert main(["run", BOOK, "--report", "out.html"]) == status
    assert contents(tmp_path).keys() == {BOOK}
    assert ("Checks:" in capsys.readouterr().out) == (status == 2)


def test_a_workbook_needs_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "full"))
    assert main(["run", BOOK]) == 0


@pytest.mark.parametrize("model", MODELS)
def test_every_command_notices_a_full_disk_before_it_solves(tmp_path, monkeypatch, capsys, model):
    cli = importlib.import_module(f"{model}.cli")
    Path(BOOK).write_bytes(tiny_bytes(model))
    write_table(tmp_path / "table.csv")
    before = contents(tmp_path)
    monkeypatch.setattr(importlib.import_module(model), "build", None)
    commands = [[c.name, BOOK, *(["C", "Z"] if c.name == "frontier" else [])] for c in cli.PROGRAM.commands]
    for words in [*commands, ["example"], ["new", "table.csv", "-o", "new.xlsx"]]:
        fail(monkeypatch, os, "fsync", FULL)
        assert cli.main(words) == 2
        assert "the disk is full" in capsys.readouterr().err
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("lock", "windows", "hours", "refused"),
    [
        ("~$a.xlsx", False, 1, "open in Excel"),
        ("~$a.xlsx", False, 25, None),
        ("~$a.xlsx", True, 1, None),
        (".~lock.a.xlsx#", False, 1, "open in LibreOffice"),
        (".~lock.a.xlsx#", True, 1, "open in LibreOffice"),
        ("~$other.xlsx", False, 1, None),
    ],
)
def test_a_lock_file_counts_until_it_is_stale(monkeypatch, lock, windows, hours, refused):
    monkeypatch.setattr(files, "WINDOWS", windows)
    Path(lock).touch()
    os.utime(lock, (time.time() - 3600 * hours,) * 2)
    write_pair()  # a lock without its workbook is stale
    Path("a.xlsx").write_text("old")
    if refused:
        with pytest.raises(InputError, match=f"{refused}.*delete the hidden file"):
            write_pair()
    else:
        write_pair()
    assert Path("a.xlsx").read_text() == ("old" if refused else "new a")


def test_a_file_that_may_not_be_opened_is_reported_before_the_solve(monkeypatch, capsys):
    Path("out.xlsx").touch()
    real = Path.open

    def held(path, *arguments, **options):
        if path.name == "out.xlsx":
            raise IN_USE
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", held)
    monkeypatch.setattr(teb4, "build", None)
    assert main(["run", BOOK, "-o", "out.xlsx"]) == 2
    assert "If it is open in Excel, close it" in capsys.readouterr().err


def test_a_read_only_file_stays():
    Path("a.xlsx").touch(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_pair()


def test_results_in_python_replace_only_results(tmp_path):
    results = teb4.run(BOOK)
    Path("sub").mkdir()
    os.link(BOOK, "linked.xlsx")
    for path in (tmp_path / BOOK, f"sub/../{BOOK}", "linked.xlsx"):
        with pytest.raises(InputError, match="this is the input"):
            results.to_excel(path)
    for content in (tiny_bytes(), tiny_bytes()[:900], b"notes"):
        Path("other.xlsx").write_bytes(content)
        with pytest.raises(InputError, match="does not hold results"):
            results.to_excel("other.xlsx")
        assert Path("other.xlsx").read_bytes() == content


def test_inputs_with_a_summary_pasted_in_are_not_taken_for_results(tmp_path):
    editor = Editor(tmp_path)
    editor.book.create_sheet("Summary", 0)["A1"] = "Results: Plan that maximises C"
    with pytest.raises(InputError, match="does not hold results"):
        teb4.run(BOOK).to_excel(editor.save())


@pytest.mark.parametrize("option", ["--satellite", "--groups", "--deflate"])
def test_new_spares_each_of_its_inputs_even_when_told_to_overwrite(tmp_path, capsys, option):
    write_table(tmp_path / "table.csv")
    assert main(["new", "table.csv", option, BOOK, "-o", str(tmp_path / BOOK), "--overwrite"]) == 2
    assert "this is the input" in capsys.readouterr().err
    assert table_main(["table", "table.csv", "--write-groups", "table.csv"]) == 2


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_console_that_is_not_utf8(monkeypatch, encoding):
    book = str(with_labels("teb4", ["Ηλεκτρισμός"]).to_excel("Ελλάδα.xlsx"))

    def shown(*words):
        for name in ("stdout", "stderr"):
            monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
        return main(words), sys.stdout.buffer.getvalue().decode(encoding)

    assert shown("run", "--help")[0] == shown("run", book)[0] == 0
    assert shown("Ελλάδα")[0] == shown("check", book, "--scenario", "Ελλάδα")[0] == 2
    assert "Ηλεκτρισμός" in json.loads(shown("run", book, "--json")[1])["tables"]["x"]["index"]


def test_an_unforeseen_fault_is_a_message_and_a_file(tmp_path, monkeypatch, capsys):
    error, message = KeyError("k"), "did not foresee (KeyError: 'k')"
    monkeypatch.setattr("multisector.cli.crash.watch_memory", lambda: None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["teb4", "run", BOOK, "--json"])
    monkeypatch.setattr(shell, "_own_the_process", lambda: None)
    fail(monkeypatch, reader, "load", error)
    assert main() == 3
    out, err = capsys.readouterr()
    (kept,) = tmp_path.glob("multisector-*.txt")
    assert message in err and str(kept) in err and "Traceback" not in err
    assert "Traceback" in kept.read_text("utf-8")
    assert json.loads(out)["status"] == "failed"
    fail(monkeypatch, reader, "load", error)
    with pytest.raises(type(error)):
        main(["run", BOOK])
