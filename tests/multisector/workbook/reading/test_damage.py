"""Random damage gives a message or a success, and never other values in silence."""

import random

import pytest

from multisector import InputError
from tests.multisector.editing import MODELS, assert_same, tiny
from tests.multisector.workbook.drafts import Draft

DAMAGE = [
    None,
    None,
    "x",
    "all",
    "none",
    "Total",
    "sector",
    "year",
    "Table a",
    "Table 1: x",
    "#REF!",
    "1,234",
]
DAMAGE += [0, -1, 0.5, 1, 2021, 1e300, "2021:2022", "2023:2021", "Note:", True, "²", "*"]


def frame(draft):
    """The cells that hold no value: legends, headers, and labels that neither are years nor define a set."""
    tables = {t.name: t for t in tiny(draft.model).schema.tables if hasattr(t, "parameters")}
    for name, table in tables.items():
        piece = draft.tables[name]
        labels = range(0 if table.defines else len(table.down) or 1)
        years = [n for n, heading in enumerate(piece.header) if heading == "year"]
        yield from ((row, n) for row in piece.legend for n in range(len(row)))
        yield from ((piece.header, n) for n, heading in enumerate(piece.header) if heading != "all")
        yield from ((row, n) for row in piece.body for n in labels if n not in years)


def damage(rng, cells, count):
    for row, n in rng.sample(cells, count):
        row[n] = rng.choice([*DAMAGE, f"{row[n]}x", rng.choice(row), rng.choice(rng.choice(cells)[0])])


@pytest.mark.parametrize("model", MODELS)
def test_damage_anywhere_never_gives_a_traceback(tmp_path, model):
    refusals = []
    for seed in range(2):
        draft = Draft(tmp_path, model)
        sheets = draft.sheets()
        cells = [(row, n) for rows in sheets.values() for row in rows for n in range(len(row))]
        damage(random.Random(seed), cells, 20)  # most cells are legends, where damage does no harm
        try:
            draft.load(sheets)
        except InputError as error:
            refusals += error.problems
    assert refusals
    assert all(problem.place and problem.text for problem in refusals)


@pytest.mark.parametrize("model", MODELS)
def test_damage_around_the_values_never_changes_them_in_silence(tmp_path, model):
    unnoticed = 0
    for seed in range(3):
        draft = Draft(tmp_path, model)
        damage(random.Random(seed), list(frame(draft)), 1)
        try:
            inputs, notes = draft.load()
        except InputError:
            continue
        if not notes:
            assert_same(inputs, tiny(model))
            unnoticed += 1
    assert unnoticed
