"""Scaling, the search for k, and what is said when there is no equilibrium."""

import re
from pathlib import Path

import numpy as np
import pyomo.core as pyo
import pytest

import bergman_por
from bergman_por.results.prices import prices
from bergman_por.solving.solve import equilibrate
from multisector import InputError, SolveError
from multisector.solvers.nlp.executables import Solver
from tests.bergman_por.economies import economy
from tests.bergman_por.merit_order import with_plants

OIL = ("Pbar*=2", "PM[S0]*=2")
GROWTH = ("t=10", "lam=0.02", "K_total*=1.3", "Z0*=1.4", "G*=1.1")


def model(inputs, *changes, form="optimisation"):
    for change in changes:
        inputs = inputs.changed(change)
    return bergman_por.build(inputs, form=form)


def variables(m):
    return [v for name in ("X", "K", "N", "X1", "X2", "Z", "M", "C") for v in m.component(name).values()]


def quantities(m):
    return np.array([v.value for v in variables(m)])


def figures(m, solver=None):
    equilibrate(m, solver)
    p = prices(m)
    return np.concatenate([quantities(m), p.P, p.PD, [p.W, p.Q]])


def same(a, b):
    return np.abs(a / b - 1).max() < 1e-7


def balance(m):
    p = prices(m)
    return sum(p.P[j] / p.v * m.Z[j].value for j in m.exporters) - pyo.value(m.import_bill)


def refusal(m):
    before, k = quantities(m), m.k.value
    with pytest.raises(SolveError) as caught:
        equilibrate(m)
    assert (quantities(m) == before).all() and m.k.value == k
    assert caught.value.status == "infeasible"
    return caught.value.diagnosis


@pytest.mark.parametrize("form", ["optimisation", "equations"])
@pytest.mark.parametrize("unit", [1e-5, 1e12])
def test_the_base_year_returns_from_a_disturbed_start(unit, form):
    m = model(economy(8, unit=unit, small=(2, 4), zeros=0.2), form=form)
    base, random = quantities(m), np.random.default_rng(1)
    for variable in variables(m):
        variable.value *= random.uniform(0.7, 1.4)
    assert same(figures(m), np.concatenate([base, np.ones(17), [0.05]]))


def test_tiny_sectors_are_as_exact_as_large_ones():
    inputs = economy(38, seed=5, small=(2, 4), zeros=0.2)
    assert same(figures(model(inputs, *OIL)), figures(model(inputs, *OIL, form="equations")))


def test_bounds_that_only_just_bind_change_nothing():
    m = model(economy(8, small=(3,)), "K_U=1", "X1_L=1")
    base = quantities(m)
    equilibrate(m)
    assert same(quantities(m), base)


@pytest.mark.parametrize(("shock", "seed"), [(OIL, 0), (GROWTH, 1)])
def test_the_target_is_met_within_six_solves(shock, seed):
    m = model(economy(8, seed=seed), *shock)
    assert equilibrate(m).solves <= 6
    assert balance(m) == pytest.approx(m.D.value, rel=1e-7)
    assert pyo.value(m.foreign_utility.body) == pytest.approx(0, abs=1e-5)
    assert equilibrate(m).solves == 1


def test_the_search_also_works_where_the_balance_falls_with_k():
    inputs = economy(8, eps=-0.3, sigma_M=0.05)
    m = model(inputs, "D+=500")
    k = m.k.value
    assert same(figures(m), figures(model(inputs, "D+=500", form="equations")))
    assert m.k.value < k


def test_an_unreachable_target_says_how_far_the_economy_can_get():
    text = refusal(model(economy(2), "D=1e6"))
    highest = float(re.search(r"highest balance .*? is (\S+)\. Households", text)[1])
    m = model(economy(2), f"D={0.999 * highest}")
    equilibrate(m)
    assert balance(m) == pytest.approx(0.999 * highest)
    assert "cannot be reached" in refusal(model(economy(2), f"D={1.01 * highest}"))


