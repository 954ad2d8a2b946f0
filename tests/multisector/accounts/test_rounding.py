"""What passes as rounding, and sectors that make nothing or next to nothing."""

import importlib
from dataclasses import replace

import pandas as pd
import pytest

from multisector import InputError
from multisector.accounts.balance import last_digit
from multisector.importer.prepared import prepare
from multisector.importer.reading import read

SECTORS = ["Farms", "Mills", "Shops", "Oil"]


def frame(oil=(0, 0, 0, 0, 0), output=0, imports=None, scale=1, slip=0):
    rows = {
        "Farms": [101 + slip, 302, 53, 0, 244, 100, 100, 100],
        "Mills": [204, 405, 156, 0, 435, 100, 300, 400],
        "Shops": [47, 68, 509, 0, 1376, 700, 100, 200],
        "Oil": [*oil, 0, 0, 0],
        "Compensation of employees": [400, 800, 1500, 0, 0, 0, 0, 0],
        "Operating surplus": [248 - oil[0], 425 - oil[1], 782 - oil[2], 0, 0, 0, 0, 0],
        "Output": [1000, 2000, 3000, output, 0, 0, 0, 0],
    }
    table = pd.DataFrame(
        rows, [*SECTORS, "Households", "Government", "Gross fixed capital formation", "Exports"]
    ).T
    if imports:
        table["Imports"] = [0, 0, 0, -imports, 0, 0, 0]
    return table * scale


def table_of(*arguments, **options):
    return read(frame(*arguments, **options), split_imports=True).table


@pytest.mark.parametrize("scale", [0.01, 0.1, 1, 1e5, 1e6])
def test_rounding_does_not_depend_on_the_unit(scale):
    rounded = table_of(scale=scale, slip=3)
    assert last_digit(rounded) == pytest.approx(scale)
    assert prepare(rounded, settle=True).table.final_uses.loc["Farms", "stocks"] == pytest.approx(-3 * scale)
    with pytest.raises(InputError, match="more than rounding"):
        prepare(table_of(scale=scale, slip=5), settle=True)


def test_a_small_gap_passes_only_while_the_whole_table_is_within_a_ten_thousandth():
    prepare(table_of(slip=0.5).convert(1.2345678901, "x"), settle=True)
    with pytest.raises(InputError, match="more than rounding"):
        prepare(table_of(slip=0.7).convert(1.2345678901, "x"), settle=True)


def test_parts_of_value_added_may_be_shifted_among_sectors_but_not_lost():
    table = table_of().convert(1.2345678901, "x")
    parts = table.value_added_parts.copy()
    parts.loc["production_taxes"] += [3, -1.5, -1.5, 0]
    settled = prepare(replace(table, value_added_parts=parts), settle=True)
    assert "in the whole economy, but not in each sector" in settled.notes[0]
    assert settled.table.gaps().abs().max(axis=None) < 1e-9
    parts.loc["production_taxes", "Farms"] += 1
    with pytest.raises(InputError, match="parts of value added do not add up"):
        prepare(replace(table, value_added_parts=parts), settle=True)


@pytest.mark.parametrize("output", [1e-7, 0.5])
def test_dust_that_uses_itself_up_is_an_empty_sector(output):
    reading = read(frame((0, 0, 0, output, 0), output, scale=2))
    assert reading.table.output["Oil"] == 0
    assert reading.table.leontief_inverse().sum()["Oil"] == 1
    assert any("Taken as empty" in note for note in reading.notes)


def test_a_real_sector_that_uses_itself_up_is_refused():
    with pytest.raises(InputError, match="not productive"):
        prepare(table_of((0, 0, 0, 50, 0), 50))


@pytest.mark.parametrize("imports", [29, 31])
def test_a_product_without_output_is_all_imported(imports):
    table = table_of((2, 21, 3, 0, 4), imports=imports)
    assert table.imported_flows.loc["Oil"].tolist() == [2, 21, 3, 0]
    assert not table.gaps().to_numpy().any()
    with pytest.raises(InputError, match="more than rounding"):
        prepare(table_of((2, 21, 3, 0, 4), imports=20), settle=True)


@pytest.mark.parametrize(("oil", "output"), [((0, 1, 0, 0, 0), 0), ((0, 0, 0, 0, 0), 1)])
def test_gras_copes_with_a_line_that_rounding_has_filled_or_emptied(oil, output):
    balanced = table_of(oil, output).balance()
    assert balanced.table.gaps().abs().max(axis=None) < 1e-7
    assert "cleared or filled" in balanced.report


@pytest.mark.parametrize("model", ["teb4", "dimitri", "bergman_por", "keller", "nessy"])
@pytest.mark.parametrize(
    "case", [((0, 0, 0, 1e-7, 0), 1e-7), ((2, 21, 3, 0, 4), 0, 29)], ids=["dust", "imported"]
)
def test_every_model_takes_them(tmp_path, model, case):
    frame(*case).to_csv(tmp_path / "t.csv")
    main = importlib.import_module(f"{model}.cli").main
    assert main(["new", str(tmp_path / "t.csv"), "--split-imports", "-o", str(tmp_path / "b.xlsx")]) == 0
