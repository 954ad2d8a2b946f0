"""The tables, checks and warnings of a simulation, against a pencil."""

import numpy as np
import pandas as pd
import pyomo.core as pyo
import pytest

import dimitri
from dimitri.results.checks import residuals
from multisector import SolveError
from multisector.modelling.stability import Onset, first_explosion, first_negative, first_oscillation
from tests.dimitri.economies import one_sector, random_economy


def simulated(inputs):
    return dimitri.solve(dimitri.build(inputs))


def warnings_of(results):
    return [note for note in results.notes if note.startswith("The run")]


@pytest.fixture(scope="module")
def tiny():
    return dimitri.run(dimitri.example("tiny"))


@pytest.fixture(scope="module")
def varied():
    return simulated(random_economy(1, choice="least cost", levy=0.05))


# In 2021 each sector replaces a quarter of its capacity, and Industry makes (136 + 40) / 0.8. In 2022 a
# quarter of its capacity is new, and it can pay for 0.6 * 0.205 * 220 / 0.4 of the 87.952 that it wants.
@pytest.mark.parametrize(
    ("table", "year", "expected"),
    [
        ("x", 2020, [200, 100]),
        ("x", 2021, [220, 110]),
        ("x", 2022, [247.801, 118.975125]),
        ("z", 2022, [62.2408, 0]),
        ("investment", 2022, [0.4 * 67.65, 0.8 * 43.976]),
        ("c", 2023, [217.65, 118.976]),
        ("utilisation", 2021, [1.1, 1.1]),
        ("share", 2022, [0.75, 0.25, 1]),
        ("value_added", 2021, [132, 110]),
        ("surplus", 2021, [44, 33]),
        ("employment", 2021, [2200, 2200]),
        ("energy", 2020, [4000, 400]),
        ("energy", 2022, [17.5 * 247.801, 4 * 118.975125]),
        ("emissions", 2021, [220, 22]),
        ("p", 2021, [1, 1]),
    ],
)
def test_tables_match_a_pencil(tiny, table, year, expected):
    assert tiny[table][year].tolist() == pytest.approx(expected, rel=1e-12)


def test_embodied_energy_is_demand_times_its_multiplier(tiny):
    industry = (20 + 0.1 * 4) / 0.8
    expected = {"Consumption": 136 * industry + 88 * 4, "investment (z)": 40 * industry}
    assert tiny["embodied"].loc["Energy", 2021].to_dict() == pytest.approx(expected)


def test_the_limit_that_bound_is_named(tiny):
    assert tiny["limits"][[2021, 2022]].to_numpy().tolist() == [["plan", "resources"], ["plan", "plan"]]
    assert simulated(one_sector(c0=400))["limits"].iloc[0, 0] == "zero"  # (100 - 400 + 200) / 2 is negative


def test_output_above_capacity_is_reported_only_where_it_is(tiny):
    assert tiny["over_capacity"]["first year"].tolist() == [2021, 2021]
    at_rest = simulated(one_sector())
    assert at_rest["over_capacity"].empty
    assert at_rest.notes == []


def test_imported_capital_goods_count_for_the_investor_only():
    results = simulated(one_sector(B_M=0.2))
    assert [results[name].iloc[0, 0] for name in ("z", "investment", "imported_investment")] == [10, 15, 5]


@pytest.mark.parametrize("setting", [{}, {"structure": "fixed"}, {"efficiency": "fixed"}, {"rho": 0}])
def test_checks_pass(setting):
    results = simulated(random_economy(2, choice="least cost", levy=0.05, **setting))
    assert len(results.checks) == 11
    assert (results.checks < 1e-12).all()


@pytest.mark.parametrize(
    ("table", "check"),
    [
        ("x", "output"),
        ("v", "rows"),
        ("energy", "rows"),
        ("z", "investment"),
        ("investment", "investment"),
        ("c", "capacity"),
        ("share", "technology"),
        ("p", "prices"),
        ("value_added", "value_added"),
        ("embodied", "embodied"),
    ],
)
@pytest.mark.parametrize("error", [1.01, np.nan])
def test_a_wrong_table_fails_its_check(varied, table, check, error):
    wrong = varied[table].copy()
    wrong[2005] *= error
    assert not residuals(varied.model, varied.tables | {table: wrong})[check][0] < 1e-6


def test_results_follow_a_changed_model():
    m = dimitri.build(one_sector())
    m.V["CO2", "Old"] = 3
    m.output_balance["Goods", 2001].deactivate()
    m.more = pyo.Constraint(expr=m.x["Goods", 2001] == 110)
    results = dimitri.solve(m)
    assert results["embodied"].loc["CO2", 2001].tolist() == pytest.approx([70 * 3.75, 10 * 3.75, 8 * 3.75])
    assert (results.checks < 1e-12).all()
    assert any("output_balance" in note for note in results.notes)


def test_negative_output_is_named():
    (note,) = warnings_of(simulated(one_sector(years=2, y=[[[70, -30]]])))
    assert "negative output, first for Goods in 2002 (-25)" in note


