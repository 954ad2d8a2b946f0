"""The options terminal, es_C and I_cost, and the prices in table indicators."""

import functools

import numpy as np
import pytest

import nessy
from multisector import InputError
from multisector.economies.shipped import shipped
from tests.multisector.economies import made_up
from tests.nessy import economies
from tests.nessy.analyses.control.test_optimise import optimum
from tests.nessy.economies import one_sector

SMOKE = {"kind": "pollution flow", "R0": 50, "E": 0.5, "I0": 10, "C0": 65, "alpha": 0, "beta": 1}
ECONOMIES = ["invented", *(pytest.param(code, marks=pytest.mark.real_tables) for code in ("POL", "DEU"))]


@functools.cache
def short_and_long(name):
    economy = made_up.economy() if name == "invented" else shipped(name)
    return [optimum(nessy.calibrate(economy, horizon=years)) for years in (15, 30)]


@pytest.mark.parametrize(("table", "most"), [("X", 0.01), ("C", 0.025), ("I", 0.06)])
@pytest.mark.parametrize("name", ECONOMIES)
def test_the_first_ten_years_hardly_depend_on_the_horizon(name, table, most, request):
    if (name, table) == ("invented", "I"):
        request.applymarker(pytest.mark.xfail(reason="a known miss: the gap is 6.6%", strict=True))
    short, long = (results[table].iloc[:, 1:11] for results in short_and_long(name))
    assert ((short - long).abs().sum() / long.sum()).max() < most


@pytest.mark.parametrize("name", ECONOMIES)
def test_the_last_year_has_no_spike(name):
    for results in short_and_long(name):
        assert results.status == "ok"
        for table, most in (("C", 0.015), ("I", 0.05)):
            assert abs(results[table].sum().pct_change().diff().iloc[-1]) < most, table


def test_an_economy_at_the_golden_rule_stays_there_to_the_end():
    """The net marginal product, 0.75 * 0.2 - mu, is rho."""
    inputs = one_sector(I0=10, C0=65, terminal="on", I_cost=4)
    np.testing.assert_allclose(optimum(inputs)["I"], 10, rtol=1e-6)
    assert optimum(inputs.changed("terminal=off", "K_end=0"))["I"].iloc[0, -1] < 9


@pytest.mark.parametrize("es", [0.5, 1, 2])
def test_consumption_answers_to_a_price_with_its_elasticity(es):
    """Of the second product 89 is left to consume, and of the first 88."""
    values = {"alpha": 0, "beta": 1, "A": 0, "D": 0.5, "C0": 88, "mu": 0.12, "C_shift": 1}
    values |= {"sigma": [[1, 1.01]], "u": [[1, 1 / 1.01]], "last_year": 2001, "terminal": "on", "es_C": es}
    inputs = one_sector({"sectors": ["Tight", "Slack"]}, **values)
    m = optimum(inputs).model
    tight, slack = (m.dual[m.output_balance["Land", i, 2001]] for i in m.sectors)
    assert np.log(tight / slack) == pytest.approx(np.log(89 / 88) / es, rel=1e-3)


def test_a_price_is_per_tonne_in_its_own_year():
    """A thousand tonnes go with 1.5 million of consumption."""
    inputs = one_sector({"indicators": ["Smoke"]}, **SMOKE, indicator_unit="kt")
    table = optimum(inputs, "Smoke[2001:2002]<=40")["indicators"]
    np.testing.assert_allclose(table["Smoke price"], [np.nan, 1500, 1500, 0, 0], rtol=1e-6)
    np.testing.assert_allclose(table.loc[2001, ["gdp", "employment", "Smoke"]], [60, 1, 40], rtol=1e-6)
    assert optimum(inputs)["indicators"][["Smoke price", "revenue"]].isna().all(axis=None)


@pytest.mark.parametrize("year", [2024, 2026])
def test_a_price_is_the_gift_that_is_worth_a_tonne(year):
    """In a year in between, and in the last, which stands for all later ones."""
    inputs = nessy.calibrate(made_up.economy(), until=2026)
    level = 0.97 * optimum(inputs)["R"].at["CO2", year]
    inputs = inputs.changed(f"R_max[CO2,{year}]={level}", "S_set*=1")  # typed levels keep a gift in its year
    best = optimum(inputs)

    def slope(changes):
        more, less = (optimum(inputs.changed(*changes(step))).summary["objective"] for step in (0.1, -0.1))
        return (more - less) / 0.2

    mix = best["C"][year] / best["C"][year].sum()
    of_a_kilotonne = slope(lambda step: [f"R_max[CO2,{year}]+={step}"])
    emitted = best["load_of"].at[("consumption", "CO2"), year] / best["C"][year].sum()
    of_a_million = slope(lambda step: [f"S_set[{i},{year}]+={-step * share}" for i, share in mix.items()])
    of_a_million += emitted * of_a_kilotonne  # consuming the gift emits, and so takes some of the limit
    price = best["indicators"].at[year, "CO2 price"]
    assert price == pytest.approx(1000 * of_a_kilotonne / of_a_million, rel=1e-4)
    assert best.summary["equivalent_cost"] > 0


def test_the_equivalent_cost_of_a_lasting_cut():
    """From 2001 on, consumption is 0.75 * 80 - 10 in place of 65. The base year has 1 / 21 of the weight."""
    inputs = one_sector({"indicators": ["Smoke"]}, **SMOKE, terminal="on", I_rise=0)
    cost = optimum(inputs, "Smoke<=40").summary["equivalent_cost"]
    assert cost == pytest.approx(100 * (1 - (50 / 65) ** (20 / 21)), rel=1e-6)


def test_the_terminal_condition_owns_up_to_stocks_of_nature():
    results = optimum(economies.nature(last_year=2003, terminal="on", **economies.LOOSE))
    assert any("but not Forest" in note for note in results.notes)


@pytest.mark.parametrize(
    ("values", "message"),
    [({"terminal": "on", "rho": 0}, "rho is 0"), ({"es_C": 1, "g_C": -1}, "need a total above 0")],
)
def test_what_the_options_cannot_use_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        optimum(one_sector(**values))
