"""Layouts in which a part of the table passes for something else. The economy is invented, and balances."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from multisector import InputError
from multisector.importer.reading import read
from tests.multisector.importer import command
from tests.multisector.importer.sams import DETAILED, MERGED, matrix, table_of

NAMES = ["Farms", "Mines", "Mills", "Power", "Shops", "Banks"]
USES = ["Households", "Government", "Gross fixed capital formation", "Changes in inventories", "Exports"]
_random = np.random.default_rng(1)
FLOWS, IMPORTED = _random.integers(10, 200, (6, 6)), _random.integers(1, 60, (6, 6))
FINAL, IMPORTED_FINAL = _random.integers(50, 900, (6, 5)), _random.integers(1, 90, (6, 5))
OUTPUT = FLOWS.sum(axis=1) + FINAL.sum(axis=1)
TAXES = _random.integers(5, 40, 6)
ADDED = OUTPUT - FLOWS.sum(axis=0) - IMPORTED.sum(axis=0) - TAXES


def frame(flows, final, below=(), names=NAMES):
    found = pd.DataFrame(np.hstack([flows, final]), names, [*names, *USES], dtype=float)
    for label, figures in dict(below).items():
        found.loc[label, names] = figures
    return found


def domestic(names=NAMES):
    below = {"Imports": IMPORTED.sum(axis=0), "Taxes on products": TAXES, "Value added": ADDED}
    return frame(FLOWS, FINAL, below | {"Output": OUTPUT}, names)


def assert_economy(table):
    assert table.flows.to_numpy() == approx(FLOWS)
    assert table.primary_inputs.loc["value_added"].to_numpy() == approx(ADDED)


def test_final_uses_among_the_sectors():
    table = domestic()
    assert_economy(read(table[[*NAMES[:3], *USES, *NAMES[3:]]]).table)


def test_total_flows_beside_two_matrices_without_titles_or_costs():
    below = {"Taxes on products": TAXES, "Value added": ADDED, "Output": OUTPUT}
    total = frame(FLOWS + IMPORTED, FINAL + IMPORTED_FINAL, below)
    total.loc[NAMES, "Imports"] = IMPORTED.sum(axis=1) + IMPORTED_FINAL.sum(axis=1)
    parts = {"B": frame(FLOWS, FINAL), "C": frame(IMPORTED, IMPORTED_FINAL)}
    table = read({"A": total} | {n: f.assign(Total=f.sum(axis=1)) for n, f in parts.items()}).table
    assert_economy(table)
    assert table.imported_flows.to_numpy() == approx(IMPORTED)


def test_a_final_use_that_is_also_a_part_of_value_added_is_no_sector():
    staff = np.array([10, 20, 30, 15, 25, 35])
    table = frame(FLOWS, FINAL)
    table["Households"] -= staff[::-1]
    table.insert(6, "Consumption outside households", staff[::-1])
    table.insert(6, "Total", FLOWS.sum(axis=1))
    table.loc["Total"] = table.sum()
    table.loc["Consumption outside households", [*NAMES, "Total"]] = [*staff, staff.sum()]
    table = pd.concat([table, domestic().iloc[6:]])
    table.loc["Value added", NAMES] -= staff
    assert read(table).table.flows.to_numpy() == approx(FLOWS)


def test_a_square_use_table_without_title_or_output_is_refused():
    final = FINAL[::-1]  # The same sums in all, but the products are not the industries.
    final = final + np.outer([900, -40, 0, 0, 0, 0], [1, 0, 0, 0, 0])
    added = OUTPUT - FLOWS.sum(axis=0) + [0, 0, 0, 0, 0, 860]
    with pytest.raises(InputError, match="looks like a use table"):
        read(frame(FLOWS, final, {"Value added": added}))


@pytest.mark.parametrize("figures_first", [True, False])
def test_labels_that_are_broken_over_two_rows(figures_first):
    names = [f"{name} and related trades" for name in NAMES]
    table = domestic(names)
    rows, labels = [], []
    for label, row in table.iterrows():
        first, _, rest = label.partition(" and ")
        labels += [first, f"and {rest}"] if rest else [label]
        rows += [row * np.nan, row][:: -1 if figures_first else 1] if rest else [row]
    found = read(pd.DataFrame(rows, labels)).table
    assert list(found.sectors) == names
    assert_economy(found)


def test_a_heading_is_not_joined_to_the_row_below_it():
    table = domestic([name.lower() for name in NAMES])
    found = read(pd.concat([pd.DataFrame(np.nan, ["Goods"], table.columns), table])).table
    assert found.sectors[0] == "farms"


def test_a_long_list_of_repeated_labels_is_refused(tmp_path):
    lines = [f"{NAMES[n % 5]},{NAMES[n % 3]},{NAMES[n % 4]},{n * 37 % 101}" for n in range(5000)]
    (path := tmp_path / "list.csv").write_text("\n".join(lines))
    assert command.table(path)[0] == 2


@pytest.mark.parametrize("heading", ["{name}", "K{n:02}", "K{n:02} abridged"])
def test_a_matrix_with_its_columns_in_another_order(heading):
    names = [
        "Rice",
        "Tools",
        "Capital",
        "Labour",
        "Indirect taxes",
        "Tariffs",
        *USES[:3],
        "Rest of the world",
    ]
    other = matrix(MERGED).set_axis([f"K{n:02} {name}" for n, name in enumerate(names)])
    other.columns = [heading.format(n=n, name=name) for n, name in enumerate(names)]
    found = table_of(other.iloc[:, ::-1])
    assert found.output.tolist() == approx([100, 200])


def test_the_columns_of_a_matrix_are_found_by_their_totals():
    sam = matrix(MERGED)
    sam.loc["CAP", "RICE"], sam.loc["LAB", "RICE"] = 24, 36  # so that no two totals are the same
    sam.loc["HOH", ["CAP", "LAB"]] = 84, 121
    other = sam.set_axis([f"Outlays {letter * 3}" for letter in "abcdefghij"], axis="columns")
    assert table_of(other.iloc[:, ::-1]).flows.equals(table_of(sam).flows)


def test_a_matrix_out_of_balance_is_scaled_on_request(tmp_path):
    sam = matrix(DETAILED)
    sam.loc["cmanu", "afarm"] += 7
    sam.to_csv(path := tmp_path / "sam.csv")
    status, _, message = command.table(path)
    assert status == 2 and "--balance" in message
    status, body, _ = command.table(path, "--balance")
    assert status == 0 and "balanced by GRAS" in body["notes"][0]
    assert body["summary"]["output"] == approx((100 + 107) / 2 + 250 + 300)


def test_a_merged_heading_does_not_name_its_first_row():
    table = domestic().drop(["Value added", "Output"])
    table.index = pd.MultiIndex.from_arrays([[""] * 8, table.index])
    parts = {("Value added", "Compensation of employees"): ADDED - TAXES * 9, ("", "Surplus"): TAXES * 9}
    for label, figures in (parts | {("", "Total value added"): ADDED, ("", "Output"): OUTPUT}).items():
        table.loc[label, NAMES] = figures
    found = read(table).table
    assert found.value_added_parts.loc["compensation"].to_numpy() == approx(ADDED - TAXES * 9)
