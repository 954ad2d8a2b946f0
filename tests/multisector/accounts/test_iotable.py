"""The input-output table, against a three-sector table added up by pencil."""

from dataclasses import replace

import pandas as pd
import pytest

from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from multisector.support.errors import InputError

SECTORS = ["Farms", "Mills", "Shops"]


@pytest.fixture
def table():
    return IOTable(
        output=pd.Series([100, 200, 300], SECTORS),
        flows=pd.DataFrame([[10, 40, 0], [20, 30, 50], [5, 15, 60]], SECTORS, SECTORS),
        imported_flows=pd.DataFrame([[1, 9, 0], [4, 20, 10], [0, 1, 5]], SECTORS, SECTORS),
        final_uses=pd.DataFrame(
            [[30, 0, 0, -5, 25], [20, 0, 30, 0, 50], [120, 80, 10, 0, 10]], SECTORS, FINAL_USES
        ),
        imported_final_uses=pd.DataFrame(
            [[6, 0, 0, 0, 0], [12, 0, 8, 1, 0], [2, 0, 0, 0, 0]], SECTORS, FINAL_USES
        ),
        primary_inputs=pd.DataFrame([[1, 2, 0], [-1, 3, 5], [60, 80, 170]], PRIMARY_INPUTS, SECTORS),
        final_charges=pd.DataFrame(2, FINAL_CHARGES, FINAL_USES),
        value_added_parts=pd.DataFrame([[20, 50, 100], [0, 5, 5], [40, 25, 65]], VALUE_ADDED_PARTS, SECTORS),
        unit="million USD",
        year=2010,
    )


def test_a_balanced_table_has_no_gaps(table):
    assert table.gaps().to_dict("list") == {"sales": [0] * 3, "costs": [0] * 3, "value_added": [0] * 3}


def test_a_wrong_cell_shows_in_its_row_and_its_column(table):
    flows = table.flows.copy()
    flows.loc["Farms", "Shops"] += 7
    gaps = replace(table, flows=flows).gaps()
    assert gaps["sales"].tolist() == [-7, 0, 0]
    assert gaps["costs"].tolist() == [0, 0, -7]


def test_imported_inputs_include_those_not_given_by_product(table):
    assert table.imported_inputs.tolist() == [6, 32, 15]


def test_blocks_are_joined_by_label(table):
    shuffled = replace(table, flows=table.flows.iloc[::-1, [1, 2, 0]])
    assert shuffled.flows.to_numpy().tolist() == [[10, 40, 0], [20, 30, 50], [5, 15, 60]]


def test_aggregation_adds_rows_and_columns_in_the_order_of_the_groups(table):
    small = table.aggregate({"Services": ["Shops"], "Goods": ["Mills", "Farms"]})
    assert small.sectors == ["Services", "Goods"]
    assert small.output.tolist() == [300, 300]
    assert small.flows.to_numpy().tolist() == [[60, 20], [50, 100]]
    assert small.imported_flows.to_numpy().tolist() == [[5, 1], [10, 34]]
    assert small.final_uses.loc["Goods"].tolist() == [50, 0, 30, -5, 75]
    assert small.value_added_parts["Goods"].tolist() == [70, 5, 65]
    assert not small.gaps().to_numpy().any()


def test_aggregation_lists_every_fault_in_the_groups(table):
    with pytest.raises(InputError) as error:
        table.aggregate({"A": ["Farms", "Mils"], "B": ["Farms", "Shops"], "C": []})
    assert [p.text for p in error.value.problems] == [
        'sector "Mills" is missing.',
        'sector "Mils" does not belong to the table.',
        'sector "Farms" appears more than once.',
        '"C" has no sectors.',
    ]


def test_conversion_scales_every_block(table):
    euros = table.convert(0.5, "million EUR")
    assert (euros.unit, euros.output["Farms"], table.output["Farms"]) == ("million EUR", 50, 100)
    assert euros.imported_final_uses.loc["Mills", "households"] == 6
    assert euros.final_charges.loc["product_taxes", "households"] == 1
    assert not euros.gaps().to_numpy().any()


@pytest.mark.parametrize("rate", [0, -1, float("nan")])
def test_conversion_refuses_a_rate_that_is_not_positive(table, rate):
    with pytest.raises(InputError, match="must be above 0"):
        table.convert(rate, "million EUR")


def test_blanks_and_missing_labels_are_refused_together(table):
    with pytest.raises(InputError) as error:
        replace(
            table, flows=table.flows.replace(40, None), final_uses=table.final_uses.drop(columns="stocks")
        )
    assert [str(p) for p in error.value.problems] == [
        'flows: row "Farms", column "Mills" holds no number.',
        'final_uses: column "stocks" is missing.',
    ]
