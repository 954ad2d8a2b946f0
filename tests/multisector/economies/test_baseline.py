"""The reference path that follows from an outlook."""

import numpy as np
import pytest

from multisector import InputError
from multisector.accounts.baseline import baseline
from multisector.accounts.outlook import RATES
from multisector.results.indicators import per_tonne
from tests.multisector.economies.made_up import economy


def with_outlook(dates=("2023",), **rates):
    found = {
        symbol: (value, "assumption: a test") for symbol, value in (dict.fromkeys(RATES, 0) | rates).items()
    }
    return economy().revised(found, dates=dates)


def test_in_balanced_growth_everything_grows_alike():
    path = baseline(with_outlook(labour_growth=0.01, productivity_growth=0.02, export_growth=0.0302), 2032)
    assert np.allclose(path.output[2032], 1.0302**10 * economy()["output"])
    assert np.allclose(path.employment[2032], 1.01**10 * economy()["employment"])


def test_gdp_and_employment_hold_whatever_exports_and_the_drift_do():
    drift = [-0.02, -0.01, 0, 0, 0, 0.01]
    path = baseline(with_outlook(productivity_growth=0.02, export_growth=0.03, demand_drift=drift), 2042)
    table = economy().table
    earned = 1 - (table.flows.sum() + table.imported_inputs) / table.output
    assert earned @ path.output[2042] == pytest.approx(1.02**20 * (earned @ table.output))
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
