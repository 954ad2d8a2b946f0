"""Slips and habits of users that must not end in a plausible wrong figure, or in a needless refusal."""

from dataclasses import replace

import pandas as pd
import pytest

import multisector
from multisector import InputError
from multisector.__main__ import main
from multisector.accounts.economy import Economy
from multisector.accounts.satellite import Form, read_satellite
from multisector.economies import shipped
from multisector.economies.joining import classes, join
from tests.multisector.economies import made_up

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


@pytest.fixture(scope="module")
def norway():
    return shipped.shipped("NOR")


def sheet(folder, *lines):
    (folder / "own.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / "own.csv"


def in_units(economy, **units):
    about = economy.inputs.about
    return Economy(replace(economy.inputs, about=replace(about, units={**about.units, **units})))


def test_remarks_are_not_read(norway, tmp_path):
    path = sheet(tmp_path, "code,Remarks,employment,Note", "F,revised,7,12", ",see the annex,,")
    assert multisector.economy(norway, satellite=path)["employment"]["Construction"] == 7
    given, _ = read_satellite(path, Form({"employment": ""}, {}), {"Building": "F"})
    assert given.to_dict() == {"employment": {"Building": 7}}


@pytest.mark.parametrize("header", ["CO2 emissions (Mt)", "Emissions of CO2 (Mt CO2)"])
def test_co2_in_other_words_replaces_ours(header, norway, tmp_path):
    made = multisector.economy(norway, satellite=sheet(tmp_path, f"code,{header}", "F,2", "HH,3"))
    assert list(made.emissions) == ["CO2"]
    assert made.emissions["CO2"][["Construction", "Households"]].tolist() == [2000, 3000]


def test_a_second_kind_of_co2_is_pointed_out(norway, tmp_path):
    made = multisector.economy(norway, satellite=sheet(tmp_path, "code,Fossil CO2 (kt)", "A,2", "B-U,3"))
    assert any("To replace CO2" in note.text for note in made.notes)


@pytest.mark.parametrize(
    "header", ["Employed (thousands)", "Output (million NOK)", "Intensity (t/million)", "Jobs (2021)"]
)
def test_what_is_no_emission_does_not_become_a_pollutant(header, norway, tmp_path):
    with pytest.raises(InputError, match="B1: no column is called"):
        multisector.economy(norway, satellite=sheet(tmp_path, f"code,{header}", "A,2", "B-U,3"))


def test_parts_may_exceed_their_aggregate_by_rounding_alone():
    sectors = {code: classes(code) for code in ("C16", "C17", "C18")}
    parts, weights = {"C16": 9, "C17": 5, "C18": 7}, [pd.Series(1.0, list(sectors))]
    assert join(parts | {"C16-C18": 20}, sectors, weights).values.tolist() == [9, 5, 7]
    for aggregate in (19, 20.05):
        with pytest.raises(InputError, match="add up to 21"):
            join(parts | {"C16-C18": aggregate}, sectors, weights)


@pytest.mark.parametrize(
    ("symbol", "place"), [("emission", "Emissions, CO2"), ("employment", "Sectors, emp")]
)
def test_a_slip_of_the_unit_in_the_workbook_gets_a_note(symbol, place, norway):
    assert not multisector.economy(norway).notes
    edited = norway.revised({symbol: (norway.inputs.array(symbol) * 1000, "data: ours")})
    assert [place in note.text for note in multisector.economy(edited).notes] == [True]


def test_the_summary_reads_units_as_the_importer_does():
    economy = made_up.economy()
    output, persons = economy.table.output.sum(), economy["employment"].sum()
    for unit, millions in {"Mrd. EUR": 1000, "TEUR": 0.001, "100 million CNY": 100, "EUR": 1e-6}.items():
        assert in_units(economy, money=unit).summary["output"] == pytest.approx(output * millions)
    assert in_units(economy, labour="persons").summary["employment"] == pytest.approx(persons / 1000)
    assert pd.isna(in_units(economy, labour="hours").summary["employment"])


def test_a_table_without_a_unit_is_still_held_against_the_country(norway):
    table = replace(norway.table, unit="money units")
    assert multisector.economy(table, country="NO").summary["output"] == pytest.approx(table.output.sum())
    with pytest.raises(InputError, match=r"about .* million EUR.*--map"):
        multisector.economy(table, country="NL")


def test_the_country_chooses_among_eurostats_tables(tmp_path, capsys):
    cells = {"A": (1, 2, 7, 10), "F": (3, 4, 13, 20), "B1G": (6, 14), "P1": (10, 20)}
    lines = [
        f"{geo},2022,MIO_EUR,DOM,{row},{column},{x * size}"
        for geo, size in (("BE", 28_000), ("AT", 22_000))
        for row, values in cells.items()
        for column, x in zip(("A", "F", "P3_S14", "TU"), values, strict=False)
    ]
    path = sheet(tmp_path, "geo,TIME_PERIOD,unit,stk_flow,ind_ava,ind_use,OBS_VALUE", *lines)
    assert multisector.economy(path, country="Austria").summary["output"] == 30 * 22_000
    assert main(["economy", str(path), "--sheet", "BE", "--country", "AT", "--json"]) == 2
    assert "the table of BE, which is not AUT" in capsys.readouterr().out


def test_shipped_figures_stay_within_reason_or_say_so(norway):
    for country in shipped.countries().index:
        industries = shipped.by_industry(country)[0].dropna(subset="output")
        assert (industries["investment"] <= industries["output"] * (1 + 1e-9)).all()
        assert (shipped._table(country).primary_inputs.loc["other_imports"] >= 0).all()
    assert "H50 it would exceed output" in shipped.by_industry("NGA")[1]["investment"]
    assert "37% of all persons in T" in shipped.by_industry("ZAF")[1]["employment"]
    assert "Fossil fuel mining a subsidy of 15%" in norway.inputs.about.description
