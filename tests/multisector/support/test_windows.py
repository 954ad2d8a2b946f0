"""What Windows does otherwise: files that another program holds, reserved names, and pipes."""

import ctypes
import importlib
import io
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import Mock

import pytest

from multisector import InputError
from multisector.__main__ import main as table_main
from multisector.cli import main as shell
from multisector.support import files
from multisector.support.files import write_file
from teb4.cli import main as teb4_main
from tests.multisector.editing import contents, tiny_bytes
from tests.new.made_up import write_table

CHECKOUT = Path(__file__).parents[3]
locks = pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file that is open")
# What the holder leaves to others: 1 is reading, 2 writing and 4 deleting.
AS_EXCEL, AS_A_VIEWER = 1, 3


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def held(name, shared):
    """Hold a file open for reading. Gives a function that lets go of it early."""
    system = ctypes.WinDLL("kernel32")
    system.CreateFileW.restype = ctypes.c_ssize_t
    handles = [system.CreateFileW(name, ctypes.c_uint(0x80000000), shared, None, 3, 0, None)]
    assert handles != [-1]

    def let_go(*_):
        while handles:
            system.CloseHandle(ctypes.c_ssize_t(handles.pop()))

    try:
        yield let_go
    finally:
        let_go()


def too_early(*_, **__):
    pytest.fail("the work began")


@locks
@pytest.mark.parametrize("shared", [0, AS_EXCEL, AS_A_VIEWER, 7])
def test_a_held_file_is_refused_until_it_is_closed(tmp_path, monkeypatch, shared):
    monkeypatch.setattr("time.sleep", lambda _: None)
    Path("één Ω.xlsx").write_bytes(b"old")
    with held("één Ω.xlsx", shared), pytest.raises(InputError, match="open in Excel or another program"):
        files.check_output(Path("één Ω.xlsx"), ".xlsx")
    write_file(Path("één Ω.xlsx"), b"new", ".xlsx")
    assert contents(tmp_path) == {"één Ω.xlsx": b"new"}


@locks
def test_a_virus_scanner_is_waited_for(monkeypatch):
    Path("out.xlsx").write_bytes(b"old")
    with held("out.xlsx", AS_EXCEL) as let_go:
        monkeypatch.setattr("time.sleep", let_go)
        assert write_file(Path("out.xlsx"), b"new", ".xlsx").read_bytes() == b"new"


@locks
@pytest.mark.parametrize(
    ("command", "output"),
    [
        *((f"{m} run book.xlsx", "book.results.xlsx") for m in ("teb4", "dimitri", "bergman_por", "keller")),
        ("nessy run book.xlsx --report out.html", "out.html"),
        ("nessy optimise book.xlsx --overwrite --workbook out.xlsx", "out.xlsx"),
        ("nessy fit book.xlsx --overwrite", "book.estimated.xlsx"),
        ("teb4 payoff book.xlsx -o out.xlsx", "out.xlsx"),
        ("teb4 run book.xlsx --all-scenarios -o out.xlsx", "out.xlsx"),
        ("teb4 sweep book.xlsx --vary y0=400:410:2 --report out.html", "out.html"),
        ("teb4 example --overwrite -o out.xlsx", "out.xlsx"),
        ("teb4 new table.csv --overwrite -o out.xlsx", "out.xlsx"),
    ],
)
def test_a_held_output_is_reported_before_the_work(tmp_path, monkeypatch, capsys, command, output):
    name, *words = command.split()
    cli = importlib.import_module(f"{name}.cli")
    Path("book.xlsx").write_bytes(cli.PROGRAM.model.example(f"{name}_tiny").read_bytes())
    write_table(tmp_path / "table.csv")
    Path(output).touch()
    before = contents(tmp_path)
    monkeypatch.setattr("time.sleep", lambda _: None)
    monkeypatch.setattr("pyomo.core.base.PyomoModel.Model.__init__", too_early)
    with held(output, AS_A_VIEWER):
        assert cli.main(words) == 2
    assert f"{output}: it is open in Excel or another program" in capsys.readouterr().err
    assert contents(tmp_path) == before


@locks
def test_a_held_concordance_is_reported(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("time.sleep", lambda _: None)
    write_table(tmp_path / "table.csv")
    assert table_main(["table", "table.csv", "--write-groups", "groups.csv"]) == 0
    with held("groups.csv", AS_A_VIEWER):
        assert table_main(["table", "table.csv", "--write-groups", "groups.csv"]) == 2
    assert "open in Excel or another program" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["con.xlsx", "NUL.xlsx", "aux.results.xlsx", "com1.xlsx", "prn .xlsx"])
def test_the_name_of_a_device_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "WINDOWS", True)
    with pytest.raises(InputError, match=r"keeps the name .* for a device"):
        write_file(Path(name), b"new", ".xlsx")
    assert contents(tmp_path) == {}


def test_a_reader_that_leaves_early_is_no_fault():
    """As with `| more`, left by q."""
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "teb4", "example", "--list"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=CHECKOUT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "cp1252"])
def test_piped_commands_keep_their_accents(monkeypatch, saved_as):
    Path("book.xlsx").write_bytes(tiny_bytes())
    typed = io.TextIOWrapper(io.BytesIO("plan C één.xlsx\r\n".encode(saved_as)), "cp1252")
    monkeypatch.setattr(sys, "stdin", typed)
    monkeypatch.setattr(sys, "argv", ["teb4", "explore", "book.xlsx"])
    monkeypatch.setattr(shell, "gc", Mock())
    assert teb4_main() == 0
    assert Path("één.xlsx").exists()
