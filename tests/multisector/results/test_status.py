"""A result that fails its own checks is no success, in any model and by any route."""

import json
import math
from importlib import import_module

import openpyxl
import pytest

import multisector
import teb4
from multisector.cli.main import run_program
from multisector.results import Results
from tests.multisector.editing import MODELS, tiny, tiny_bytes


def miss_by(residual, monkeypatch, when=lambda results: True):
    add_check = Results.add_check

    def missing(self, name, found, title):
        add_check(self, name, residual if when(self) else found, title)

    monkeypatch.setattr(Results, "add_check", missing)


@pytest.mark.parametrize("residual", [2e-6, math.nan])
@pytest.mark.parametrize("model", MODELS)
def test_a_failed_check_gives_status_failed_and_exit_status_1(model, residual, tmp_path, monkeypatch, capsys):
    book = tmp_path / "book.xlsx"
    book.write_bytes(tiny_bytes(model))
    miss_by(residual, monkeypatch)
    assert run_program(import_module(f"{model}.cli").PROGRAM, ["run", str(book), "--json"]) == 1
    out, err = capsys.readouterr()
    printed = json.loads(out)
    assert printed["status"] == "failed"
    assert printed["summary"]
    assert "fails its own checks" in printed["diagnosis"]
    assert "fails its own checks" in err
    summary = openpyxl.load_workbook(tmp_path / "book.results.xlsx")["Summary"]
    assert any("FAILED" in str(cell.value) for cell in summary["A"][:8])


def test_a_comparison_keeps_no_figures_of_a_run_that_fails_its_checks(monkeypatch):
    miss_by(0.3, monkeypatch, when=lambda results: results.inputs.scenario_name == "Clean air")
    comparison = multisector.compare(tiny(), "Clean air")
    assert comparison.failures["Clean air"].status == "failed"
    assert list(comparison.scenarios) == ["base"]
    assert comparison.to_dict()["scenarios"]["Clean air"]["status"] == "failed"


def test_a_check_that_does_not_apply_is_named_and_passes():
    results = teb4.solve(teb4.build(tiny()))
    results.skip_check("mine", "Prices equal costs", "my_limit binds")
    assert results.status == "ok"
    assert 'The check "Prices equal costs" does not apply, since my_limit binds.' in results.notes
    assert results.check_table().loc["mine", "outcome"] == "does not apply"
    assert results.verdict().endswith("; not applicable: mine.")
