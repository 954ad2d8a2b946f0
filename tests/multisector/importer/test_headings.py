"""Units, years and price bases, as offices word them."""

import pandas as pd
import pytest

from multisector.accounts.units import find_unit
from multisector.importer.reading import read
from multisector.importer.wording.words import years

UNITS = {
    "R$ million": "million BRL",
    "(valores correntes em 1 000 000 R$)": "million BRL",
    "R$ mil": "thousand BRL",
    "Australia, 2021-22|$m": "million AUD",
    "Table 10 $m": "million dollars",
    "New Zealand|$(million)": "million NZD",
    "Australia|US$ million": "million USD",
    "Mexico|Millions of dollars": "million dollars",
    "Canada|Dollars (x 1,000)": "thousand CAD",
    "thousands of Canadian dollars": "thousand CAD",
    "S$'000": "thousand SGD",
    "£000s": "thousand GBP",
    "Scotland, 2019 £m": "million GBP",
    "€bn": "billion EUR",
    "en milliards d\u2019euros": "billion EUR",
    "M€": "million EUR",
    "in 1.000 Euro": "thousand EUR",
    "Mill. EUR": "million EUR",
    "TEUR": "thousand EUR",
    "Unidade: 10\u2076 euros": "million EUR",
    "Unidade: 106 euros": "million EUR",
    "10^6 CHF": "million CHF",
    "miles de millones de pesos": "billion pesos",
    "Colombia|Miles de millones de pesos": "billion COP",
    "Billones de pesos": "trillion pesos",
    "mil milhões de euros": "billion EUR",
    "thousand million euro": "billion EUR",
    "mil. Kč": "million CZK",
    "Mnkr / SEK millions": "million SEK",
    "Danmark|mia. kr.": "billion DKK",
    "R million": "million ZAR",
    "RM'000": "thousand MYR",
    "Rm": "million ZAR",
    "India|Rs. crore": "10 million INR",
    "Rs. in Lakhs": "100 thousand rupees",
    "A*10 million EUR": "million EUR",
    "₹ lakh": "100 thousand INR",
    "100 million yen": "100 million JPY",
    "(単位:百万円)": "million JPY",
    "億円": "100 million JPY",
    "単位:10億円": "billion JPY",
    "단위: 백만원": "million KRW",
    "中国|单位:万元": "10 thousand CNY",
    "млн руб.": "million roubles",  # noqa: RUF001
    "unit: MIO_EUR; geo: NL": "million EUR",
    "unit: MIO_NAC": "million national currency",
    "UNIT_MEASURE: USD; UNIT_MULT: 6": "million USD",
    "Unit|US Dollar, Millions": "million USD",
    "Currency: KES|Millions": "million KES",
    "Euro area, million USD; employment in thousand persons": "million USD",
    "Table for 2020, in euros": "EUR",
}


@pytest.mark.parametrize("titles", UNITS)
def test_a_unit_is_read_whole(titles):
    assert find_unit(titles.split("|")).name == UNITS[titles]


@pytest.mark.parametrize(
    ("titles", "said"),
    [
        ("Millions", 'only "million"'),
        ("Currency: EUR", 'only "EUR"'),
        ("Miljuni EUR", 'only "EUR"'),
        ("Miljuni (EUR)", 'only "EUR"'),
        ("mil EUR", 'only "EUR"'),
        ("Chile|M$", 'only "CLP"'),
        ("Output rose by £3 billion", 'only "GBP"'),
        ("Currency: EUR|Employment (thousands)", 'only "EUR"'),
        ("million EUR|thousand EUR", 'speaks of "thousand", "million"'),
        ("Sector M|Class R", "not found. Give"),
    ],
)
def test_or_else_its_parts_are_named(titles, said):
    found = find_unit(titles.split("|"))
    assert found.name is None
    assert said in found.note


def test_notes_complete_a_title_but_do_not_overrule_it():
    assert find_unit(["In thousands"], [], ["All values are in euros"]).name == "thousand EUR"
    assert find_unit(["In thousands"], ["million EUR"]).name is None
    assert find_unit(["million EUR"], ["thousand USD"]).name == "million EUR"


@pytest.mark.parametrize(
    ("titles", "expected"),
    [
        ("Data extracted on 12/03/2024 10:15|Table", set()),
        ("Last updated:|2024-03-12 00:00:00|Table 2019", {2019}),
        ("Published|2024|Table for 2019", {2019}),
        ("Released at 11.30am 25 March 2024|Table, 2021-22", {2021}),
        ("Stand: 12.08.2023|Input-Output-Tabelle 2020 (Revision 2019)", {2020}),
        ("© Statistical Office, 2024|Energy 2018", {2018}),
        ("December 2021|Year ended March 2020", {2020}),
        ("ESA 2010|Base 2015|Time|2017", {2017}),
        ("Tabla 2016, 15 de marzo de 2020", {2016}),
    ],
)
def test_a_date_of_publication_is_not_the_year(titles, expected):
    assert years(titles.split("|")) == expected


def sheet(title, scale=1):
    rows = [
        ["Farms", 10, 30, 60],
        ["Mills", 20, 40, 140],
        ["Value added", 70, 130, 0],
        ["Output", 100, 200, 0],
    ]
    rows = [[name, *(scale * x for x in figures)] for name, *figures in rows]
    return pd.DataFrame([[title, None, None, None], [None, "Farms", "Mills", "Households"], *rows])


def saved(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, header=False, index=False)
    return path


@pytest.mark.parametrize(
    ("name", "title"), [("IOT", "Tables 2024, EUR million"), ("Tables2024", "EUR million")]
)
def test_the_user_corrects_a_guessed_year(tmp_path, name, title):
    path = saved(tmp_path / "export_2025-01-31.xlsx", **{name: sheet(title)})
    assert read(path).table.year == 2024
    reading = read(path, year=2020)
    assert reading.table.year == 2020
    assert "The file suggests the year 2024. It is taken as 2020, as you asked." in reading.notes


@pytest.mark.parametrize(
    "title",
    ["at previous year's prices", "in Vorjahrespreisen", "aux prix de l'année précédente", "MIO_EUR_PYP"],
)
def test_current_prices_are_preferred_and_others_are_named(tmp_path, title):
    path = saved(tmp_path / "t.xlsx", A=sheet(f"Table 2020, {title}", 2), B=sheet("Table 2020"))
    current, earlier = read(path), read(path, sheet="A")
    assert (current.table.output.sum(), earlier.table.output.sum()) == (300, 600)
    assert any("not at current prices: A" in note for note in current.notes)
    assert any("is at the previous year's prices" in note for note in earlier.notes)
