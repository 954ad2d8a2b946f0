"""The command line, on the tiny economy."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import dimitri
from dimitri.cli import main
from tests.commands import caller

call = caller(main)


@pytest.fixture
def book(tmp_path):
    return Path(shutil.copy(dimitri.example("tiny"), tmp_path / "my economy.xlsx"))


def test_run_prints_a_summary_and_writes_beside_the_input(capsys, book):
    before = book.read_bytes()
    status, out, _ = call(capsys, "run", book, "--report", book.with_suffix(".html"))
    assert status == 0
    assert "Gross output in 2025" in out
    assert len(out.splitlines()) < 35
    assert openpyxl.load_workbook(book.with_suffix(".results.xlsx")).sheetnames[0] == "Summary"
    assert "Which limit in (4)" in book.with_suffix(".html").read_text(encoding="utf-8")
    assert book.read_bytes() == before


def test_validate_gives_theil_with_nulls(capsys, book):
    status, out, _ = call(capsys, "validate", book, "--set", "x_observed[Industry,2021]=180", "--json")
    assert status == 0
    assert json.loads(out)["tables"]["theil"] == {
        "index": ["Industry", "Services"],
        "columns": ["output", "investment", "energy"],
        "data": [[pytest.approx(40 / 400), None, None], [None, None, None]],
    }
    assert book.with_suffix(".validate.xlsx").exists()


def test_validate_without_observations_is_bad_input(capsys, book):
    status, _, err = call(capsys, "validate", book)
    assert status == 2
    assert "x_observed" in err


def test_decompose_takes_a_scenario(capsys, book):
    status, out, _ = call(capsys, "decompose", book, "--scenario", "Carbon levy", "--json")
    table = json.loads(out)["tables"]["decomposition"]
    assert status == 0
    assert [row[0] for row in table["data"]] == pytest.approx([300, 4000, 4400, 220])
    assert book.with_suffix(".decompose.xlsx").exists()


def test_a_run_imports_nothing_heavy(book):
    script = (
        "import sys; from dimitri.cli import main; assert main(['run', sys.argv[1]]) == 0; "
        "assert not {'pyomo.environ', 'scipy', 'matplotlib', 'openpyxl', 'highspy'} & set(sys.modules)"
    )
    checkout = Path(dimitri.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", script, book], cwd=checkout, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