def test_bounds_that_cannot_be_met_are_named_with_the_remedy():
    inputs = economy()
    labour = inputs.array("labour_income")
    text = refusal(model(inputs, "N_L[S1]=50"))
    most = float(re.search(r"lower N_L for S1 from 50 to ([\d.]+\d)", text)[1])
    assert 0.5 < most * labour[1] / labour.sum() <= 1.0001


def test_a_submodel_that_cannot_meet_demand_is_named():
    text = refusal(model(with_plants(2, 1, n=3, traded=1), "S*=0.01"))
    assert "submodel cannot meet" in text and "raise capacity S for Plant" in text


def test_public_demand_beyond_the_economy():
    assert "cannot supply public demand G" in refusal(model(economy(traded=2, sigma=0.5), "G*=100"))


def test_the_users_changes_to_the_model_hold():
    inputs = economy(4)
    m = model(inputs)
    output, labour = m.X["S2"].value, m.N["S3"].value
    m.cap = pyo.Constraint(expr=m.X["S2"] <= 0.9 * output)
    m.N["S3"].fix(1.1 * labour)
    m.D = m.D.value + 100
    equilibrate(m)
    assert (m.X["S2"].value, m.N["S3"].value) == pytest.approx((0.9 * output, 1.1 * labour))
    assert m.dual[m.cap] > 0
    m.cap.deactivate()
    m.N["S3"].unfix()
    assert same(figures(m), figures(model(inputs, "D+=100")))
    m.floor = pyo.Constraint(expr=m.N["S2"] >= 2 * m.N_total)
    assert "constraints added" in refusal(m)


def test_without_the_foreign_constraint_imports_run_away():
    m = model(economy(sigma_M=3))
    m.foreign_utility.deactivate()
    with pytest.raises(SolveError) as caught:
        equilibrate(m)
    assert caught.value.status == "unbounded"


def test_a_system_that_is_not_square_gives_no_arbitrary_answer():
    m = model(economy(), form="equations")
    m.labour_market.deactivate()
    with pytest.raises(InputError, match="Fix a variable"):
        equilibrate(m)
    m.W.fix(1.02)
    equilibrate(m)
    assert pyo.value(m.labour_use) < 0.999 * m.N_total.value
    m.labour_market.activate()
    with pytest.raises(SolveError, match="Deactivate an equation"):
        equilibrate(m)


def run_casadi(_solver, cwd):
    """What the ipopt program does with our two files, done by the Ipopt library in casadi's wheel."""
    import casadi

    text = (cwd / "model.nl").read_text()
    (cwd / "plain.nl").write_text(re.sub(r"(?m)^S4 .*\n(\d.*\n)*", "", text))  # casadi reads no suffixes
    nl = casadi.NlpBuilder()
    nl.import_nl(str(cwd / "plain.nl"))
    options = {"option_file_name": str(cwd / "ipopt.opt"), "sb": "yes"}
    problem = {"x": casadi.vertcat(*nl.x), "f": nl.f, "g": casadi.vertcat(*nl.g)}
    ipopt = casadi.nlpsol("ipopt", "ipopt", problem, {"ipopt": options, "print_time": False})
    found = ipopt(x0=nl.x_init, lbx=nl.x_lb, ubx=nl.x_ub, lbg=nl.g_lb, ubg=nl.g_ub)
    status = ipopt.stats()["return_status"]
    assert status != "Invalid_Option"
    numbers = [*(-found["lam_g"]).elements(), *found["x"].elements()]
    lines = [status, "", "Options", 3, 1, 1, 0, *[len(nl.g)] * 2, *[len(nl.x)] * 2, *numbers, "objno 0 0"]
    (cwd / "model.sol").write_text("\n".join(map(str, lines)))
    return status, 0


@pytest.mark.parametrize("form", ["optimisation", "equations"])
def test_the_real_ipopt_finds_the_same_equilibrium(monkeypatch, form):
    pytest.importorskip("casadi")
    inputs = economy(8, small=(3,))
    by_pounce = figures(model(inputs, *OIL, form=form), "pounce")
    monkeypatch.setattr("multisector.solvers.nlp.nl_file._execute", run_casadi)
    assert same(figures(model(inputs, *OIL, form=form), Solver(Path("ipopt"), "Ipopt")), by_pounce)
