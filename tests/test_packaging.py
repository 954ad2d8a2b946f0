"""What pyproject.toml promises. The built wheel itself is tried by .ci/check_wheel.py."""

import ast
import importlib
import re
import sys
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
WHEEL = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
PACKAGES = WHEEL["packages"]


def source():
    for file in (file for package in PACKAGES for file in (CHECKOUT / package).rglob("*.py")):
        yield file.relative_to(CHECKOUT).as_posix(), ast.walk(ast.parse(file.read_bytes()))


def imported(node):
    if isinstance(node, ast.Import):
        return [alias.name.split(".")[0] for alias in node.names]
    return [node.module.split(".")[0]] if isinstance(node, ast.ImportFrom) and not node.level else []


def test_the_source_imports_only_what_an_install_brings():
    declared = {re.match(r"[\w-]+", line)[0].replace("-", "_") for line in PROJECT["project"]["dependencies"]}
    known = {*declared, *PACKAGES, *sys.stdlib_module_names}
    others = {(file, name) for file, nodes in source() for node in nodes for name in imported(node)}
    assert {pair for pair in others if pair[1] not in known} == {
        ("multisector/studies/executing/cluster.py", "distributed")
    }


def test_every_example_ships_and_is_listed_with_the_credits():
    models = [package for package in PACKAGES if package != "multisector"]
    books = {
        f"{name}.xlsx" for m in models for name in importlib.import_module(f"{m}.cli").PROGRAM.model.examples
    }
    assert WHEEL["force-include"] == {
        f"workbooks/{name}": f"multisector/workbooks/{name}" for name in (*books, "README.md")
    }
    credits = (CHECKOUT / "workbooks" / "README.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+\.xlsx)`", credits, re.M)) == books
