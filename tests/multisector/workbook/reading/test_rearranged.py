"""Order, position and spelling change nothing."""

import random
import unicodedata

import numpy as np
import pandas as pd
import pytest

from tests.multisector.editing import MODELS, Editor, assert_same, tiny
from tests.multisector.workbook.drafts import Draft, beside


def shuffled(rng, items):
    return rng.sample(list(items), len(items))


def rearrange(draft, schema, rng):
    """Each table in its own order, with empty rows and columns, anywhere on any sheet."""
    shelves = {}
    for table in shuffled(rng, list(draft.tables)):
        piece = draft.tables[table]
        if table in {t.name for t in schema.tables if hasattr(t, "parameters")}:  # other lists have an order
            rng.shuffle(piece.body)
        order = shuffled(rng, range(len(piece.header)))
        for row in piece.rows[1:]:
            row[:] = [row[n] for n in order]
        piece.insert_column(rng.randrange(len(order) + 1))
        piece.body.insert(rng.randrange(len(piece.body) + 1), [])
        shelves.setdefault(rng.choice([piece.sheet, piece.sheet.upper(), "Mine"]).casefold(), []).append(
            piece
        )
    sheets = {"ABOUT ": [[None, a, None, b] for a, b in shuffled(rng, draft.about)]}
    for name, pieces in shelves.items():
        rows = [["My figures"], []]
        if rng.random() < 0.5:
            rows += [row for piece in pieces for row in [*piece.rows, *[[]] * rng.randrange(3)]]
        else:
            row_of_tables = pieces[0].rows
            for piece in pieces[1:]:
                row_of_tables = beside(row_of_tables, [[]] * rng.randrange(3) + piece.rows)
            rows += row_of_tables
        sheets[name] = beside([], rows, gap=rng.randrange(3))
    return dict(shuffled(rng, sheets.items()))


def assert_same_by_label(found, expected):
    assert {n: set(s) for n, s in found.sets.items()} == {n: set(s) for n, s in expected.sets.items()}
    for symbol, parameter in expected.schema.parameters.items():
        left, right = found.array(symbol), expected.array(symbol)
        for axis, name in enumerate(parameter.index):
            left = left.take([found.sets[name].index(label) for label in expected.sets[name]], axis)
        if parameter.is_text:
            assert np.all((left == right) | (pd.isna(left) & pd.isna(right))), symbol
        else:
            np.testing.assert_allclose(left, right, rtol=1e-15, err_msg=symbol)
    assert {n: list(map(str, c)) for n, c in found.scenarios.items()} == {
        n: list(map(str, c)) for n, c in expected.scenarios.items()
    }


@pytest.mark.parametrize("model", MODELS)
def test_reordering_and_moving_change_nothing(tmp_path, model):
    for seed in range(1 if model == "nessy" else 2):
        draft = Draft(tmp_path, model)
        inputs, notes = draft.load(rearrange(draft, tiny(model).schema, random.Random(seed)))
        assert_same_by_label(inputs, tiny(model))
        assert notes == []


@pytest.mark.parametrize("model", MODELS)
def test_empty_corners_notes_and_scratch_sheets(tmp_path, model):
    draft = Draft(tmp_path, model)
    for piece in draft.tables.values():
        if piece.body:
            piece.header[0] = None
        piece.legend.insert(0, ["Updated", 2024])
        piece.insert_column(len(piece.header), "my comment", ["check this"] * bool(piece.body))
        piece.body += [[], ["These figures are from the yearbook"]]
    for row in draft.about[2:8]:
        row[:] = ["checked", *row, "ask Statistics"] if row[1] else row
    scratch = [["Table 1: My sums"], ["Model", "mine"], ["#REF!", 3, "=1/0"]]
    assert draft.reads_as_clean({"Scratch": scratch, **draft.sheets()}) == []


def rename(draft, names):
    """Give labels new spellings, taking each one's in turn."""
    for count, row in enumerate(row for piece in draft.tables.values() for row in piece.rows):
        for n, cell in enumerate(row):
            if cell in names:
                row[n] = names[cell][count % len(names[cell])]


