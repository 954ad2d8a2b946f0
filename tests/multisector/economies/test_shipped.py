"""The shipped economies, against figures that their offices publish and against laws of accounting."""

import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from multisector.accounts.economy import Economy
from multisector.accounts.economy_tables import FACTORS
from multisector.economies import shipped as data
from multisector.economies.shipped import by_industry, countries, find_country, shipped
from multisector.support.errors import InputError
from workbooks.recipes.economies import errors, records, rules, tables
from workbooks.recipes.economies.published import Known

SPELLINGS = {
    "POL": ["pl", "Pol", " POLAND "],
    "TUR": ["Turkey", "turkiye", "Türkiye"],
    "CIV": ["cote d ivoire", "Côte d\u2019Ivoire", "Ivory Coast"],
    "GBR": ["UK", "GB", "the United Kingdom"],
    "USA": ["U.S.", "United States of America"],
    "STP": ["Sao Tome & Principe"],
    "KOR": ["Korea", "south korea"],
    "VNM": ["Viet Nam", "Vietnam"],
}


def test_a_country_is_found_however_it_is_spelt():
    for code, words in SPELLINGS.items():
        assert [find_country(word) for word in words] == [code] * len(words)
    assert len(countries()) == 80
    for code, row in countries().iterrows():
        assert {find_country(word) for word in (code, row["code2"], row["name"])} == {code}


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("Polnad", 'Did you mean "Poland"'),
        ("Saudi", 'Did you mean "Saudi Arabia"'),
        ("Niger", r"Niger \(NER\) is not among the shipped"),
        ("NA", r"Namibia \(NAM\) is not among the shipped"),
        ("North Korea", r"\(PRK\) is not among the shipped"),
        ("", "no country is called .* --list"),
    ],
)
def test_another_word_is_refused_with_a_way_out(word, message):
    with pytest.raises(InputError, match=message):
        find_country(word)


@pytest.mark.parametrize(
    ("country", "currency", "billions", "millions_employed"),
    [
        ("DEU", "EUR", 3_900, 45.6),
        ("HRV", "EUR", 68, 1.7),
        ("POL", "PLN", 3_080, 17.5),
        ("USA", "USD", 25_700, 164),
        ("IDN", "IDR", 19_590_000, 135),
    ],
)
def test_gdp_and_employment_are_near_the_official_ones(country, currency, billions, millions_employed):
    economy = shipped(country)
    assert economy.table.unit == f"million {currency}"
    assert tables.gdp(economy.table) == pytest.approx(1000 * billions, rel=0.02)
    assert economy.summary["employment"] == pytest.approx(1000 * millions_employed, rel=0.02)
    assert economy.table.gaps().abs().max(axis=None) < 1e-13 * economy.summary["output"]
    assert economy["investment"].sum() == pytest.approx(tables.fixed_investment(economy.table))
    assert economy.notes == []


def test_every_country_has_usable_figures():
    for country in countries().index:
        frame = by_industry(country)[0].drop("Households")
        assert len(frame) == 50
        assert frame[list(FACTORS)].gt(0).eq(frame["output"] > 0, axis="index").all(axis=None), country
        most = frame[["value_added", "compensation"]].max(axis="columns")
        assert (frame["labour_income"] <= most * (1 + 1e-8))[most > 0].all(), country
        assert (frame["labour_income"] >= frame["compensation"] * (1 - 1e-8)).all(), country
        assert (frame["depreciation"] <= frame["capital"]).all(), country
        totals = data.totals(country).loc[2022]
        assert 0.5 < frame["value_added"].sum() / totals["exchange_rate"] / totals["population"] < 130, (
            country
        )


def test_a_workbook_keeps_its_figures_sources_and_credits(tmp_path):
    made = shipped("France")
    economy = Economy.load(made.to_excel(tmp_path / "france.xlsx"))
    assert economy.summary.to_numpy() == pytest.approx(made.summary.to_numpy())
    assert economy["generation"]["Nuclear"] == pytest.approx(295, rel=0.02)
    assert economy["import_elasticity"]["Refining"] == 2.1
    assert economy["factor_elasticity"]["Refining"] == 1.26
    for symbol in ("employment", "labour_income", "capital", "investment", "imported_flows"):
        assert re.search(r"estimate: .*(misplaces|off by) \d+%", economy.sources[symbol]), symbol
    assert economy.sources["export_elasticity"].startswith("assumption:")
    assert all(word in economy.inputs.about.credits for word in ("OECD", "Penn", "terms not known"))


def test_the_data_stay_small():
    assert sum(file.stat().st_size for file in data.DATA.iterdir()) < 3e6


def test_an_aggregate_gives_only_what_its_parts_leave():
    weights = pd.Series(0.0, by_industry("NL")[0].index.drop("Households"))
    active = ["A01", "A02", "A03", "C24A", "C24B", "L"]
    weights[active] = 1, 1, 3, 1, 4, 1
    known = Known(pd.Series({"TOTAL": 100, "A": 50, "A01": 10, "C24": 20, "L68A": 7}), "", 2020)
    found = rules.fitted(weights, known)
    assert found[active].tolist() == pytest.approx([10, 10, 30, 4, 16, 30])
    found[["A01", "A02"]] = 20, 0
    assert errors.misplaced(found, known) == pytest.approx(0.1)


def test_what_exceeds_the_room_goes_to_the_others():
    weights, room = pd.Series([1.0, 1, 2]), pd.Series([9.0, 9, 2])
    assert rules._filled(weights, 12, room).tolist() == [5, 5, 2]
    assert rules._filled(weights, 99, room).tolist() == [9, 9, 2]


def leaves(value):
    if isinstance(value, dict):
        return [leaf for name, part in value.items() for leaf in (name, *leaves(part))]
    return [leaf for part in value for leaf in leaves(part)] if isinstance(value, list) else [value]


@pytest.mark.real_tables
def test_the_recipe_rebuilds_the_data_and_the_published_errors(data_folder):
    recipe = rules.Rules(data_folder)
    with zipfile.ZipFile(data.DATA / data.ARCHIVE) as archive:
        assert archive.namelist() == [f"{country}.json" for country in countries().index]
        for country in countries().index:
            old, new = (
                leaves(json.loads(archive.read(f"{country}.json"))),
                leaves(records.record(recipe, country)),
            )
            assert [x for x in new if not isinstance(x, float)] == [
                x for x in old if not isinstance(x, float)
            ]
            np.testing.assert_allclose(*([x for x in side if isinstance(x, float)] for side in (new, old)))
            assert shipped(country).notes == []
    assert errors.markdown(recipe) in (Path(__file__).parents[3] / "docs/economies.md").read_text("utf-8")
