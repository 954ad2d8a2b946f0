"""A package with no more than docs/contributing.md asks for gets every shared command."""

import importlib
import json
from pathlib import Path

import pytest

from multisector.inputs import Inputs
from multisector.inputs.changes import Change
from tests.new.made_up import OUTPUT, write_table


@pytest.fixture
def toy(tmp_path, monkeypatch, capsys):
    """Farms and Mills make 100 each: 100 = 0.5 * 100 + 50 = 0.2 * 100 + 80."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(Path(__file__).parent)
    Inputs.create(
        importlib.import_module("toy.inputs").SCHEMA,
        {"sectors": ["Farms", "Mills"]},
        {"a": [[0, 0.5], [0.2, 0]], "y": [50, 80]},
        scenarios={"More": [Change("y", "multiply", 1.1)]},
    ).to_excel("book.xlsx")

    def command(line):
        assert importlib.import_module("toy.cli").main(line.split()) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in line else printed

    return command


def test_it_checks_runs_and_compares(toy):
    assert "Farms, Mills" in toy("check book.xlsx")
    assert toy("run book.xlsx --json")["summary"]["output"] == pytest.approx(200)
    assert toy("run book.xlsx --all-scenarios --json")["summary"]["More: output"] == pytest.approx(220)


def test_it_sweeps(toy):
    runs = toy("sweep book.xlsx --vary y*=1:2:2 --json")["tables"]["runs"]
    assert [row[runs["columns"].index("output")] for row in runs["data"]] == pytest.approx([200, 400])


def test_it_prints_its_equations(toy):
    assert "(1) Output covers its uses" in toy("equations book.xlsx")


def test_a_new_workbook_gives_back_the_table(toy):
    write_table(Path("table.csv"))
    toy("new table.csv -o new.xlsx")
    assert toy("run new.xlsx --json")["summary"]["output"] == pytest.approx(OUTPUT.sum())
