"""Use the installed wheel as a newcomer would, in an empty folder whose name has a space and an accent."""

import importlib
import importlib.metadata
import json
import subprocess
import sys
import tempfile
import tomllib
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
PACKAGES = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
MODELS = [package for package in PACKAGES if package != "multisector"]


def check_contents() -> None:
    files = importlib.metadata.files("multisector") or []
    found = {file.as_posix() for file in files if file.suffix != ".pyc" and "dist-info" not in file.parts[0]}
    wanted = {
        file.relative_to(CHECKOUT).as_posix()
        for package in PACKAGES
        for pattern in ("**/*.py", "**/templates/*", "economies/data/*")
        for file in (CHECKOUT / package).glob(pattern)
    }
    wanted |= {f"{package}/py.typed" for package in PACKAGES}
    wanted.add("multisector/workbooks/README.md")
    for model in MODELS:
        examples = importlib.import_module(f"{model}.cli").PROGRAM.model.examples
        wanted |= {f"multisector/workbooks/{name}.xlsx" for name in examples}
    assert found == wanted, f"missing: {sorted(wanted - found)}; stray: {sorted(found - wanted)}"
    assert any(file.name == "LICENSE" for file in files), "the licence is missing"


def check_first_run(model: str) -> None:
    command = [sys.executable, "-m", model]
    subprocess.run([*command, "example", "-o", f"{model}.xlsx"], check=True)
    done = subprocess.run([*command, "run", f"{model}.xlsx", "--json"], check=True, stdout=subprocess.PIPE)
    assert json.loads(done.stdout)["status"] == "ok", model
    assert Path(f"{model}.results.xlsx").is_file(), model


def printed(model: str, *words: str) -> str:
    """The output of a command. It runs in this process, which saves the imports."""
    with redirect_stdout(StringIO()) as output:
        assert importlib.import_module(f"{model}.cli").main(words) == 0, words
    return output.getvalue()


def check_the_rest() -> None:
    """Templates, and workers that must find the package and the solver."""
    model, book = "bergman_por", "tiny.xlsx"
    printed(model, "example", "tiny", "-o", book)
    printed(model, "run", book, "--report", "report.html")
    assert "<img" in Path("report.html").read_text("utf-8")
    assert "labour_market" in printed(model, "equations", book, "--form", "equations")
    sweep = json.loads(printed(model, "sweep", book, "--vary", "PM=1:1.2:3", "--workers", "2", "--json"))
    assert sweep["summary"]["solved"] == 3, sweep["summary"]


if __name__ == "__main__":
    origin = Path(importlib.import_module("multisector").__file__ or "")
    assert origin.is_relative_to(sys.prefix), f"{origin} is not an installed wheel"
    check_contents()
    with tempfile.TemporaryDirectory(prefix="één map ") as folder, chdir(folder):
        for model in MODELS:
            check_first_run(model)
        check_the_rest()
    print("The wheel works.")
