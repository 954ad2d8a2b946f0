"""Limits in single years, and the shadow prices in table `indicators`."""

import shlex

import numpy as np
import pytest

import teb4
from multisector import InputError, SolveError
from teb4.api import option_changes
from tests.multisector.economies import made_up
from tests.teb4.oracle import Oracle


def inputs_for(years):
    return teb4.calibrate(made_up.economy(), horizon=years)


def run(inputs, *limits, goal=None):
    results = teb4.solve(teb4.build(inputs.changed(*option_changes(goal, limits))))
    assert results.status == "ok"
    return results


@pytest.fixture(scope="module")
def inputs():
    return inputs_for(8)


@pytest.fixture(scope="module")
def free(inputs):
    return run(inputs)["indicators"]


def test_a_limit_holds_in_its_year_and_is_listed(inputs, free, tmp_path):
    cap = round(0.99 * free.at[2028, "CO2"])
    book = inputs.changed(f"yearly_U[CO2,2028]={cap}").to_excel(tmp_path / "plan.xlsx")
    results = run(inputs, f"co2[2028]<={cap}")
    assert results["z"].at["CO2", 2028] == pytest.approx(cap)
    assert results.summary["C"] == pytest.approx(teb4.run(book).summary["C"])
    assert results["limits"].loc["yearly_ceiling[CO2,2028]", ["year", "value"]].tolist() == [2028, cap]
    assert any("costs 8 times" in str(note) for note in results.notes)
    assert results["main_limits"].index[0] == "yearly_U CO2"
    assert (results["indicators"]["CO2 price"].dropna() != 0).tolist() == [t == 2028 for t in inputs.years]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("CO2[2029:2030]<=9", [9, 9]),
        ("CO2<=path(2027:40,2029:20)", [40, 30, 20, 20]),
        ("CO2[*]<=7", [7] * 8),
    ],
)
def test_spans_and_paths(inputs, text, expected):
    row = inputs.changed(*option_changes(limits=text))["yearly_U"].loc["CO2"]
    assert row.tolist() == [np.inf] * (8 - len(expected)) + expected


@pytest.mark.parametrize("text", ["CO2[2060]<=1", "W[2025]<=1", "CO2<=path(2029:1,2027:2)"])
def test_a_bad_limit_is_named(inputs, text):
    with pytest.raises(InputError) as error:
        run(inputs, text)
    assert f'limit "{text}"' in str(error.value)


@pytest.mark.parametrize("years", [4, 8])
@pytest.mark.parametrize("on_average", [False, True])
def test_the_price_is_the_consumption_that_a_tonne_costs(years, on_average):
    """Money is in millions and CO2 in kt. The finite difference is that of the independent formulation."""
    inputs, step = inputs_for(years), 0.01
    emitted = run(inputs)["z"].loc["CO2"]
    name, cap = ("CO2", emitted.mean()) if on_average else ("CO2[2026]", emitted[2026])
    limits = [f"{name}<={0.995 * cap + more}" for more in (0, step)]
    tight, loose = (years * Oracle(inputs.changed(*option_changes(limits=k))).optimum("C") for k in limits)
    tonnes = 1000 * step * (years if on_average else 1)
    price = run(inputs, limits[0])["indicators"].at[2026, "CO2 price"]
    assert price > 0
    assert price == pytest.approx(1e6 * (loose - tight) / tonnes, rel=1e-3)


def test_there_is_no_price_in_money_for_another_goal(inputs):
    results = run(inputs, goal="L")
    assert results["indicators"][["CO2 price", "revenue"]].isna().all(axis=None)
    assert "only a plan that maximises C" in results.table_entries["indicators"].unit


def test_a_scenario_leaves_the_base_year_alone():
    plain, cleaner = (teb4.run(teb4.example("tiny"), changes=c)["indicators"] for c in ([], ["q_VX*=0.5"]))
    assert plain.iloc[0].dropna().to_dict() == cleaner.iloc[0].dropna().to_dict()
    assert plain["Acid"].iloc[0] > 0


@pytest.mark.parametrize(
    "limits",
    [
        ["CO2[2028]<=100"],
        ["CO2<=path(2025:2000,2030:100)"],
        ["CO2[2025]<=100", "CO2[2029]<=100"],
        ["L[2026]>=900"],
    ],
)
def test_the_remedy_for_a_limit_out_of_reach_gives_a_plan(inputs, limits):
    with pytest.raises(SolveError, match=r"The limit (CO2|L)\[20\d\d\]") as error:
        run(inputs, *limits)
    words = shlex.split(" ".join(error.value.tables["relaxation"].loc[[1], "command"]))
    assert set(words[::2]) == {"--limit"}
    run(inputs, *limits, *words[1::2])


def test_exploring_keeps_limits_in_several_years(tmp_path):
    exploration = teb4.explore(teb4.build(inputs_for(3)))
    emitted = exploration.plan("C")["z"].loc["CO2"]
    caps = {t: round(0.999 * emitted[t], 2) for t in (2024, 2025)}
    for year, cap in caps.items():
        exploration.limit(f"CO2[{year}]<={cap}")
    saved = teb4.run(exploration.save("Caps", tmp_path / "caps.xlsx"), "Caps")
    assert saved.inputs["yearly_U"].loc["CO2", list(caps)].to_dict() == caps
    assert exploration.plan("C").summary["C"] == pytest.approx(saved.summary["C"])
    assert all(saved["z"].at["CO2", year] <= cap + 1e-6 for year, cap in caps.items())
