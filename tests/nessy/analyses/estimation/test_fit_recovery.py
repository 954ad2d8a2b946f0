"""Known parameters come back from series that the model simulated."""

import numpy as np
import pyomo.core as pyo
import pytest

import nessy
from multisector import InputError
from nessy.inputs.symbols import CAPITAL, FORMS
from tests.nessy.economies import BASE, SECTORS, air, basic, linked, nature
from tests.nessy.observed import observing

YEARS = range(BASE, BASE + 12)
SPAN = {"observed_from": YEARS[0], "observed_to": YEARS[-1]}
RESTORERS = ("Planting", "Sewage works")


def swings(seed, *shape):
    return np.random.default_rng(seed).uniform(-0.15, 0.2, (*shape, len(YEARS)))


def simulate(economy, **values):
    """An economy whose investment and labour move enough to tell their effects apart."""
    values = {"last_year": YEARS[-1], "g_I": swings(1, 1), "g_L": swings(2, 1, 3), **values}
    inputs = economy(**values)
    return inputs, nessy.solve(nessy.build(inputs)).model


def paths(variable, labels, district="Region"):
    return [[pyo.value(variable[district, label, t]) for t in YEARS] for label in labels]


def sector_series(m, district="Region"):
    observed = {f"{v}_observed": paths(m.component(v), SECTORS, district) for v in "XKIL"}
    return {**SPAN, "series_kind": "sector", "series_of": list(SECTORS), **observed}


def assert_recovered(results, truth, symbols):
    for symbol in symbols:
        assert results.estimated.array(symbol) == pytest.approx(truth.array(symbol), rel=1e-5), symbol
    assert not results.notes


@pytest.mark.parametrize(("form", "capital"), list(zip(FORMS, CAPITAL * 2, strict=False)))
def test_the_sectors(form, capital):
    truth, m = simulate(basic, form=form, capital=capital, es=[[0.4, 0.8, 1.7]])
    wrong = {"mu": 0.1, "eta": 0.8, "alpha": 0.5, "beta": 0.5, "gamma": 0, "es": 0.5, "form": "linear"}
    results = nessy.fit(observing(truth, SECTORS, sector_series(m) | wrong | {"series_form": form}))
    more = {"CES": ["alpha", "beta", "es"], "fixed proportions": []}.get(form, ["alpha", "beta"])
    assert_recovered(results, truth, ["mu", "eta", "gamma", "sigma", *more])
    assert (results.estimated.array("form") == form).all()


@pytest.mark.parametrize("form", FORMS)
def test_restoration(form):
    known = {
        "alpha_z": [[0.7, 0.4]],
        "beta_z": [[0.3, 0.6]],
        "gamma_z": 0.01,
        "es_z": 0.6,
        "l_z": [[0.1, 0.25]],
    }
    labour = swings(3, 1, 2) + np.where(np.arange(len(YEARS)) < 6, 0.25, -0.2)
    truth, m = simulate(nature, form_z=form, g_Lz=labour, g_Iz=swings(4, 1, 2), **known)
    values = {**SPAN, "series_kind": "restoration", "series_of": list(RESTORERS)}
    for symbol, variable in zip("XKIL", (m.z, m.Kz, m.Iz, m.Lz), strict=True):
        values[f"{symbol}_observed"] = paths(variable, RESTORERS)
    symbols = {"CES": ["alpha_z", "beta_z", "es_z"], "fixed proportions": ["l_z"]}.get(
        form, ["alpha_z", "beta_z"]
    )
    symbols += ["mu_z", "eta_z", "sigma_z", "gamma_z"]
    wrong = {symbol: 0.9 * truth.array(symbol) for symbol in symbols}
    assert_recovered(nessy.fit(observing(truth, RESTORERS, values | wrong)), truth, symbols)


def test_restoration_without_labour():
    truth, m = simulate(nature, g_Iz=swings(4, 1, 2))
    values = {**SPAN, "series_kind": "restoration", "series_of": list(RESTORERS), "sigma_z": 0.25}
    values |= {f"{v}_observed": paths(x, RESTORERS) for v, x in zip("XKI", (m.z, m.Kz, m.Iz), strict=True)}
    assert_recovered(nessy.fit(observing(truth, RESTORERS, values)), truth, ["sigma_z", "alpha_z", "beta_z"])


