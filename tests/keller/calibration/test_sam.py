"""The Total Accounts from a social accounting matrix agree with it. Expected values are its cells."""

import pandas as pd
import pytest
from pytest import approx

import keller
from keller.cli import main
from tests.multisector.importer.sams import DETAILED, MERGED, matrix, table_of

FIRMS, HOMES = ["afarm", "amanu", "aserv"], ["hhd-r", "hhd-u"]
LABOUR, CAPITAL, SAVED = ["Low-paid labour", "High-paid labour"], "Capital services", "Capital goods"


def accounts(inputs):
    agents, goods = (list(inputs.sets[name]) for name in ("agents", "goods"))
    e, tax = (pd.DataFrame(inputs.array(name)[..., 0], agents, goods) for name in ("e", "tax"))
    return e, tax, pd.Series(inputs.array("lump_sum")[:, 0], agents)


@pytest.fixture(scope="module")
def table():
    return table_of(matrix(DETAILED))


@pytest.fixture(scope="module")
def inputs(table):
    return keller.calibrate(table)


def test_each_tax_yields_what_the_matrix_says(inputs):
    _, tax, _ = accounts(inputs)
    on_output = [tax.loc[firm, firm] for firm in FIRMS]
    assert on_output == approx([-4, 6, 8])
    assert tax["Competing imports"].sum() == approx(10)
    assert tax.loc["Rest of the world"].sum() == approx(1)
    assert tax[[*FIRMS, "Complementary imports"]].sum().sum() - sum(on_output) == approx(39 + 1)
    assert tax.loc[FIRMS, LABOUR].sum().tolist() == approx([0, 12])
    assert tax.loc[FIRMS, CAPITAL].sum() == approx(16)
    assert tax.loc[HOMES, [*LABOUR, CAPITAL]].sum(axis="columns").tolist() == approx([3, 25])
    assert tax.sum().sum() == approx(116)


def test_each_household_earns_spends_and_saves_as_in_the_matrix(inputs):
    e, tax, lump_sum = accounts(inputs)
    earned = (tax - e)[[*LABOUR, CAPITAL]]
    assert (earned.sum(axis="columns") + lump_sum)[HOMES].tolist() == approx([130, 198 - 6])
    assert earned.loc[HOMES, "Low-paid labour"].tolist() == approx([70, 30])
    assert earned.loc[HOMES, CAPITAL].tolist() == approx([25 + 5, 15 + 50])
    assert e.loc[HOMES, [*FIRMS, "Complementary imports"]].sum(axis="columns").tolist() == approx([132, 143])
    savers = [*HOMES, "Enterprises", "Public household", "Rest of the world"]
    fall = 2 * 100 / 110 * 75 / 80  # The fall in stocks of food, at basic prices, counts as an import.
    assert e.loc[savers, SAVED].tolist() == approx([-5, 24, 35, 29, 35 + fall])
    assert e.loc["Public household", "Public goods"] == approx(80)


def test_gdp_is_the_matrixs_and_the_figures_are_marked_as_data(inputs):
    e, _, _ = accounts(inputs)
    spent = e.loc[[*HOMES, "Public goods", SAVED, "Rest of the world"]]
    gdp = spent[[*FIRMS, "Competing imports", "Complementary imports"]].sum().sum()
    assert gdp == approx(275 + 80 + 118 + 117 - 150)
    assert all(inputs.sources[name].startswith("data:") for name in ("e", "tax", "lump_sum"))


def test_it_solves_and_passes_its_checks(inputs, tmp_path):
    inputs.to_excel(path := str(tmp_path / "sam.xlsx"))
    assert main(["run", path, "--set", "dt[Consumption tax]=1", "--exact"]) == 0


def test_a_textbook_matrix():
    e, tax, lump_sum = accounts(keller.calibrate(table_of(matrix(MERGED))))
    assert tax.loc[["RICE", "TOOL"], "Competing imports"].tolist() == approx([2, 4])
    assert e.loc["HOH", ["RICE", "TOOL", SAVED]].tolist() == approx([50, 90, 35])
    assert (tax.loc["HOH"].sum(), lump_sum["HOH"], lump_sum["Public household"]) == approx((30, 0, 51))


def test_the_users_figures_come_first(table):
    satellite = pd.DataFrame({"depreciation": [5, 10, 15], "self_employed": [10, 0, 0]}, FIRMS)
    e, tax, _ = accounts(keller.calibrate(table, satellite, tax_rates={"low_paid": 0.1}))
    assert e.loc[FIRMS, SAVED].tolist() == [5, 10, 15]
    assert tax.loc[HOMES, "Low-paid labour"].tolist() == approx([7, 3])
    assert tax.loc[FIRMS, CAPITAL].sum() == approx(16)
    names = ["low_paid", "medium_paid", "high_paid", "self_employed", "capital", "transfers"]
    own = keller.calibrate(table, households=pd.DataFrame(1.0, ["All"], names))
    assert "hhd-r" not in own.sets["agents"]
    assert any("Yours replace them" in note.text for note in own.notes)


def test_a_tax_that_factor_income_cannot_bear_is_partly_a_lump_sum():
    frame = matrix(DETAILED)
    frame.loc["hhd-r", "gov"] += 100
    frame.loc["dtax", "hhd-r"] += 100
    frame.loc["gov", "dtax"] += 100
    inputs = keller.calibrate(table_of(frame))
    e, tax, _ = accounts(inputs)
    assert tax.loc["hhd-r", "Low-paid labour"] == approx(70 * 103 / 230)
    assert e.loc["hhd-r", SAVED] == approx(-5)
    assert any("lump-sum" in note.text and "hhd-r" in note.text for note in inputs.notes)