def test_a_violent_accelerator_explodes():
    results = simulated(one_sector(years=8, y=77, B=2.8, dep=10, x0=100, V=[[0.1, 0.1], [2, 1]]))
    # Demand and the first year's investment of 2.8 * 10 explain (77 + 28) / 0.8.
    year = (results["x"].loc["Goods"] > 5 * 131.25).idxmax()
    assert year > 2001
    assert f"explodes, first in Goods in {year}" in warnings_of(results)[0]


def test_a_run_that_overflows_names_where_it_began():
    """Output is 131.25 in 2001. A plan of 1.125^3 times that makes it 283 in 2002, short of 5 times."""
    with pytest.raises(SolveError, match="explodes, first in Goods in 2003"):
        simulated(one_sector(years=30, y=77, B=2.8, dep=10, V=[[0.1, 0.1], [2, 1]]))


def test_a_lasting_cycle_under_constant_demand_oscillates():
    (note,) = warnings_of(simulated(one_sector(years=40, y=77, B=0.8, alpha=2)))
    assert "oscillates, first in Goods" in note


def test_recessions_and_long_growth_give_no_warning():
    double_dip = [70, 72, 60, 58, 68, 72, 60, 62, 70, 74]
    assert warnings_of(simulated(one_sector(years=10, y=[[double_dip]]))) == []
    assert warnings_of(simulated(one_sector(years=60, g=0.05, y=[[70 * 1.05 ** np.arange(60)]]))) == []


def test_dutch_history_gives_no_warning():
    observed = dimitri.load(dimitri.example())["x_observed"].dropna(how="all")
    flat = observed * 0 + observed.iloc[:, :1].to_numpy()
    assert (first_oscillation(observed, flat), first_explosion(observed, flat)) == (None, None)


def test_the_first_sector_and_year_are_found():
    def paths(*rows):
        return pd.DataFrame(rows, ["a", "b"], range(2000, 2008), dtype=float)

    flat, zigzag = paths([10] * 8, [10] * 8), paths([10] * 8, [10, 10.5, 12, 9, 12, 9, 12, 9])
    assert first_oscillation(zigzag, flat) == Onset("b", 2002)
    assert first_oscillation(zigzag, zigzag) is None
    assert first_oscillation(zigzag.iloc[:, :-1], flat.iloc[:, :-1]) is None
    assert first_negative(paths([1] * 7 + [-5], [1, -1e-12, 1, -1, 1, 1, 1, 1])) == Onset("b", 2003)
    assert first_explosion(paths([10] * 5 + [51] * 3, [10] * 4 + [49] + [60] * 3), flat) == Onset("b", 2005)


@pytest.mark.parametrize("choice", ["prescribed", "least cost"])
def test_no_equation_that_a_user_replaces_fails_the_run(choice):
    """Each in turn gives way to a fixed value. Shares move between two technologies, so they still add up."""
    m = dimitri.build(one_sector(3, choice=choice, status=["installed", "prescribed"], A=[[0.2, 0.1]]))
    for equation in list(m.component_objects(pyo.Constraint)):
        dimitri.solve(m)
        rows = [row for index, row in equation.items() if index[-1] == 2002]
        variables = [row.expr.args[0] for row in rows]
        shares = variables[0].parent_component().name in ("share", "chosen")
        for row, variable in zip(rows, variables, strict=True):
            row.deactivate()
            variable.fix(0.5 if shares else 1.1 * variable.value + 0.01)
        results = dimitri.solve(m)
        assert results.status == "ok", (equation.name, results.diagnosis())
        if equation.name in ("new_capacity", "least_cost_choice", "value_added", "technology_output"):
            assert dimitri.decompose(m).status == "ok", equation.name
        equation.activate()
        for variable in variables:
            variable.unfix()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        # Price = 1 + 2 levy / (1 - 0.2 - 0.4 / 4), without interest.
        ({"levy": [[0, -0.7]], "rho": 0}, "The price of Goods is -1 in 2002"),
        ({"levy": [[0, 0.7]], "rho": 0}, "The price of Goods is 3 times the base year's in 2002"),
        ({"y": [[[80, 1, 80, 80, 80]]], "B": 0, "years": 5}, "Capacity explodes, first in Goods in 2005"),
        (
            {"V": [[0.9, 0.9], [2, 1]], "role": ["imports", "emission"]},
            "negative value added, first for Goods",
        ),
        ({"V": [[0.5, 0.6], [-2, 1]]}, "negative totals, first for CO2 in 2000 (-200)"),
        (
            {"levy": 0.1, "choice": "least cost", "first_year": [np.nan, 2050]},
            "no sector has a second technology",
        ),
    ],
)
def test_doubtful_figures_have_a_note(values, words):
    assert any(words in note for note in simulated(one_sector(**{"years": 2} | values)).notes)
    assert not simulated(one_sector(2)).notes