def test_the_emission_curves_of_industry_and_households():
    """SO2 comes from one group and NOx from one fuel, so that the model's totals are the series."""
    a1, g1 = [[[1.0, 0], [0, 0]]], [[[0, 0, 0], [0, 0.3, 0]]]
    truth, m = simulate(air, a1=a1, g1=g1, r_im=0, r_ex=0, q=[[0.08, 0.01]])
    blank = [np.nan] * len(YEARS)
    values = {
        **SPAN,
        "series_kind": ["air cleaning", "households"],
        "series_of": ["Heavy", "Industry"],
        "curve_series": ["Plants", "Petrol"],
        "curve_pollutant": ["SO2", "NOx"],
        "X_observed": paths(m.X, ["Industry"]) + paths(m.C, ["Industry"]),
        "K_observed": [*paths(m.Ka, ["Heavy"]), blank],
        "I_observed": [*paths(m.Ia, ["Heavy"]), blank],
        "emission_observed": paths(m.R, ["SO2", "NOx"]),
    }
    symbols = ["mu_a", "eta_a", "a1", "a2", "a3", "g1", "g2", "g3"]
    for symbol in symbols:
        values[symbol] = truth.array(symbol).copy()
        values[symbol][(0, 1, 1) if symbol[0] == "g" else (0,) * values[symbol].ndim] *= 1.5
    results = nessy.fit(observing(truth, ["Plants", "Petrol"], values, curves=["Sulphur", "Exhaust"]))
    assert_recovered(results, truth, symbols)


def test_estimates_go_to_their_own_district():
    truth, m = simulate(linked, g_I=swings(1, 2), g_L=swings(2, 2, 3))
    values = sector_series(m, "South") | {"mu": 0.1}
    with pytest.raises(InputError, match="no district"):
        nessy.fit(observing(truth, SECTORS, values))
    results = nessy.fit(observing(truth, SECTORS, values | {"series_district": "south"}))
    assert results.estimated.array("mu") == pytest.approx(np.array([[0.1] * 3, [0.05, 0.06, 0.04]]))


def test_steady_growth_identifies_nothing_and_changes_nothing():
    growth = 1.03 ** np.arange(len(YEARS))
    values = {**SPAN, "series_kind": "sector", "series_of": "Industry", "L_observed": [50 + 0 * growth]}
    values |= {"X_observed": [400 * growth], "K_observed": [600 * growth], "I_observed": [50 * growth]}
    inputs = observing(basic(), ["Steady"], values)
    results = nessy.fit(inputs)
    table = results["estimates"].loc["Steady"].loc[["mu", "eta", "alpha", "beta", "gamma"]]
    assert (table["status"] == "not identified").all()
    assert table["standard error"].isna().all()
    assert sum("other values fit as well" in note for note in results.notes) == 2
    assert all((results.estimated.array(s) == inputs.array(s)).all() for s in table.index)


def test_standard_errors_of_a_curve_follow_from_its_derivatives():
    K = np.geomspace(2e3, 6e4, len(YEARS))
    E = 5e6 / (K**1.5 + 4e5) * np.exp(np.random.default_rng(5).normal(0, 0.02, len(K)))
    values = {**SPAN, "series_kind": "air cleaning", "curve_series": "Plants", "X_observed": 1}
    values |= {"K_observed": [K], "emission_observed": [E]}
    table = nessy.fit(observing(basic(), ["Plants"], values, curves=["SO2"]))["estimates"]
    a1, a2, a3 = table["estimate"]
    J = np.column_stack([np.ones_like(K), -(K**a2) * np.log(K) / (K**a2 + a3), -a3 / (K**a2 + a3)])
    errors = np.log(E * (K**a2 + a3) / a1)
    assert J.T @ errors == pytest.approx(0, abs=1e-7)
    expected = np.sqrt(errors @ errors / (len(K) - 3) * np.linalg.inv(J.T @ J).diagonal()) * [a1, 1, a3]
    assert table["standard error"].to_numpy() == pytest.approx(expected, rel=1e-5)
