"""The command line, on the tiny economy."""

import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import teb4
from teb4.cli import main
from tests.commands import caller
from tests.teb4.oracle import Oracle

CHECKOUT = Path(teb4.__file__).parents[1]

call = caller(main)


@pytest.fixture
def book(tmp_path):
    return Path(shutil.copy(teb4.example("teb4_tiny"), tmp_path / "my plan.xlsx"))


def as_json(capsys, *words):
    status, out, _ = call(capsys, *words, "--json")
    return status, json.loads(out)


def test_run_prints_a_summary_and_writes_beside_the_input(capsys, book):
    before = book.read_bytes()
    status, out, err = call(capsys, "run", book)
    assert status == 0
    assert "Average consumption" in out
    assert "my plan.results.xlsx" in err
    assert openpyxl.load_workbook(book.with_name("my plan.results.xlsx")).sheetnames[0] == "Summary"
    assert book.read_bytes() == before


def test_goal_limit_and_set_reach_the_solve(capsys, book):
    status, answer = as_json(
        capsys, "run", book, "--goal", "l", "--limit", "Z<=170", "--set", "ls_star*=0.99"
    )
    oracle = Oracle(teb4.load(book, changes=["goal_U[Z]=170", "ls_star*=0.99"]))
    assert (status, answer["model"], answer["status"]) == (0, "teb4", "ok")
    assert answer["summary"]["L"] == pytest.approx(oracle.optimum("L"), rel=1e-7)
    assert set("CFLWEPZHG") <= set(answer["summary"])
    assert set(answer["tables"]["x"]) == {"index", "columns", "data"}


def test_no_solution_is_status_1_with_a_diagnosis_and_no_file(capsys, book):
    status, answer = as_json(capsys, "run", book, "--limit", "C>=1000000")
    assert (status, answer["status"]) == (1, "infeasible")
    assert "C>=" in answer["diagnosis"]
    assert list(book.parent.iterdir()) == [book]


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["run", "--goal", "Q"], '"Q"'),
        (["run", "--limit", "Z"], "Z<=15000"),
        (["run", "--scenario", "Clean ari"], "Clean air"),
        (["run", "-o", "out.csv"], ".xlsx"),
        (["frontier", "C", "C"], "twice"),
        (["frontier", "C"], "AGAINST"),
    ],
)
def test_bad_usage_is_status_2_with_the_way_out(capsys, book, words, hint):
    status, out, err = call(capsys, words[0], book, *words[1:])
    assert (status, out) == (2, "")
    assert hint in err
    assert list(book.parent.iterdir()) == [book]


def test_payoff_has_each_optimum_on_its_diagonal(capsys, book):
    status, answer = as_json(capsys, "payoff", book, "--limit", "Z<=170")
    table, oracle = answer["tables"]["payoff"], Oracle(teb4.load(book, changes=["goal_U[Z]=170"]))
    assert status == 0
    assert table["index"] == table["columns"]
    for n, goal in enumerate(table["index"]):
        assert table["data"][n][n] == pytest.approx(oracle.optimum(goal), abs=1e-7)


def test_frontier_writes_its_curve_with_a_chart(capsys, book):
    status, answer = as_json(capsys, "frontier", book, "C", "Z", "--report", book.with_suffix(".html"))
    assert status == 0
    assert answer["summary"]["Z_best"] == pytest.approx(Oracle(teb4.load(book)).optimum("Z"))
    assert openpyxl.load_workbook(book.with_name("my plan.frontier.xlsx"))["Summary"]._charts
    assert "Trade-off between C and Z" in book.with_suffix(".html").read_text(encoding="utf-8")


def test_explore_follows_a_dialogue_and_survives_mistakes(capsys, monkeypatch, book):
    saved = book.with_name("chosen.xlsx")
    lines = ["Z<=170", "tigten C 360", "tighten C 1000000", "C>=360", "undo", "help", f'save Mine "{saved}"']
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(lines)))
    status, out, err = call(capsys, "explore", book, "--json")
    assert status == 0
    assert 'Did you mean "tighten"' in err
    assert len(json.loads(out)["notes"]) == 2
    chosen = teb4.load(saved, "Mine")
    assert chosen["goal_U"]["Z"] == 170
    assert chosen["goal_L"]["C"] == float("-inf")


def test_example_copies_a_workbook_but_over_nothing(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert call(capsys, "example", "tiny")[0] == 0
    assert call(capsys, "check", "teb4_tiny.xlsx")[0] == 0
    Path("teb4_tiny.xlsx").write_text("mine")
    assert call(capsys, "example", "tiny")[0] == 2
    assert Path("teb4_tiny.xlsx").read_text() == "mine"
    assert "teb4_netherlands" in call(capsys, "example", "--list")[1]


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["--help"], {"pandas", "pyomo"}),
        (["run", "BOOK"], {"pyomo.environ", "scipy", "matplotlib", "openpyxl"}),
    ],
)
def test_a_command_imports_only_what_it_needs(book, words, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "teb4", *(book if w == "BOOK" else w for w in words)]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=CHECKOUT)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "teb4.cli" in imported
    assert not imported & unwanted
