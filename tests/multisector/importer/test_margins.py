"""The accounts decide what the lines beside the flows hold, and every one of them is used or named."""

import csv
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from multisector import InputError, InputWarning, read_table
from multisector.importer.closing.ledger import refuse_guesses
from multisector.importer.reading import read
from multisector.importer.wording import words
from teb4.calibration.satellite import FORM as TEB4
from tests.multisector.importer import command
from tests.multisector.importer.test_structure import (
    ADDED,
    FLOWS,
    IMPORTED,
    IMPORTED_USES,
    IMPORTS,
    OUTPUT,
    PAY,
    TAXES,
    USES,
    assert_economy,
    import_matrix,
    layout,
)

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")
WEAR = np.array([9, 12, 31, 44])


@pytest.fixture
def file(tmp_path):
    def write(rows):
        with (tmp_path / "table.csv").open("w", encoding="utf-8", newline="") as out:
            csv.writer(out).writerows(rows)
        return tmp_path / "table.csv"

    return write


def with_columns(rows, **columns):
    """Add columns at the right of the heading and the sectors."""
    for label, figures in columns.items():
        for row, cell in zip(rows[1:6], [label.replace("_", " "), *figures], strict=True):
            row.append(cell)
    return rows


def kinds(reading):
    return {re.search('"(.*)"', x.line)[1]: (x.kind, x.known_by) for x in reading.lines}


def pasted(text):
    return re.search(r'--map "([^"]+)"', text)[1]


def test_a_table_without_one_known_label_reads_and_its_guesses_can_be_pasted(file):
    path = file(layout("none"))
    reading = read(path)
    assert_economy(reading.table)
    assert kinds(reading)["kk"] == ("output", "identity")
    assert kinds(reading)["cc"] == ("investment", "guess")
    with pytest.raises(InputError, match='"ee" looks like exports') as refusal:
        refuse_guesses(reading.lines, TEB4.alike, "table")
    confirmed = read(path, mapping=pasted(str(refusal.value)))
    assert_economy(confirmed.table)
    assert "guess" not in {x.known_by for x in confirmed.lines}
    with pytest.warns(InputWarning, match="is a guess"):
        assert 'guessing column F "aa" as households' in read_table(path).source


def test_total_flows_without_one_known_label(file):
    reading = read(file(layout("none", total=True)))
    assert_allclose([reading.imports, reading.figures.output], [IMPORTS, OUTPUT])
    assert_allclose(reading.figures.primary_inputs.loc["value_added"], ADDED)


def test_a_model_asks_only_what_it_tells_apart(file):
    rows = layout()
    rows[1][6] = "Consumption of the crown"
    lines = read(file(rows)).lines
    assert [x.could_be for x in lines if x.known_by == "guess"] == [("households", "government")]
    refuse_guesses(lines, TEB4.alike, "table")
    with pytest.raises(InputError, match='--map "government=G"'):
        refuse_guesses(lines, (), "table")


def test_an_unknown_column_that_nothing_bears_out_is_asked_about(file):
    rows = layout()[:8]
    rows[1][6] = "Use by guilds"
    with pytest.raises(InputError, match='column G "Use by guilds"'):
        read(file(rows))


@pytest.mark.parametrize(("language", "label"), [("en", "Zumo"), ("en", "Public services"), ("none", "Zumo")])
def test_a_sector_outside_the_flows_is_not_taken_for_a_final_use(file, language, label):
    rows = layout(language)
    rows[1][4], rows[5][0] = label, "Kira"
    with pytest.raises(InputError, match=f"{label}.*If one is a sector"):
        read(file(rows), mapping="flows=B3:D5 kind=domestic")


def test_sums_that_stand_before_their_parts(file):
    rows = layout("none")
    for row, *cells in zip(
        rows[1:6], ["xx", *OUTPUT], ["yy", *FLOWS.sum(1)], ["zz", *USES.sum(1)], strict=True
    ):
        row[1:] = [*cells[:2], *row[1:5], cells[2], *row[5:]]
    for row in rows[6:]:
        row[1:] = [None, None, *row[1:5], None, *row[5:]]
    assert_economy(read(file(rows)).table)


def test_a_final_use_of_the_import_matrix_alone(file):
    again = np.array([3, 0, 14, 0])
    path = file([*layout(), [], *with_columns(import_matrix(), Sold_on=again)])
    reading = read(path)
    assert_allclose(reading.table.imported_final_uses.sum(axis=1), IMPORTED_USES.sum(1) + again)
    assert pasted(" ".join(reading.notes)).endswith("=imports:K")
    table = read(path, mapping="exports=imports:K").table
    assert_allclose(table.imported_final_uses["exports"], IMPORTED_USES[:, 4] + again)


def test_every_line_is_used_or_named(file):
    rows = with_columns(layout(), Zumo=USES[:, :2].sum(1), Kira=[5, 91, 17, 640], Total_use=OUTPUT)
    status, body, _ = command.table(file([*rows, ["Jobs", 31, 4, 88, 97]]))
    lines = {name: row for name, *row in zip(*_columns(body["tables"]["lines"]), strict=True)}
    assert status == 0
    assert len(lines) == 8 + 7
    assert lines['column F "Households"'] == ["households", "label", True]
    assert lines['column K "Zumo"'] == ["sum", "identity", False]
    assert all(used or name in " ".join(body["notes"]) for name, (*_, used) in lines.items())
    assert_allclose(_columns(body["tables"]["final_demand"])[1], USES.sum(0))


