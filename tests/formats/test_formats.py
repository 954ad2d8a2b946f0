"""A workbook of any format version still opens, with no warning, and gives the results that it gave.

These results are the program's own, so they show that nothing changed. The models' tests show that they
are right. See freeze.py for adding a version.
"""

import json

import pytest

from multisector.workbook.layout import FORMAT_VERSION
from tests.formats.freeze import FORMATS, figures
from tests.multisector.editing import MODELS


def assert_holds(found, frozen, where):
    """Later releases may add figures and tables."""
    if isinstance(frozen, dict):
        for name, part in frozen.items():
            assert_holds(found[name], part, f"{where} / {name}")
    elif isinstance(frozen, list):
        for n, (left, right) in enumerate(zip(found, frozen, strict=True)):
            assert_holds(left, right, f"{where} / {n}")
    elif isinstance(frozen, float):
        assert found == pytest.approx(frozen, rel=1e-6, abs=1e-6), where
    else:
        assert found == frozen, where


@pytest.mark.filterwarnings("error::multisector.InputWarning")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_frozen_workbook_gives_its_results(version, model):
    book = FORMATS / str(version) / f"{model}_tiny.xlsx"
    frozen = json.loads(book.with_suffix(".json").read_text())
    assert frozen["summary"] and frozen["scenarios"]
    assert_holds(figures(model, book), frozen, model)
