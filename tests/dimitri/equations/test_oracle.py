"""The Pyomo model against the paper in NumPy, and against its own constraints."""

import numpy as np
import pyomo.core as pyo
import pytest

import dimitri
from dimitri.solving.solve import simulate
from multisector.modelling import array
from tests.dimitri import oracle
from tests.dimitri.economies import random_economy, solved

LEVIES = {"choice": "least cost", "levy": np.outer([0, 0.01, 0.04], np.linspace(0, 1.5, 8))}


def assert_matches_oracle(model):
    usable = [n in model.usable for n in model.technologies]
    for name, expected in oracle.simulate(model.inputs).items():
        expected = expected[usable] if name in ("share", "chosen") else expected
        floor = 1e-12 * max(np.abs(expected).max(), 1)
        np.testing.assert_allclose(
            array(model.component(name)), expected, rtol=1e-9, atol=floor, err_msg=name
        )


def assert_constraints_hold(model):
    """By Pyomo's own evaluation, not the solver's."""
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        left, right = map(pyo.value, constraint.expr.args)
        assert left == pytest.approx(right, rel=1e-10, abs=1e-10), constraint.name


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, LEVIES], ids=["prescribed", "least cost"])
def test_random_economies(seed, settings):
    model = solved(random_economy(seed, sectors=2 + seed, **settings))
    assert_matches_oracle(model)
    assert_constraints_hold(model)


@pytest.mark.parametrize("settings", [{}, LEVIES], ids=["prescribed", "least cost"])
@pytest.mark.parametrize(
    "changes",
    [
        ["structure=fixed"],
        ["efficiency=fixed"],
        ["structure=fixed", "efficiency=fixed"],
        ["rho=0", "w=0.25"],
        ["alpha[S1]=0", "c0[S2]=0"],
        ["theta=1", "x0[S1]=0"],
    ],
    ids=" ".join,
)
def test_settings_and_corners(changes, settings):
    model = solved(random_economy(7, **settings).changed(*changes))
    assert_matches_oracle(model)
    assert_constraints_hold(model)


def test_the_random_economies_reach_every_branch():
    model = solved(random_economy(3, sectors=5, **LEVIES))
    new, wanted = array(model.c_delta), array(model.c_wanted)
    assert (wanted < 0).any() and ((new > 0) & (new < wanted)).any() and (new == wanted).any()
    clean = array(model.chosen)[-3:]
    assert (clean[:, 3] < clean[:, -1]).any()


def test_the_dutch_run():
    model = solved(dimitri.load(dimitri.example()))
    assert_matches_oracle(model)
    assert_constraints_hold(model)


def test_the_dutch_scenarios_with_a_levy():
    base = dimitri.load(dimitri.example())
    levied = [inputs for inputs in map(base.scenario, base.scenarios) if inputs.array("levy").any()]
    assert_matches_oracle(solved(levied[0]))


def test_a_changed_param_gives_the_answer_to_the_changed_inputs():
    inputs = random_economy(1, **LEVIES)
    model = solved(inputs)
    before = array(model.x)
    changes = {
        "A": ("S1", "S2 new"),
        "V": ("CO2", "S1 clean"),
        "B": ("Machines", "S1", "S2 old"),
        "B_M": ("Machines", "S1 new"),
        "y": ("Exports", "S3", 2003),
        "levy": ("CO2", 2004),
        "x0": ("S1",),
        "c0": ("S2", "Machines"),
        "gx0": ("S1", 2),
        "w": (1,),
    }
    for symbol, index in changes.items():
        model.component(symbol)[index].value *= 1.25
        inputs = inputs.changed(f"{symbol}[{','.join(map(str, index))}]*=1.25")
    model.rho, model.first_year["S1 clean"], model.alpha["S1", "Machines"] = 0.1, 2007, 0.01
    simulate(model)
    model.inputs = inputs.changed("rho=0.1", "first_year[S1 clean]=2007", "alpha[S1,Machines]=0.01")
    assert_matches_oracle(model)
    assert not np.allclose(array(model.x), before)
