"""The commands, as a user gives them."""

import json
import shutil
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import keller
from keller.api import EXAMPLES
from keller.cli import main
from tests.keller.economies import economy


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return str(economy(1, rationed=1).to_excel(tmp_path_factory.mktemp("keller") / "book.xlsx"))


def test_a_plain_run_is_short_and_imports_nothing_heavy(book):
    script = (
        f"import sys; from keller.cli import main; status = main(['run', {book!r}]);"
        "heavy = {'pyomo.environ', 'scipy', 'matplotlib', 'openpyxl'} & set(sys.modules);"
        "sys.exit(status or ', '.join(heavy) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Capital tax" in done.stdout and "no policy" in done.stdout
    assert len(done.stdout.splitlines()) < 35


def test_json_and_the_workbook_hold_the_same_figures(book, tmp_path, capsys):
    out = tmp_path / "out.xlsx"
    assert main(["run", book, "--set", "dt[VAT]=2", "--exact", "--json", "-o", str(out)]) == 0
    prices = json.loads(capsys.readouterr().out)["tables"]["prices"]
    assert prices["columns"][:4] == ["flexible", "rigid", "flexible exact", "rigid exact"]
    sheets = openpyxl.load_workbook(out)
    assert [cell.value for cell in sheets["Prices"][4]][1:7] == pytest.approx(prices["data"][0])
    assert "Factors" in sheets.sheetnames and "Table" not in sheets.sheetnames
    assert sheets["Effects"].auto_filter.ref == f"A3:H{sheets['Effects'].max_row}"


def test_a_long_table_is_written_whole(book, tmp_path, monkeypatch):
    monkeypatch.setattr("multisector.reporting.excel.LONG", 100)
    results = keller.run(book)
    written = pd.read_excel(results.to_excel(tmp_path / "out.xlsx"), "Effects", header=2, engine="calamine")
    pd.testing.assert_frame_equal(written, results["effects"].reset_index(), check_dtype=False)


@pytest.mark.parametrize("command", ["virtual-taxes", "calibrate"])
def test_virtual_taxes_gives_the_paper_s_table_2_under_either_name(tmp_path, capsys, command):
    assert main([command, str(shutil.copy(keller.example("households"), tmp_path / "book.xlsx"))]) == 0
    assert (tmp_path / f"book.{command}.xlsx").is_file()
    printed = capsys.readouterr().out
    assert "0.469" in printed and "0.637" in printed


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--solver", "pounce"], "Add --exact"), (["--set", "dt[VTA]=1"], "VTA")],
)
def test_bad_usage_is_explained(book, capsys, options, words):
    assert main(["run", book, *options]) == 2
    assert words in capsys.readouterr().err


def test_run_on_one_household_points_to_virtual_taxes(tmp_path, capsys):
    assert main(["run", str(keller.example("households")), "-o", str(tmp_path / "out.xlsx")]) == 2
    assert "virtual-taxes" in capsys.readouterr().err


def test_every_example_ships():
    assert all(keller.example(name).is_file() for name in EXAMPLES)
