"""Whatever stands in a value's cell, a run ends in results, a message or a diagnosis."""

import random

import pytest

from multisector.support.errors import InputError, SolveError
from tests.multisector.editing import MODELS, Editor


def damage(editor, rng):
    """Spoil a cell or two of the tables: a number, or a word that has a drop-down."""
    sheets = [s for s in editor.book if s.title not in ("About", "Symbols", "Scenarios")]
    cells = [cell for sheet in sheets for row in sheet.iter_rows(min_col=2) for cell in row]
    numbers = [cell for cell in cells if isinstance(cell.value, int | float) and not cell.font.b]
    words = [
        cell
        for cell in cells
        if cell.data_type == "s" and any(cell in rule for rule in cell.parent.data_validations.dataValidation)
    ]
    if words and rng.random() < 0.2:
        cell = rng.choice(words)
        cell.value = rng.choice([other.value for other in words if other.parent is cell.parent])
        return
    for cell in rng.sample(numbers, rng.choice([1, 1, 2])):
        cell.value = rng.choice([0, -cell.value or -1, 1e300, 1e-300, 1000 * cell.value, None])


def outcome(model, seed, folder):
    editor = Editor(folder, model)
    damage(editor, random.Random(seed))
    try:
        results = editor.package.run(editor.save())
    except InputError as error:
        assert all(problem.place for problem in error.problems), error
        return "refused"
    except SolveError as error:
        assert error.diagnosis
        return "no solution"
    assert results.summary.notna().all() or results.notes
    assert (results.checks.abs() <= 1e-6).all() or "FAILED" in repr(results)
    return "solved"


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::multisector.InputWarning")
@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_value_gives_no_traceback(seed, tmp_path):
    assert outcome(MODELS[seed % len(MODELS)], seed, tmp_path)
