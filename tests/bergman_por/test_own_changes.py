"""A user's own changes to the model, a stock solver, and changes that can have no effect."""

import numpy as np
import pyomo.environ as pyo
import pytest

import bergman_por
from multisector import InputError
from multisector.solvers.nlp.executables import find_solver
from tests.bergman_por.corners import corner, quantities, solved
from tests.bergman_por.economies import economy
from tests.bergman_por.merit_order import with_plants


def quota(m):
    m.quota = pyo.Constraint(expr=m.M["S2"] <= 0.8 * m.imports["S2"])


def sticky_wage(m):
    m.labour_market.deactivate()
    m.W.fix(1.02)


def given_exports(m):
    m.export_demand["S1"].deactivate()
    m.Z["S1"].fix(0.8 * m.Z["S1"].value)


def own_objective(m):
    m.utility.deactivate()
    m.mine = pyo.Objective(expr=sum(pyo.log(c) for c in m.C.values()), sense=pyo.maximize)


@pytest.mark.parametrize(
    ("form", "change", "check", "cause"),
    [
        ("optimisation", quota, "optimality", "your constraint quota binds"),
        ("optimisation", lambda m: m.C["G0"].fix(0.9 * m.C["G0"].value), "optimality", "C[G0] is fixed"),
        (
            "optimisation",
            lambda m: m.Z["S0"].setub(0.9 * m.Z["S0"].value),
            "optimality",
            "Z[S0] is on a bound",
        ),
        ("optimisation", own_objective, "optimality", "the objective is your own"),
        ("equations", sticky_wage, "markets", "labour_market is deactivated"),
        ("equations", given_exports, "optimality", "export_demand[S1] is deactivated"),
    ],
)
def test_a_check_that_the_user_has_broken_is_set_aside_by_name(form, change, check, cause):
    model = bergman_por.build(economy(), form=form)
    change(model)
    results = bergman_por.solve(model)
    assert results.status == "ok" and check in results.skipped_checks
    assert any(cause in note for note in results.notes)
    assert not any("wage is 0" in note for note in results.notes)


def test_a_plant_that_must_run_is_no_failure():
    model = bergman_por.build(with_plants(n=3))
    idle = min(model.Y.values(), key=lambda level: level.value)
    idle.fix(idle.value + 0.05 * max(level.value for level in model.Y.values()))
    results = bergman_por.solve(model)
    assert results.status == "ok" and "submodel_cost" in results.skipped_checks


def test_a_constraint_that_does_not_bind_excuses_no_fault():
    model = bergman_por.build(economy())
    model.loose = pyo.Constraint(expr=model.M["S2"] <= 5 * model.imports["S2"])
    model.labour_market.set_value(model.labour_use <= 1.01 * model.N_total)
    assert bergman_por.solve(model).status == "failed"


def test_a_fixed_coefficient_for_energy_is_refused():
    model = bergman_por.build(economy(), form="equations")
    model.a_io["S0", "S1"] = 0.05
    with pytest.raises(InputError, match=r"a_io\[S0,S1\].*no fixed coefficient"):
        bergman_por.solve(model)


def stock_solve(model):
    solver = pyo.SolverFactory("ipopt", executable=str(find_solver(None).path))
    pyo.assert_optimal_termination(solver.solve(model, options={"tol": 1e-10}))


def test_a_stock_solver_is_warned_of_on_the_default_form_and_right_on_the_other(recwarn):
    inputs = economy(unit=10).changed("D+=1")
    equilibrium, square = solved(inputs, "optimisation"), bergman_por.build(inputs, form="equations")
    stock_solve(square)
    np.testing.assert_allclose(quantities(square), quantities(equilibrium), rtol=1e-6)
    assert not [warning for warning in recwarn if "keeps k fixed" in str(warning.message)]

    model = bergman_por.build(inputs).clone()
    base = quantities(model)
    with pytest.warns(UserWarning, match="keeps k fixed"):
        stock_solve(model)
    np.testing.assert_allclose(quantities(model), base, rtol=1e-5)  # D was passed over


@pytest.mark.parametrize(
    ("kind", "changes", "reason"),
    [
        ("public", ["tau_M[S4]=0.2"], "no competing imports"),
        ("public", ["tau_M[S0]=0.2", "tau_M[S4]=0.2"], "no competing imports"),
        ("public", ["sigma_M[S4]=3"], "no choice between home and imported"),
        ("public", ["eps[S4]=-3"], "no exports"),
        ("no output", ["tau_X[S2]=0.1"], "no output"),
        ("one factor", ["omega_N[S2]=1.2"], "no labour"),
        ("one factor", ["K_U[S3]=0.5"], "no capital"),
        ("no energy use", ["sigma[S2]=2"], "both energy and factors"),
        ("no energy use", ["sigma_E[S3]=2"], "both fuels and electricity"),
        ("no energy use", ["t=5", "lam_star[S2]=0.02"], "no use of energy"),
        ("public", ["t=5"], "while lam and lam_star are 0"),
        ("public", ["q=0", "frisch=-3"], "q is given"),
    ],
)
def test_a_change_that_can_have_no_effect_says_so(kind, changes, reason):
    (note,) = corner(kind).changed(*changes).notes
    assert "no effect" in note.text and reason in note.text


def test_so_does_one_that_is_set_on_the_model():
    model = bergman_por.build(corner("public"), form="equations")
    model.tau_M["S4"] = 0.2
    results = bergman_por.solve(model)
    assert results.summary["EV"] == 0
    assert "tau_M for S4 has no effect" in results.notes[0]
