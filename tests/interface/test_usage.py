"""Slips in typing a command get a remedy."""

import importlib
import io

import openpyxl
import pytest

import keller
from tests.multisector.editing import tiny_bytes


def refusal(capsys, program, *words):
    module = importlib.import_module(f"{program}.{'__main__' if program == 'multisector' else 'cli'}")
    assert module.main(list(words)) == 2
    return capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("teb4 run b.xlsx --scenario Clean air", '"air" is left over. Put double quotes'),
        ("nessy check my plan.xlsx", '"plan.xlsx" is left over. Put double quotes'),
        ("multisector table t.csv --convert 2 billion EUR", '"EUR" is left over. Put double quotes'),
        ("dimitri run b.xlsx --scen=A", "no option --scen. Did you mean --scenario?"),
        ("multisector table t.csv --bal", "no option --bal. Did you mean --balance?"),
        ("keller equations --exact --solver pounce", "no option --solver. Choose from:"),
    ],
)
def test_stray_words_and_abbreviated_flags_are_refused(capsys, line, remedy):
    program, command, *_ = words = line.split()
    message = refusal(capsys, *words)
    assert remedy in message
    assert f"usage: python -m {program} {command} " in message


def test_a_name_without_its_ending_is_completed_if_the_file_exists(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert "Did you mean" not in refusal(capsys, "teb4", "run", "plan.2")
    (tmp_path / "plan.2.xlsx").write_bytes(tiny_bytes())
    assert 'Did you mean "plan.2.xlsx"?' in refusal(capsys, "teb4", "run", "plan.2")


def suggested(book):
    about = openpyxl.load_workbook(book)["About"]
    return next(row[1] for row in about.values if row[0] == "To run").split()[-2]


def test_the_command_that_an_example_suggests_works(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    main = importlib.import_module("keller.cli").main
    assert main(["example", "households"]) == 0
    command, book = capsys.readouterr().out.split()[-2:]
    assert main([command, book]) == 0
    assert suggested(book) == suggested(keller.load(book).to_excel("again.xlsx")) == command
    assert suggested(io.BytesIO(tiny_bytes("keller"))) == "run"
