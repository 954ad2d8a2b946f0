"""The submodels solved alone, against a pencil."""

import pytest
from pytest import approx

import bergman_por
from multisector import SolveError
from tests.bergman_por.pencil import pencil


def test_alone_the_cheap_plant_runs_first_and_earns_the_difference():
    results = bergman_por.submodel(pencil())
    assert list(results["activities"]["Y"]) == approx([6, 4])
    assert list(results["capacities"]["rent"]) == approx([3, 0])
    assert results["commodities"].loc["Energy", "price"] == approx(4)
    assert dict(results.summary) == approx({"cost": 22, "rents": 18})
    assert results["submodels"].loc["Power", "marginal cost"] == approx(1)


def test_alone_at_other_prices_demand_and_capacity():
    inputs = pencil().changed("S[River]=5", "input_factor[Hydro]=2")
    results = bergman_por.submodel(inputs, demand=1.2, prices={"rest": 2})
    assert list(results["activities"]["Y"]) == approx([5, 7])
    assert dict(results.summary) == approx({"cost": 5 * 2 + 7 * 6, "rents": 5 * 4})
    assert results["submodels"].loc["Power", "marginal cost"] == approx(0.6 + 0.12 * 2 + 0.3 + 0.18)


def test_alone_says_what_it_ignores():
    assert "not affected by PM" in bergman_por.submodel(pencil().changed("PM=2")).notes[0]


def test_an_infeasible_submodel_names_commodity_and_capacities():
    with pytest.raises(SolveError, match=r"at most 70% .* short of Energy.*used up: River, Boilers"):
        bergman_por.submodel(pencil(), demand=2)