def _columns(table):
    return [table["index"], *zip(*table["data"], strict=True)]


def test_a_map_adds_to_what_was_found(file):
    rows = with_columns(layout(), Guilds=[1, 0, 2, 9])
    for row in rows[2:6]:
        row[5] -= row[-1]
    assert_economy(read(file(rows), mapping="households=K").table)


def test_a_map_replaces_a_line_where_the_accounts_say_so(file):
    rows = with_columns(layout(), Exports_planned=[25, 31, 160, 12])
    rows[1][9] = "Zumo"
    assert_economy(read(file(rows), mapping="exports=J").table)


@pytest.mark.parametrize("label", ["Less: Subsidies", "Zumo"])
@pytest.mark.parametrize("whole", [[], [["Value added", *ADDED]]])
def test_subsidies_printed_as_positive_figures(file, label, whole):
    levies, aid = np.array([4, 3, 8, 12]), np.array([15, 2, 6, 9])
    parts = [
        ["Other taxes on production", *levies],
        [label, *aid],
        ["Surplus", *(ADDED - PAY - levies + aid)],
    ]
    table = read_table(file([*layout()[:9], *parts, *whole, ["Output", *OUTPUT]]))
    assert_economy(table)
    assert_allclose(table.value_added_parts.loc["production_taxes"], levies - aid)


@pytest.mark.parametrize("labels", [("Imports", "Duties"), ("Zumo", "Kira")])
@pytest.mark.parametrize("way", ["negative columns", "positive columns", "rows", "no output"])
def test_imports_and_duties_of_total_flows(file, labels, way):
    rows, duties = layout(total=True), np.array([2, 1, 9, 0])
    del rows[6]
    supply = dict(zip(labels, [IMPORTS - duties, duties], strict=True))
    if way == "rows":
        rows += [[label, *figures] for label, figures in supply.items()]
    else:
        with_columns(rows, **{k: v if way == "positive columns" else -v for k, v in supply.items()})
    reading = read(file(rows[:-1] if way == "no output" else rows))
    assert_allclose([reading.imports, reading.figures.output], [IMPORTS, OUTPUT])
    assert_allclose(reading.figures.flows, FLOWS + IMPORTED)
    assert not reading.gaps().to_numpy().any()


def test_margins_in_purchasers_prices_go_back_to_those_who_earn_them(file):
    rows = layout(total=True)
    del rows[6]
    basic = np.array([row[1:] for row in rows[2:6]], dtype=float)
    margins = basic * np.array([[0.25], [0.125], [0.0625], [0]])
    margins[3] = -margins.sum(axis=0)
    for row, figures in zip(rows[2:6], basic + margins, strict=True):
        row[1:] = figures
    reading = read(file(with_columns(rows, Imports=-IMPORTS, Trade_margins=-margins.sum(axis=1))))
    assert_allclose(np.hstack([reading.figures.flows, reading.figures.final_uses]), basic, atol=1e-9)
    assert any(note.startswith("Assumption") and "Trade margins" in note for note in reading.notes)


def test_negative_value_added_is_no_economy(file):
    rows = layout()[:8]
    rows[6][1:5] = OUTPUT
    with pytest.raises(InputError, match="no economy"):
        read(file(rows), mapping="table=1")


@pytest.mark.parametrize(
    ("labels", "role"),
    [
        (["NPISHs"], "households"),
        (["Haus- halte"], "households"),
        (["Ex-", "ports"], "exports"),
        (["Stocks\u00b2"], "stocks"),
        (["Stocks1)"], "stocks"),
        (["VARIA\u00c7\u00c3O DE ESTOQUES"], "stocks"),
        (["P.51g"], "investment"),
        (["Machinery and equipment, government"], "investment"),
        (["\uc218\ucd9c"], "exports"),
    ],
)
def test_spellings(labels, role):
    assert words.role(labels, column=True) == role


def test_depreciation_is_kept_through_every_change(file):
    rows = layout()
    rows[9:10] = [["CFC", *WEAR], ["NOPS", *(ADDED - PAY - WEAR)]]
    table = read_table(file(rows))
    assert_allclose(table.depreciation, WEAR)
    assert_allclose(table.value_added_parts.loc["surplus"], ADDED - PAY)
    assert table.aggregate({"All": table.sectors}).depreciation.to_dict() == {"All": 96}
    assert_allclose(table.convert(2, "other").depreciation, 2 * WEAR)
    assert_allclose(table.deflate(2).depreciation, WEAR / 2)
    rows[2][1] += 9
    balanced = read_table(file(rows)).balance().table
    assert_allclose(balanced.depreciation / WEAR, balanced.primary_inputs.loc["value_added"] / ADDED)
    assert not np.allclose(balanced.depreciation, WEAR)
    assert_allclose(table.primary_inputs.loc["product_taxes"], TAXES)
    assert read_table(file(layout())).depreciation is None
