"""The shipped workbooks: the tiny one against a pencil, the Russian one against its table and the paper."""

from functools import cache

import numpy as np
import pytest

import nessy
from tests.shipped import assert_recipe_rebuilds
from workbooks.recipes.sources import wiod

SCENARIOS = ("0 Inertia", "1 Stabilisation", "2 Technology")


@cache
def book(name):
    return nessy.load(nessy.example(name))


@cache
def solved(name, scenario=None):
    return nessy.solve(nessy.build(book(name).scenario(scenario))).model


def at(variable, year):
    return np.array([element.value for index, element in variable.items() if index[-1] == year])


def consumption(scenario, year):
    return at(solved("nessy_russia", SCENARIOS[scenario]).C, year).sum()


def disturbance(scenario, year):
    """How far each indicator is from its undisturbed state at the start of a year."""
    return abs(
        at(solved("nessy_russia", SCENARIOS[scenario]).R, year) - book("nessy_russia").array("Rbar")[0]
    )


def test_the_tiny_recipe_rebuilds_its_workbook(tmp_path):
    assert_recipe_rebuilds(nessy, "nessy_tiny", tmp_path, tmp_path)


def test_the_russian_recipe_rebuilds_its_workbook(data_folder, tmp_path):
    assert_recipe_rebuilds(nessy, "nessy_russia", data_folder, tmp_path)


def test_three_tiny_years_against_a_pencil():
    """In the order North's goods and services, then South's. The river keeps 70% in North, 80% in South.

    2020  Goods in North: 200 - 50 of inputs - 30 invested - 25 to South = 95. South treats 2 tonnes.
          River: 0.7*20 + 10 = 24, and 0.8*10 + 5 + 2 from North - 2 = 13.
    2021  Assets have not grown, but North invests 33. River: 0.7*24 + 10, and 0.8*13 + 5 + 2.4 - 2.
    2022  North's assets are 1% up, its output 0.5%. Goods: 201 - 50.25 - 36.3 - 25. It uses 100.5/0.8 =
          125.625 of services, 40.2 as inputs; 25.125 come from South, which keeps 100 - 30 - 2 - 25.125.
          River: 0.7*26.8 + 10.05, and 0.8*15.8 + 5 + 2.68 - 2.
    """
    m = solved("nessy_tiny")
    pencil = {
        2020: ([200, 100, 100, 100], [95, 85, 73, 43], [24, 13]),
        2021: ([200, 100, 100, 100], [92, 85, 73, 43], [26.8, 15.8]),
        2022: ([201, 100.5, 100, 100], [89.45, 85.425, 73, 42.875], [28.81, 18.32]),
    }
    for year, (X, C, R) in pencil.items():
        assert [*at(m.X, year), *at(m.C, year), *at(m.R, year + 1)] == pytest.approx([*X, *C, *R]), year


def test_treatment_upstream_reaches_the_south_two_years_after_it_works():
    """The plant of 2021 removes 1 tonne in 2022, so 0.1 less flows down in 2023."""
    base, treated = solved("nessy_tiny"), solved("nessy_tiny", "Treatment upstream")
    assert at(base.R, 2023) - at(treated.R, 2023) == pytest.approx([1, 0])
    assert (at(base.R, 2024) - at(treated.R, 2024))[1] == pytest.approx(0.1)
    assert at(base.C, 2022) - at(treated.C, 2022) == pytest.approx([10, 1, 0, 0])


def test_russias_first_year_is_its_table(data_folder):
    table, m = wiod.national_table(data_folder, "RUS", 2010, "RUB"), solved("nessy_russia", SCENARIOS[0])
    final = (table.final_uses + table.imported_final_uses).sum() / 1000
    assert at(m.X, 2010).sum() == pytest.approx(table.output.sum() / 1000)
    assert m.X["Russia", "Fuel", 2010].value == pytest.approx(table.output[["B", "C19"]].sum() / 1000)
    assert at(m.C, 2010).sum() == pytest.approx(final["households"] + final["government"])
    assert at(m.I, 2010).sum() == pytest.approx(final["investment"])


def test_russias_nature_is_marked_as_assumed():
    inputs = book("nessy_russia")
    for symbol in ("R0", "Rbar", "Q", "E", "EI", "EC", "EN", "omega", "sigma_z", "Az", "Dz", "fall_E"):
        assert inputs.sources[symbol].startswith("assumption:"), symbol


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_russia_keeps_its_labour_force_and_consumes_some_of_everything(scenario):
    m = solved("nessy_russia", scenario)
    for year in m.years:
        assert at(m.L, year).sum() == pytest.approx(at(m.L, 2010).sum())
        assert at(m.C, year).min() > 0


def test_without_restoration_every_indicator_worsens_every_year():
    assert (np.diff([disturbance(0, year) for year in range(2010, 2032)], axis=0) > 0).all()


def test_restoration_helps_mainly_while_it_lasts():
    early, late = ((disturbance(1, t + 1) - disturbance(1, t)) for t in (2015, 2030))
    assert (early < disturbance(0, 2016) - disturbance(0, 2015)).all()
    assert (early[:2] < 0).all()
    assert (late > 0).all()


def test_nature_and_welfare_rank_as_in_the_paper():
    for year in range(2013, 2032):
        assert (disturbance(2, year) < disturbance(1, year)).all(), year
        assert (disturbance(1, year) < disturbance(0, year)).all(), year
    inertia, stabilisation, technology = (solved("nessy_russia", name).welfare() for name in SCENARIOS)
    assert inertia < stabilisation < technology


def test_consumption_dips_and_only_technology_soon_makes_up_for_it():
    for scenario in (1, 2):
        assert consumption(scenario, 2011) < consumption(scenario, 2010)
        assert all(consumption(scenario, year) < consumption(0, year) for year in range(2011, 2016))
    assert all(consumption(2, year) > consumption(0, year) for year in range(2016, 2031))
    assert all(consumption(1, year) < consumption(0, year) for year in range(2016, 2026))


def test_unlike_in_the_paper_technology_does_not_stabilise_nature_for_good():
    assert (disturbance(2, 2031) > disturbance(2, 2030)).all()
