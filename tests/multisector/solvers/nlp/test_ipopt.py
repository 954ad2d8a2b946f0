"""Where the program Ipopt is installed, it gives the figures that POUNCE gives."""

import importlib
import json
import shutil

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("ipopt"), reason="there is no ipopt on PATH")


@pytest.mark.parametrize(
    ("model", "example", "command", "options"),
    [
        ("bergman_por", "sweden_power", "run", ["--scenario", "Nuclear phase-out"]),
        ("bergman_por", "sweden_3", "run", ["--scenario", "Fuel tax", "--form", "equations"]),
        ("keller", "tiny", "run", ["--scenario", "Fixed proportions", "--exact"]),
        ("nessy", "tiny", "optimise", []),
    ],
)
def test_both_solvers_give_the_same_figures(tmp_path, capsys, model, example, command, options):
    book, main = importlib.import_module(model).example(example), importlib.import_module(f"{model}.cli").main

    def figures(solver):
        output = str(tmp_path / "out.xlsx")
        assert main([command, str(book), *options, "--solver", solver, "-o", output, "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert answer["solver"].startswith(solver)
        return answer["summary"]

    assert figures("Ipopt") == pytest.approx(figures("POUNCE"), rel=1e-9, abs=1e-9)
