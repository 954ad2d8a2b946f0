"""`new BOOK --until YEAR` on a workbook that exists."""

from importlib import import_module

import numpy as np
import pytest

import dimitri
import teb4
from multisector import InputError
from tests.multisector.editing import tiny, tiny_bytes


def test_levels_follow_their_trend_and_the_rest_stays():
    old = tiny().extended(2025)
    changes = [f"ls_star[{year}]={500 * 1.01 ** (year - 2021)}" for year in old.years]
    old = old.changed(*changes, "gamma_U[*,2024]=0.06", "gamma_U[*,2025]=0.07", "q_MN[2025]=0.2")
    new = old.with_scenario("Late", "omega[*,2024:2025]=0.1").extended(2030)
    assert new["ls_star"][2030] == pytest.approx(500 * 1.01**9)
    assert (new["gamma_U"].loc["Industry", 2030], new["q_MN"][2030]) == (0.07, 0.2)
    assert new.sources["ls_star"].endswith("after 2025, the trend of the 3 years before")
    assert new.sources["q_MN"].endswith("assumption: after 2025, as in 2025")
    assert "changes in Late still end in 2025" in str(new.notes[-1])


def test_no_observation_is_invented():
    old = tiny("dimitri").changed("x_observed=100")
    assert old.extended(old.years[-1] + 2)["x_observed"].iloc[:, -2:].isna().all(axis=None)


@pytest.mark.parametrize("name", ["teb4", "dimitri", "nessy"])
def test_the_longer_workbook_solves_and_keeps_its_years_and_scenarios(name, tmp_path):
    package, old = import_module(name), tiny(name)
    book, longer = tmp_path / "book.xlsx", tmp_path / "longer.xlsx"
    book.write_bytes(tiny_bytes(name))
    until = old.years[-1] + 3
    assert (
        import_module(f"{name}.cli").main(["new", str(book), "--until", str(until), "-o", str(longer)]) == 0
    )
    new = package.load(longer)
    assert (new.years[-1], list(new.scenarios)) == (until, list(old.scenarios))
    for symbol in (s for s, p in old.schema.parameters.items() if p.by_year and not p.is_text):
        np.testing.assert_allclose(new.array(symbol)[..., :-3], old.array(symbol), err_msg=symbol)
    assert package.solve(package.build(new)).status == "ok"


def test_a_simulation_keeps_its_first_years():
    old = tiny("dimitri")
    short, long = (dimitri.solve(dimitri.build(x))["x"] for x in (old, old.extended(old.years[-1] + 5)))
    np.testing.assert_allclose(long[short.columns], short)


def test_what_cannot_be_extended_is_refused():
    with pytest.raises(InputError, match="ends in 2023"):
        teb4.load(teb4.example("tiny")).extended(2022)
    for name in ("keller", "bergman_por"):
        with pytest.raises(InputError, match="static model"):
            tiny(name).extended(2050)


def test_a_goal_of_one_s_own_keeps_its_terms():
    old = teb4.load(teb4.example())
    assert old.extended(2022).records == old.records