@pytest.mark.parametrize(
    ("industry", "trade", "government"),
    [
        (["NA", "na "], [2020, "2020", 2020.0], ["Énergie", unicodedata.normalize("NFD", "ÉNERGIE")]),
        (["01"], ["1", 1], ["Торговля", "\u200bТОРГОВЛЯ\xa0"]),  # noqa: RUF001
        (["01", 1], ["农业"], ["Table salt", "TABLE\xa0 SALT"]),
        (["sector"], ["meaning"], ["value"]),
        (["unit"], ["source"], ["Total"]),
    ],
)
def test_labels_match_however_they_are_typed(tmp_path, industry, trade, government):
    draft = Draft(tmp_path)
    rename(draft, {"Industry": industry, "Trade": trade, "Government": government})
    for row, spellings in zip(draft.tables["sectors"].body, (industry, trade, government), strict=True):
        row[0] = spellings[0]
    inputs, notes = draft.load()
    assert inputs.sets["sectors"][:3] == (industry[0], str(trade[0]), government[0])
    for symbol in ("x0", "a", "k", "gamma_U", "mu0"):
        np.testing.assert_array_equal(inputs.array(symbol), tiny().array(symbol))
    assert notes == []


def test_years_as_numbers_and_as_text(tmp_path):
    draft = Draft(tmp_path)
    years = {2021.0: 111, "2022": 112, " 2023.0": 113}
    draft.tables["w_star"].header[1:], draft.tables["w_star"].body[0][1:] = years, years.values()
    draft.tables["labour_market"].body += [[year, 350 + value] for year, value in years.items()]
    inputs, _ = draft.load()
    assert inputs.array("w_star").tolist() == [[111, 112, 113]]
    assert inputs.array("ls_star").tolist() == [461, 462, 463]


def test_a_last_row_that_only_lifts_a_limit_is_read(tmp_path):
    draft = Draft(tmp_path)
    draft.tables["balance"].body.append(["2022:2023", None, None, "none"])
    assert draft.load()[0].array("delta_U").tolist() == [30, np.inf, np.inf]


def test_merged_headers_and_labels(tmp_path):
    draft = Draft(tmp_path, "dimitri")
    draft.tables["A"].legend.append(["sector", "Technology"])
    draft.tables["A"].header[0] = None
    draft.tables["B"].legend.append([None, None, "Sector"])
    draft.tables["B"].body[1][0] = None
    draft.merged = [("Intermediate inputs", "A4:A5"), ("Intermediate inputs", "B4:E4")]
    draft.merged += [("Capital goods", "C4:F4"), ("Capital goods", "A6:A7")]
    assert draft.reads_as_clean() == []


def test_hidden_rows_and_a_copied_sheet(tmp_path):
    editor = Editor(tmp_path, "bergman_por")
    cell = editor.cell("sectors", "Economy", "output")
    editor.book.copy_worksheet(cell.parent)[cell.coordinate] = 999
    cell.parent.row_dimensions[cell.row].hidden = True
    editor.book["About"].insert_cols(2)
    with pytest.warns(UserWarning, match="'Sectors Copy'!A1: this copy of table sectors is not read"):
        assert_same(editor.package.load(editor.save()), tiny("bergman_por"))


def test_words_like_a_title_do_not_cut_a_table_short(tmp_path):
    draft = Draft(tmp_path)
    draft.tables["scenarios"].body += [
        ["Paper", "omega", None, None, "set", 0.2, "Table 4: the first column"],
        ["Stable prices: low", "omega", None, None, "set", 0.3],
    ]
    inputs, notes = draft.load()
    assert (list(inputs.scenarios), notes) == (["Clean air", "Paper", "Stable prices: low"], [])


@pytest.mark.parametrize("model", MODELS)
def test_an_empty_scenario_equals_the_base(tmp_path, model):
    draft = Draft(tmp_path, model)
    draft.tables["scenarios"].body.append(["As it is"])
    assert_same(draft.package.load(draft.save(), "as it is"), tiny(model))
