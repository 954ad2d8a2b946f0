"""The command `economy` and its twin, in each of their forms."""

import json
from dataclasses import replace

import openpyxl
import pytest

import keller.cli
import multisector
from multisector import InputError
from multisector.__main__ import main
from multisector.accounts.economy_tables import FACTORS
from multisector.economies import shipped
from tests.multisector.economies import made_up
from tests.new.made_up import write_table
from workbooks.recipes.sources import default_data_folder

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_workbook_is_written_checked_and_not_overwritten(capsys):
    assert main(["economy", "--country", "pl", "-o", "pl.xlsx", "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)["summary"]
    assert list(summary) == ["year", "sectors", "output", "value_added", "employment", "CO2"]
    assert summary["value_added"] == pytest.approx(2.7e6, rel=0.05)  # Statistics Poland, million PLN
    assert main(["economy", "pl.xlsx", "--convert", "0.001", "billion PLN", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"] == pytest.approx(summary)
    assert main(["economy", "pl.xlsx"]) == 0
    assert main(["economy", "--country", "DE", "-o", "pl.xlsx"]) == 2
    assert "--overwrite" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--country Polnad --json", 'Did you mean "Poland"'),
        ("--country POL", "Name the workbook to write"),
        ("--country POL --year 2015 --json", "--year: this option is for an input-output table"),
        ("--country POL --groups corse --json", 'Did you mean "coarse"'),
        ("--list --country POL", "Give it alone"),
        ("", "Name a country"),
    ],
)
def test_refusals(words, message, capsys):
    assert main(["economy", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_new_refuses_a_tables_options_for_an_economy(capsys):
    made_up.economy().to_excel("e.xlsx")
    assert keller.cli.main(["new", "e.xlsx", "--split-imports", "-o", "k.xlsx"]) == 2
    assert "not for an economy workbook" in capsys.readouterr().err


def test_a_models_workbook_is_no_table():
    with pytest.raises(InputError, match="a workbook for keller"):
        multisector.economy(keller.example("tiny"))


def test_table_takes_a_shipped_grouping(tmp_path, capsys):
    write_table(tmp_path / "table.csv")
    assert main(["table", "table.csv", "--groups", "coarse", "--json"]) == 0
    assert "Agriculture" in json.loads(capsys.readouterr().out)["tables"]["sectors"]["index"]


def test_grouping_adds_amounts_and_weights_the_rest():
    whole = made_up.economy().revised({"export_elasticity": ([1, 2, 5, 1, 1, 1], "assumption: invented")})
    groups = {"Industry": ["Refineries", "Factories"], "Rest": ["Farms", "Power", "Building", "Services"]}
    economy = multisector.economy(whole, groups=groups)
    assert economy["employment"].tolist() == [26, 124]
    assert economy.emissions["CO2"].tolist() == [700, 1400, 400]
    assert economy["from_oil"].loc["CO2", "Industry"] == pytest.approx((200 + 0.2 * 500) / 700)
    assert economy["export_elasticity"]["Industry"] == pytest.approx((2 * 200 + 5 * 1600) / 1800)
    assert economy["role"].tolist() == ["other manufacturing", "other services"]


def test_an_edited_workbook_is_balanced_on_request():
    book = openpyxl.load_workbook(made_up.economy().to_excel("e.xlsx"))
    next(cell for row in book["Flows"] for cell in row if cell.value == 900).value = 950
    book.save("e.xlsx")
    with pytest.raises(InputError, match="--balance"):
        multisector.economy("e.xlsx")
    economy = multisector.economy("e.xlsx", balance=True)
    assert economy.table.gaps().abs().max(axis=None) < 1e-4
    assert 900 < economy.table.flows.loc["Factories", "Factories"] < 950
    assert economy.summary[["output", "employment"]].tolist() == [18800, 150]


def polish_table(year=2022, rate=1.0, unit="million PLN"):
    return replace(shipped.shipped("POL").table.convert(rate, unit), year=year, depreciation=None)


def test_estimates_follow_the_tables_unit_and_year():
    economy = multisector.economy(polish_table(2015, 0.0006, "billion PLN"), country="POL")
    now, totals = shipped.shipped("POL"), shipped.totals("POL")
    then = totals.loc[2015] / totals.loc[2022]
    assert economy["employment"].tolist() == pytest.approx((now["employment"] * then["employment"]).tolist())
    assert economy.summary["CO2"] == pytest.approx(now.summary["CO2"] * then["CO2"])
    assert economy["labour_income"].tolist() == pytest.approx((0.0006 * now["labour_income"]).tolist())
    assert economy["exchange_rate"] == pytest.approx(3.77, abs=0.01)  # the mean of 2015
    assert economy.sources["depreciation"].startswith("estimate:")


def test_a_table_of_another_country_is_refused_or_doubted():
    with pytest.raises(InputError, match="in PLN, but Sweden has SEK"):
        multisector.economy(polish_table(), country="Sweden")
    dollars = polish_table(rate=1 / 4.46, unit="million USD")
    with pytest.raises(InputError, match="GDP"):
        multisector.economy(dollars, country="Germany")
    assert "Check the country" in str(multisector.economy(dollars, country="Netherlands").notes)


def test_a_table_without_codes_says_what_it_lacks():
    economy = multisector.economy(replace(polish_table(), codes={}), country="POL")
    assert not economy.knows("employment")
    assert "could not be estimated" in str(economy.notes)
    coded = economy.revised({"code": (shipped.shipped("POL")["code"], "data: typed")})
    summary = multisector.economy(coded, country="POL").summary
    assert summary.tolist() == pytest.approx(shipped.shipped("POL").summary.tolist())


@pytest.mark.real_tables
@pytest.mark.parametrize("country", ["POL", "LUX", "IRL", "SGP", "SAU", "STP", "VNM"])
def test_the_oecds_file_agrees_with_the_shipped_economy(country):
    file = default_data_folder() / f"oecd2022/total/{country}2022ttl.csv"
    if not file.exists():
        pytest.skip("the published statistics are absent")
    ours, theirs = shipped.shipped(country), multisector.economy(file, country=country, groups="standard")
    assert theirs.table.unit == ours.table.unit
    for symbol in ("output", *FACTORS, "emission", "from_oil", "generation"):
        wanted = ours.inputs.array(symbol)
        assert theirs.inputs.array(symbol) == pytest.approx(wanted, abs=1e-4 * wanted.sum()), symbol
