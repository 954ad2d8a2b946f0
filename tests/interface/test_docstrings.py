"""Every public function says what it takes and gives, and has an example that runs."""

import doctest
import importlib
import inspect
import re

import pytest

from tests.interface import surface
from tests.new.made_up import write_table

FUNCTIONS = {name: thing for name, thing in surface.exported().items() if inspect.isroutine(thing)}
MEMBERS = {name: thing for name, thing in (surface.exported() | surface.members()).items() if thing}
EXAMPLES = {
    inspect.getdoc(thing): name for name, thing in MEMBERS.items() if ">>>" in (inspect.getdoc(thing) or "")
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_it_has_its_parameters_what_it_returns_and_an_example(name):
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(FUNCTIONS[name]), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    if not inspect.signature(FUNCTIONS[name]).parameters:
        sections["Parameters"] = ""
    assert {"Parameters", "Returns", "Examples"} <= set(sections)
    headings = re.findall(r"^\**(\w[\w, ]*?)(?: :.*)?$", sections["Parameters"], flags=re.M)
    described = [word for heading in headings for word in heading.split(", ")]
    assert described == list(inspect.signature(FUNCTIONS[name]).parameters)
    assert f"{name.partition('.')[2]}(" in sections["Examples"]


@pytest.mark.parametrize(("text", "name"), EXAMPLES.items(), ids=EXAMPLES.values())
def test_its_example_runs(text, name, tmp_path, monkeypatch):
    """An example may use the six packages, and an office's table in `table.csv`."""
    monkeypatch.chdir(tmp_path)
    write_table(tmp_path / "table.csv")
    packages = {package: importlib.import_module(package) for package in surface.PACKAGES}
    example = doctest.DocTestParser().get_doctest(text, packages, name, None, None)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example).failed == 0
