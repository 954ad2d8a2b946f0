"""The command line, on the tiny economy."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import nessy
from nessy.cli import main
from tests.commands import caller

call = caller(main)


@pytest.fixture
def book(tmp_path):
    return Path(shutil.copy(nessy.example("tiny"), tmp_path / "my region.xlsx"))


def test_run_prints_a_summary_and_writes_beside_the_input(capsys, book):
    before = book.read_bytes()
    status, out, _ = call(capsys, "run", book)
    assert status == 0
    assert "welfare" in out
    assert len(out.splitlines()) < 30
    assert openpyxl.load_workbook(book.with_suffix(".results.xlsx")).sheetnames[0] == "Summary"
    assert book.read_bytes() == before


def test_demand_mode_keeps_the_given_consumption(capsys, book):
    status, out, _ = call(capsys, "run", book, "--mode", "demand", "--set", "g_C=0.1", "--json")
    results = json.loads(out)
    assert status == 0
    assert results["summary"]["consumption"] == pytest.approx((95 + 85 + 73 + 43) * 1.1**4)
    assert "Demand passes capacity (8)" in results["notes"][0]


def test_shares_that_do_not_sum_to_one_are_bad_input(capsys, book):
    status, _, err = call(capsys, "run", book, "--set", "I_share[South,Goods,2022]=0.7")
    assert status == 2
    assert "in South sum to 1.2 in 2022" in err
    assert not book.with_suffix(".results.xlsx").exists()


def test_an_unstable_nature_is_a_warning(capsys, book):
    status, _, err = call(capsys, "run", book, "--set", "Q=0.1")
    assert status == 0
    assert "would not return to its undisturbed state" in err


def test_a_run_imports_nothing_heavy(book):
    script = (
        "import sys; from nessy.cli import main; assert main(['run', sys.argv[1]]) == 0; "
        "assert not {'pyomo.environ', 'scipy', 'matplotlib', 'openpyxl', 'highspy'} & set(sys.modules)"
    )
    checkout = Path(nessy.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", script, book], cwd=checkout, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
