"""Totals that users add are passed over, and slips are named. Neither happens in silence."""

import pytest
from xlsxwriter.utility import xl_col_to_name

from multisector import InputError
from tests.multisector.editing import MODELS, tiny
from tests.multisector.workbook.drafts import Draft, Formula


def total(cells, column=0):
    figures = [cell for cell in cells if isinstance(cell, int | float)]
    return (
        Formula(f"=SUM({xl_col_to_name(column)}1:{xl_col_to_name(column)}2)", sum(figures))
        if figures
        else None
    )


def add_total(piece, label, labels=1):
    columns = list(enumerate(zip(*piece.body, strict=True)))[labels:]
    piece.body.append([label, *[None] * (labels - 1), *(total(cells, n) for n, cells in columns)])
    return piece.body[-1]


def problems(draft, sheets=None):
    with pytest.raises(InputError) as caught:
        draft.load(sheets)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("model", "defining", "matrix", "labels"),
    [
        ("teb4", "sectors", "a", 2),
        ("dimitri", "sectors", "A", 1),
        ("bergman_por", "sectors", "consumption", 1),
        ("keller", "goods", "e", 2),
        ("nessy", None, "A", 3),
    ],
)
def test_totals_are_passed_over_with_a_warning(tmp_path, model, defining, matrix, labels):
    draft = Draft(tmp_path, model)
    piece = draft.tables[matrix]
    piece.insert_column(len(piece.header), "Row sum", [total(row[labels:]) for row in piece.body])
    rows = {matrix: add_total(piece, "Total", labels)}
    if defining:
        rows[defining] = add_total(draft.tables[defining], "Total")
    expected = {f'{draft.place(table, row, 0)}: "Total"' for table, row in rows.items()}
    expected.add(f'{draft.place(matrix, piece.header, len(piece.header) - 1)}: "Row sum"')
    assert {
        note.split(" is taken for a total and is not read.")[0] for note in draft.reads_as_clean()
    } == expected


def test_sums_without_a_label_are_passed_over_with_a_warning(tmp_path):
    draft = Draft(tmp_path)
    add_total(draft.tables["sectors"], None)
    piece = draft.tables["a"]
    piece.insert_column(6, None, [total(row) for row in piece.body])
    assert sorted(draft.reads_as_clean()) == [
        "Sectors!A9: this row of sums is not read.",
        "Technology!G4: this column has no heading and is not read.",
    ]


def test_a_total_never_becomes_a_member_in_silence(tmp_path):
    draft = Draft(tmp_path, "bergman_por")
    draft.tables["external"].body += [["Oil"], ["Total"]]
    inputs, notes = draft.load()
    assert ("Oil", "Total") in inputs.sets.values()
    assert any('"Total" is read as one more commodity. If it is a total, delete it.' in n for n in notes)


def test_a_note_under_a_list_is_no_member_and_no_scenario(tmp_path):
    draft = Draft(tmp_path, "dimitri")
    draft.tables["categories"].body.append(["Source: national accounts"])
    draft.tables["kinds"].body += [[], ["Note:", "buildings are left out"]]
    draft.tables["scenarios"].body.append(["Note: ask about the levy"])
    assert [note.split(":")[0] for note in draft.reads_as_clean()] == [
        "Demand!A7",
        "Capital!A8",
        "Scenarios!A8",
    ]


@pytest.mark.parametrize("start", ["Tbale B:", "Table B -", "Table BB:", "Table capital:"])
def test_a_slip_in_the_title_of_an_optional_table(tmp_path, start):
    draft = Draft(tmp_path, "dimitri")
    piece = draft.tables["B"]
    title, piece.title = piece.title, piece.title.replace("Table B:", start)
    assert problems(draft) == [f"'Capital goods'!A1: this title is not understood. Did you mean \"{title}\"?"]


def test_a_title_within_a_table_is_pointed_out(tmp_path):
    draft = Draft(tmp_path)
    draft.tables["balance"].body += [["Table 2: later years"], [2023, 0.1]]
    assert draft.reads_as_clean() == [
        "'Trade balance'!A7: table balance ends at this title. The rows below it are not read."
    ]


def test_slips_of_all_kinds_come_in_one_list(tmp_path):
    draft = Draft(tmp_path, "dimitri")
    tables = draft.tables
    tables["levies"].header[2] = "levey"
    tables["theta"].body[1][0] = "Servics"
    tables["A"].header[3] = "New industy"
    tables["dep"].body.append(tables["dep"].body[0][:])
    tables["scenarios"].header[3] = "yaers"
    assert sorted(problems(draft)) == [
        '\'Intermediate inputs\'!D4: no technology is called "New industy". Did you mean "New industry"?',
        'Capital!A14: no sector is called "Servics". Did you mean "Services"?',
        "Capital!A23: row 21 has the same label. Delete or rename one of them.",
        'Levies!C5: no parameter is called "levey". Did you mean "levy"?',
        'Scenarios!D4: no column is called "yaers". Did you mean "years"?',
    ]


def test_a_fault_in_the_only_label_of_a_list_is_named(tmp_path):
    draft = Draft(tmp_path, "bergman_por")
    draft.tables["sectors"].body[0][0] = "#REF!"
    (problem,) = problems(draft)
    assert problem.startswith("Sectors!A7:")
    assert "#REF!" in problem


def test_a_misspelt_optional_setting(tmp_path):
    draft = Draft(tmp_path, "dimitri")
    draft.tables["settings"].body[2][0] = "choise"
    assert problems(draft) == [
        'Settings!A5: no setting in this table is called "choise". Did you mean "choice"?'
    ]


@pytest.mark.parametrize(("model", "other"), list(zip(MODELS, MODELS[1:] + MODELS[:1], strict=True)))
def test_another_models_workbook_names_its_command(tmp_path, model, other):
    draft = Draft(tmp_path, model)
    draft.about, draft.tables = Draft(tmp_path, other).about, {}
    draft.about[4][1] = tiny(other).schema.title
    assert problems(draft) == [
        f"About!B5: this is a workbook for {other}, not for {model}. "
        f"Run it with python -m {other} run, or correct this cell."
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({(4, 1): "mine"}, ['About!B5: no model is called "mine". Type teb4.']),
        ({(5, 1): "2.0", (6, 0): None}, ["About!B6: format version 2 is newer"]),
        (
            {(6, 0): "Unit of mony", (7, 1): None},
            ["About!A7: this is not", 'About!B8: "Unit of'],
        ),
        (
            {(10, 0): "Unit of money", (10, 1): "USD"},
            ['About!B11: "Unit of money" is also'],
        ),
    ],
)
def test_faults_on_the_sheet_about(tmp_path, cells, expected):
    draft = Draft(tmp_path)
    draft.tables = {}
    for (row, column), value in cells.items():
        draft.about[row][column] = value
    assert [text[: len(start)] for text, start in zip(problems(draft), expected, strict=True)] == expected


def test_results_are_told_from_inputs_with_a_summary_pasted_in(tmp_path):
    draft = Draft(tmp_path)
    summary = {"Summary": [["Results: A tiny economy"]]}
    assert draft.reads_as_clean(summary | draft.sheets()) == []
    assert "this workbook holds results" in problems(draft, {"Output": [[1]]} | summary)[0]
