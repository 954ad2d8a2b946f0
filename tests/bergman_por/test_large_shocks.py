"""After a very large shock the laws hold, volumes still mean something, or the run says that it failed."""

import numpy as np
import pyomo.core as pyo
import pytest

import bergman_por
from bergman_por.results.checks import residuals
from bergman_por.results.prices import prices
from bergman_por.results.summary import Convergence, equilibrium_results
from bergman_por.results.tables import base_tables
from multisector import SolveError
from tests.bergman_por.corners import quantities, solved
from tests.bergman_por.economies import economy


def solve(inputs, *changes, form="optimisation"):
    return bergman_por.solve(bergman_por.build(inputs.changed(*changes), form=form))


def test_a_row_that_starts_far_from_its_usual_size_still_holds():
    inputs = bergman_por.load(bergman_por.example())
    inputs = inputs.changed("PE[Fuels]*=3", "PM[Fuels]*=3", "Pbar*=3", "eps=-50")
    square, programme = solved(inputs), solved(inputs, "optimisation")
    demand = square.Z0["Fuels"].value * (square.P["Fuels"].value / 3) ** -50
    assert square.Z["Fuels"].value == pytest.approx(demand, rel=1e-6)
    np.testing.assert_allclose(quantities(square), quantities(programme), rtol=1e-6, atol=1e-2)


@pytest.mark.parametrize("seed", range(2))
def test_laws_hold_after_a_large_shock(seed):
    """The forms agree, and quantities stay put when all that is in foreign currency doubles."""
    random = np.random.default_rng(seed)
    shock = [f"{s}[S{random.integers(3)}]*={3 ** random.uniform(-1, 1):.2f}" for s in ("PE", "PM", "Z0")]
    shock += [f"Pbar*={3 ** random.uniform(-1, 1):.2f}", ("eps=-50", "sigma_M=20")[seed]]
    inputs = economy(seed=seed).changed(*shock)
    doubled = inputs.changed("PE*=2", "PM*=2", "Pbar*=2", "D*=2")
    try:
        programme = solved(inputs, "optimisation")
    except SolveError:
        with pytest.raises(SolveError):
            solved(doubled)
        return
    square = solved(doubled)
    for model in (programme, square):
        results = equilibrium_results(
            model, Convergence("", 1, 0), base_tables(model), lambda: (0, []), lambda end: [end, end]
        )
        assert results.status == "ok"
    np.testing.assert_allclose(quantities(square), quantities(programme), rtol=1e-6, atol=1e-3)
    assert square.W.value == pytest.approx(2 * prices(programme).W, rel=1e-6)
    assert abs(pyo.value(square.budget_gap / square.income)) < 1e-7


def test_exports_that_have_ceased_are_checked_by_their_price():
    results = solve(economy(), "eps[S1]=-200", "PE[S1]=0.6", form="equations")
    assert results.status == "ok" and results["trade"].at["S1", "Z"] < 1e-6
    results["trade"].loc["S1", "Z"] = 0
    assert residuals(results.model, results.tables)["optimality"][0] < 1e-6
    results.model.PE["S1"] = 2
    assert residuals(results.model, results.tables)["optimality"][0] > 0.1


def test_fishers_index_in_the_tiny_economy_by_pencil():
    results = bergman_por.run(bergman_por.example("tiny"), "Growth")
    C = 100 * 1.21**0.75 * 1.1**0.25
    laspeyres = (C + 30.25 - 27.5) / 100
    paasche = 110 / (100 * 110 / C + 25 / 1.1 - 25)
    assert results.summary["GDP_chained"] == pytest.approx(100 * (laspeyres * paasche) ** 0.5)
    assert results.notes == []


def test_world_prices_leave_the_chained_volume_of_gdp_where_it_was():
    """With given factors and one rate of depreciation, each small shift between sectors adds nothing."""
    results = solve(economy(delta=0.05), "PE[S0]*=3", "eps=-50")
    assert abs(results.summary["GDP_change"]) > 20
    assert abs(results.summary["GDP_chained_change"]) < 0.5
    (note,) = results.notes
    assert "no longer measure the volume of GDP" in note


def test_a_chain_that_cannot_follow_the_users_model_says_so():
    model = bergman_por.build(economy().changed("PE[S0]*=3", "eps=-50"))
    model.X["S1"].fix()
    assert any("could not be traced" in note for note in bergman_por.solve(model).notes)
