"""The shipped workbooks: against their sources, their base years and a pencil."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import bergman_por
from bergman_por.results.prices import prices
from bergman_por.solving.solve import equilibrate
from tests.shipped import assert_recipe_rebuilds
from workbooks.recipes import bergman_por_sweden, bergman_por_tiny

BOOKS = SWEDEN, SWEDEN_3, TINY = ("bergman_por_sweden", "bergman_por_sweden_3", "bergman_por_tiny")
TAXED = ("Fuel tax", "Tariff")
SCENARIOS = [(book, name) for book in (SWEDEN, SWEDEN_3) for name in bergman_por_sweden.SCENARIOS]
SCENARIOS += [(TINY, name) for name in bergman_por_tiny.SCENARIOS]


@cache
def book(name):
    return bergman_por.load(bergman_por.example(name))


@cache
def solved(name, scenario=None, *changes):
    form = "equations" if scenario in TAXED else "optimisation"
    model = bergman_por.build(book(name).scenario(scenario, *changes), form=form)
    return model, equilibrate(model)


def levels(variable):
    return pd.Series(variable.extract_values())


@pytest.mark.parametrize("name", BOOKS)
def test_the_base_year_returns_from_a_distant_start(name):
    inputs = book(name)
    model = bergman_por.build(inputs)
    for variable, factor in ((model.X, 1.2), (model.Z, 0.8), (model.M, 1.3), (model.N, 0.7), (model.C, 1.1)):
        variable.set_values(dict(levels(variable) * factor))
    equilibrate(model)
    for variable, base in (("X", "output"), ("Z", "exports"), ("M", "imports"), ("N", "labour_income")):
        np.testing.assert_allclose(levels(model.component(variable)), inputs[base], rtol=1e-7)
    np.testing.assert_allclose(levels(model.C), inputs["consumption"].sum(), rtol=1e-7)
    found = prices(model)
    np.testing.assert_allclose([*found.P, *found.PD, found.W, found.Q / inputs["Q0"]], 1, rtol=1e-7)
    assert not inputs.notes


@pytest.mark.parametrize(("name", "scenario"), SCENARIOS)
def test_every_scenario_moves_the_economy_in_few_solves(name, scenario):
    model, outcome = solved(name, scenario)
    assert outcome.solves <= 6
    assert abs(levels(model.M) / book(name)["imports"] - 1).max() > 0.01
    assert not model.inputs.notes


@pytest.mark.parametrize(
    ("scenario", "X", "Z", "PM"),
    [("Growth", 121, 121 / 4, 1), ("Dearer imports", 100, 25, 1.25), ("Tariff", 100, 100 / 7, 1)],
)
def test_the_tiny_economy_follows_the_pencil(scenario, X, Z, PM):
    """Households spend 3 times as much on home goods as on imports with their tariff, and trade balances.

    So X - Z = 3 (1 + tariff) Z, whatever the prices.
    """
    model, _ = solved(TINY, scenario)
    P = (25 / Z) ** 0.5
    M = P * Z / PM
    C = 100 * ((X - Z) / 75) ** 0.75 * (M / 25) ** 0.25
    found = [levels(variable).item() for variable in (model.X, model.Z, model.M, model.C)]
    assert [*found, prices(model).P.item(), prices(model).W] == pytest.approx([X, Z, M, C, P, P], rel=1e-7)


def test_the_tiny_economy_with_a_ces_composite():
    """By (6), (7), (9) and (14), X = Z + 3 M PM^2 / P^2 with Z = 25 / P^2 and M = P Z / PM."""
    model, _ = solved(TINY, None, "sigma_M=2", "PM=2")
    (P,) = (root.real for root in np.roots([100, 0, -25, -150]) if abs(root.imag) < 1e-12)
    assert [prices(model).P.item(), levels(model.M).item()] == pytest.approx([P, 12.5 / P], rel=1e-7)


@pytest.mark.parametrize("name", [SWEDEN, SWEDEN_3])
def test_dearer_oil_costs_about_the_rise_in_the_net_oil_bill(name):
    inputs, (model, _) = book(name), solved(name, "Dearer oil")
    refined = inputs["imports"]["Fuels"] - inputs["exports"]["Fuels"]
    bill = 0.5 * inputs["complementary_imports"]["Fuels"] + 0.25 * refined
    loss = inputs["consumption"].sum().sum() - levels(model.C).sum()
    assert loss == pytest.approx(bill, rel=0.15)


@pytest.mark.parametrize("name", BOOKS)
def test_the_recipe_rebuilds_the_workbook(name, request, tmp_path):
    data = tmp_path if name == TINY else request.getfixturevalue("data_folder")
    assert_recipe_rebuilds(bergman_por, name, data, tmp_path)


@pytest.mark.parametrize("name", [SWEDEN, SWEDEN_3])
def test_sweden_has_the_totals_of_eu_klems(name):
    """Value added of 3,094,787 and labour income of 1,700,558 million SEK; taxes on inputs come on top."""
    inputs = book(name)
    income = inputs["labour_income"].sum() + inputs["capital_income"].sum()
    assert 1 < income / 3_094_787 < 1.05
    assert inputs["labour_income"].sum() / income == pytest.approx(1_700_558 / 3_094_787, abs=0.005)
    assert inputs["K_total"] == pytest.approx(10_653_128, rel=0.02)
    assert all(
        inputs.sources[s].startswith("assumption") for s in ("sigma", "sigma_E", "sigma_M", "eps", "eta")
    )


def test_sweden_has_wiods_output_trade_and_crude_oil(data_folder):
    """The file is read here afresh, not through the recipe's reader."""
    path = data_folder / "wiod/SWE_NIOT_nov16.xlsx"
    sheet = pd.read_excel(path, "National IO-tables", skiprows=[1], engine="calamine")
    rows = sheet[sheet["Year"] == 2010].set_index(["Origin", "Code"]).drop(columns=["Year", "Description"])
    inputs, output = book(SWEDEN), rows.loc["Domestic", "GO"]
    rate = inputs["output"].sum() / output.sum()
    assert rate == pytest.approx(7.2, abs=0.02)  # SEK per dollar in 2010
    assert inputs["output"]["Electricity"] == pytest.approx(rate * output["D35"])
    imports = rows.loc["Imports"].sum() + rows.loc[("TOT", "IntTTM")] + rows.loc[("TOT", "EXP_adj")]
    balance = rows.loc["Domestic", "EXP"].sum() - imports.drop(["EXP", "GO"]).sum()
    assert inputs["D"] == pytest.approx(rate * balance)
    crude = inputs["complementary_imports"]
    assert 1 < crude["Fuels"] / (rate * rows.loc[("Imports", "B"), "C19"]) < 1.1
    assert not crude.drop("Fuels").any()
