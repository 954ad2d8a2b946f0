"""The reference path that follows from an outlook."""

from dataclasses import replace

import numpy as np
import pytest

from multisector import InputError
from multisector.accounts.baseline import baseline
from multisector.accounts.economy import Economy
from multisector.accounts.outlook import RATES
from multisector.results.indicators import per_tonne
from tests.multisector.economies.made_up import economy, table


def with_outlook(dates=("2023",), **rates):
    found = {
        symbol: (value, "assumption: a test") for symbol, value in (dict.fromkeys(RATES, 0) | rates).items()
    }
    return economy().revised(found, dates=dates)


def with_farms(**uses):
    """The plain outlook, with other final uses of farm products. They add up to 450."""
    final = table().final_uses.copy()
    final.loc["Farms", list(uses)] = list(uses.values())
    return Economy.create(replace(table(), final_uses=final), {})


def trade_balance(base, path, year):
    imports = (base.imported_inputs / base.output * path.output[year]).sum()
    for use in base.final_uses.columns.drop("exports"):
        imports += base.imported_final_uses[use] @ path.final_uses[use][year]
    return base.final_uses["exports"] @ path.final_uses["exports"][year] - imports


def test_blank_exports_keep_the_trade_balance_whatever_else_is_typed():
    drift = [-0.02, -0.01, -0.03, 0, 0, 0.01]
    path = baseline(with_outlook(productivity_growth=-0.01, export_growth=np.nan, demand_drift=drift), 2042)
    assert trade_balance(table(), path, 2042) == pytest.approx(0.99**20 * trade_balance(table(), path, 2022))


def test_a_typed_rate_of_exports_passes_into_a_blank_one():
    path = baseline(
        with_outlook(("2023", "2025"), productivity_growth=0.02, export_growth=[0.04, np.nan]), 2026
    )
    assert path.index.loc["exports", 2026] == pytest.approx(1.04 * 1.03 * 1.02 * 1.02)


@pytest.mark.parametrize(("stocks", "usual"), [(-100, 0), (120, 20)])
def test_a_one_off_stock_change_fades(stocks, usual):
    path = baseline(with_farms(stocks=stocks, households=260 - stocks), 2032)
    expected = usual * path.index.loc["home_demand", 2032] + (stocks - usual) / 4
    assert stocks * path.final_uses["stocks"].loc["Farms", 2032] == pytest.approx(expected)


def test_an_economy_without_exports_grows_at_home():
    final = table().final_uses
    final = final.assign(households=final["households"] + final["exports"], exports=0.0)
    path = baseline(Economy.create(replace(table(), final_uses=final), {}), 2032)
    assert path.index.loc[["exports", "home_demand"], 2032].tolist() == pytest.approx([1.015**10] * 2)


def test_a_negative_output_is_refused():
    odd = with_farms(investment=-2000, exports=2190).revised({"export_growth": (-0.05, "assumption: a test")})
    with pytest.raises(InputError, match='"Farms" would be negative'):
        baseline(odd, 2050)


def test_a_percentage_typed_as_a_share_is_doubted():
    assert "If you mean -0.2%, type -0.002." in str(*with_outlook(labour_growth=-0.2).notes)


def test_in_balanced_growth_everything_grows_alike():
    path = baseline(with_outlook(labour_growth=0.01, productivity_growth=0.02, export_growth=0.0302), 2032)
    assert np.allclose(path.output[2032], 1.0302**10 * economy()["output"])
    assert np.allclose(path.employment[2032], 1.01**10 * economy()["employment"])


def test_gdp_and_employment_hold_whatever_exports_and_the_drift_do():
    drift = [-0.02, -0.01, 0, 0, 0, 0.01]
    path = baseline(with_outlook(productivity_growth=0.02, export_growth=0.03, demand_drift=drift), 2042)
    base = table()
    earned = 1 - (base.flows.sum() + base.imported_inputs) / base.output
    assert earned @ path.output[2042] == pytest.approx(1.02**20 * (earned @ base.output))
    assert path.employment[2042].sum() == pytest.approx(150)
    spent = path.final_uses["households"][2042]
    assert spent["Farms"] / spent["Services"] == pytest.approx((0.98 / 1.01) ** 20)


def test_rates_move_in_a_straight_line_between_their_years_and_then_stay():
    path = baseline(with_outlook(("2025", "2023"), labour_growth=[0.03, 0.01]), 2026)
    assert path.index.loc["labour", 2026] == pytest.approx(1.01 * 1.02 * 1.03 * 1.03)


def test_emission_from_processes_follows_no_trend():
    factor = baseline(with_outlook(energy_trend=-0.1, emission_trend=-0.2), 2023).emission_factor("CO2")[2023]
    assert factor[["Power", "Factories"]].tolist() == pytest.approx([0.72, 0.3 + 0.7 * 0.72])


@pytest.mark.parametrize(
    ("rates", "until", "message"),
    [({}, 2022, "from 2023 to"), ({"export_growth": 0.2}, 2050, "Lower export_growth")],
)
def test_what_cannot_be_is_refused(rates, until, message):
    with pytest.raises(InputError, match=message):
        baseline(with_outlook(**rates), until)


@pytest.mark.parametrize(
    ("money", "unit", "expected"),
    [
        ("million EUR", "kt", (1000, "EUR per tonne")),
        ("billion PLN", "million kg", (1e6, "PLN per tonne")),
        ("thousand USD", "tonnes", (1000, "USD per tonne")),
        ("million EUR", "million mol H+", (1, "million EUR per million mol H+")),
    ],
)
def test_a_price_is_per_tonne_where_the_units_allow(money, unit, expected):
    scale, name = per_tonne(money, unit)
    assert (pytest.approx(scale), name) == expected
