"""Operations on a three-sector table, against figures worked out by pencil."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from multisector import InputError
from multisector.accounts.sector_lists import write_groups
from multisector.importer.prepared import prepare
from tests.multisector.accounts.test_iotable import SECTORS
from tests.multisector.accounts.test_iotable import table as plain  # noqa: F401


@pytest.fixture
def table(plain):  # noqa: F811
    return replace(plain, codes=dict(zip(SECTORS, ["01", "C10", "G"], strict=True)))


def slipped(table, row, column, amount):
    flows = table.flows.copy()
    flows.loc[row, column] += amount
    return replace(table, flows=flows)


def written(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "list.csv"
    path.write_text(text, encoding)
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("code,group\nG,Tjänster\n01,Goods\nC10,Goods\n", "utf-8-sig"),
        ("shops;Tjänster\n1;Goods\n\n Mills ;goods\n", "cp1252"),
        ("Group\tsector\tremark\nTjänster\tG\ta, b\nGoods\tFarms\nGoods\tMills\n", "utf-16"),
        ("from,name,to\nG,Retail,Tjänster\n01,Farms,Goods\nC10,,Goods\n", "utf-8"),
    ],
)
def test_a_concordance_goes_by_code_or_name(table, tmp_path, text, encoding):
    small = table.aggregate(written(tmp_path, text, encoding))
    assert small.sectors == ["Tjänster", "Goods"]
    assert small.flows.to_numpy().tolist() == [[60, 20], [50, 100]]
    assert small.codes == {"Tjänster": "G", "Goods": "01+C10"}


def test_groups_in_python_take_codes_too(table):
    assert table.aggregate({"A": ["01", "Shops"], "B": ["C10"]}).output.tolist() == [400, 200]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Farms,A\n", r'it misses "Mills" \(C10\), "Shops" \(G\)'),
        ("Farms,A\nMills,A\nShops,B\n01,B", r'row 4: "Farms" \(01\) is there twice, also at list.csv, row 1'),
        ("Farms,A\nMils,A\nShops,B", 'row 2: no sector is called "Mils". Did you mean "Mills"'),
        ("Farms,A\nMills,\nShops,B", r'row 2: "Mills" \(C10\) has no group'),
        ("01,Farms,A\nG,Mills,A\nG,Shops,B", 'row 2: this could be "Shops" or "Mills"'),
        ("", "needs two columns"),
    ],
)
def test_a_faulty_concordance_names_the_sectors(table, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table.aggregate(written(tmp_path, text))


@pytest.mark.parametrize("name", ["groups.csv", "groups.xlsx"])
def test_the_concordance_to_edit_changes_nothing_and_is_never_written_over(table, tmp_path, name):
    path = write_groups(tmp_path / name, table)
    pd.testing.assert_frame_equal(table.aggregate(path).flows, table.flows)
    if name.endswith("xlsx"):
        assert CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[1] == [
            "01",
            "Farms",
            "Farms",
        ]
    with pytest.raises(InputError, match="this file exists"):
        write_groups(path, table)


def test_double_deflation(table, tmp_path):
    real = table.deflate(written(tmp_path, "code;price\n01;2\nC10;1\nG;1,25\n"))
    assert real.output.tolist() == [50, 200, 240]
    assert real.flows["Mills"].tolist() == [20, 30, 12]
    # Mills: 200 less 62 domestic, 25.3 imported and 5 of margins and taxes.
    assert real.value_added_parts["Mills"].tolist() == pytest.approx([50, 5, 107.7 - 55])
    assert real.final_charges.loc["product_taxes", "government"] == pytest.approx(2 / 1.25)
    np.testing.assert_allclose(real.gaps(), 0, atol=1e-12)


def test_one_index_for_all_is_a_change_of_unit(table):
    for name, block in table.deflate(1.25).blocks().items():
        np.testing.assert_allclose(block, getattr(table, name) * 0.8)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (0, "index is 0"),
        ({"01": 1, "G": np.nan, "C10": 1}, '"Shops" is missing'),
        ({"G": 1}, 'misses "Farms"'),
    ],
)
def test_bad_prices_are_refused(table, prices, message):
    with pytest.raises(InputError, match=message):
        table.deflate(prices)


def test_doubtful_deflation_is_noted(table, tmp_path):
    notes = " ".join(prepare(table, prices=written(tmp_path, "01,100\nC10,900\nG,100")).notes)
    assert "divide it by 100" in notes
    assert "negative value added in Mills." in notes


def test_a_table_that_does_not_balance_names_its_sectors(table):
    with pytest.raises(InputError) as error:
        prepare(slipped(table, "Farms", "Shops", 7), settle=True)
    sales, costs = map(str, error.value.problems)
    assert 'sales do not add up to output in "Farms" (7 too much, with output 100).' in sales
    assert 'costs do not add up to output in "Shops" (7 too much, with output 300).' in costs


def test_rounding_is_settled_aloud_and_leaves_the_coefficients(table):
    rounded = slipped(table.convert(10, "EUR"), "Farms", "Shops", 1)
    ready = prepare(rounded, settle=True)
    assert ready.moves[["row", "column", "change"]].to_numpy().tolist() == [
        ["Farms", "stocks", -1],
        ["value_added", "Shops", -1],
        ["surplus", "Shops", -1],
    ]
    assert not ready.table.gaps().to_numpy().any()
    assert "balances but for rounding" in ready.notes[0]
    assert prepare(table, settle=True).notes == ()


def test_the_same_gap_is_no_rounding_among_finer_figures_or_in_a_small_economy(table):
    small = slipped(slipped(table, "Farms", "Shops", 2), "Mills", "Farms", 2)
    for off in (slipped(table.convert(10.0001, "EUR"), "Farms", "Shops", 1), small):
        with pytest.raises(InputError, match="more than rounding"):
            prepare(off, settle=True)


@pytest.mark.parametrize("seed", range(3))
def test_balancing_keeps_output_signs_and_zeros_and_reports_every_move(table, seed):
    rng = np.random.default_rng(seed)
    off = replace(table, **{n: b * rng.uniform(0.8, 1.2, b.shape) for n, b in table.blocks().items()})
    balanced = off.balance()
    np.testing.assert_allclose(balanced.table.gaps(), 0, atol=1e-7)
    assert balanced.table.output.tolist() == [100, 200, 300]
    replayed = {name: block.copy() for name, block in off.blocks().items()}
    for move in balanced.moves.itertuples():
        replayed[move.block].loc[move.row, move.column] += move.change
    for name, block in balanced.table.blocks().items():
        np.testing.assert_allclose(replayed[name], block)
        assert np.sign(block).equals(np.sign(getattr(table, name)))
    assert f"moved {len(balanced.moves)} cells" in balanced.report


def test_the_inverse_gives_output_from_final_uses(table):
    output = table.leontief_inverse() @ table.final_uses.sum(axis="columns")
    assert output.tolist() == pytest.approx([100, 200, 300])


def test_an_unproductive_matrix_names_its_sectors(table):
    with pytest.raises(InputError, match=r'not productive.* in "Mills" \(1.425\)\. '):
        slipped(table, "Mills", "Mills", 200).leontief_inverse()


def test_a_sector_that_makes_a_loss_can_still_be_productive(table):
    assert (slipped(table, "Shops", "Farms", 100).leontief_inverse() > 0).all(axis=None)
