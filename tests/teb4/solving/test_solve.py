"""`solve` answers for the model as the user has left it."""

import pyomo.core as pyo
import pytest

import teb4
from multisector import InputError
from teb4.solving.solve import Planner
from tests.teb4.economies import economy
from tests.teb4.oracle import Oracle


@pytest.fixture
def solved():
    model = teb4.build(economy())
    return model, teb4.solve(model).summary


def best(*changes, goal="C"):
    return pytest.approx(Oracle(economy().changed(*changes)).optimum(goal), rel=1e-7)


def test_an_added_constraint_counts_until_it_is_deactivated(solved):
    m, before = solved
    cap = (before["Z"] + 19 * Oracle(economy()).optimum("Z")) / 20
    m.cap = pyo.Constraint(expr=m.Z <= cap)
    results = teb4.solve(m)
    assert before["C"] > results.summary["C"] == best(f"goal_U[Z]={cap}")
    assert results["limits"].loc["cap", "meaning"] == "Your constraint cap"
    m.cap.deactivate()
    assert teb4.solve(m).summary["C"] == pytest.approx(before["C"])


def test_a_fixed_variable_counts(solved):
    m, before = solved
    level = 0.9 * before["L"]
    m.L.fix(level)
    assert before["C"] > teb4.solve(m).summary["C"] == best(f"goal_L[L]={level}", f"goal_U[L]={level}")
    assert m.L.fixed
    assert m.L.value == level


def test_a_changed_parameter_counts(solved):
    m, before = solved
    m.gamma_U["S1", 2001] = 0.0
    assert before["C"] > teb4.solve(m).summary["C"] == best("gamma_U[S1,2001]=0")


def test_a_deactivated_equation_is_lifted():
    m = teb4.build(economy().changed("ls_star*=0.9"))
    before = teb4.solve(m).summary["C"]
    m.labour_supply.deactivate()
    assert before < teb4.solve(m).summary["C"] == best("ls_star*=2")


def test_ties_are_broken_beside_a_very_small_sector():
    symbols = ("x0", "w0", "c0", "e0", "l0", "a", "d", "k", "io_star", "r_star")
    values = {symbol: economy(1).array(symbol).copy() for symbol in symbols}
    for array in values.values():
        array[4] *= 1e-6
    inputs = economy(1, goal="C", **values)
    planner = Planner(teb4.build(inputs))
    first, *others = planner.aims.values()
    optimum = planner.programme.solve(first, others).optimum
    assert optimum == pytest.approx(Oracle(inputs).optimum("C"), rel=1e-6)


def test_an_objective_of_ones_own(solved):
    m, _ = solved
    m.mine = pyo.Objective(expr=7 + 2 * sum(m.e_total.values()), sense=pyo.maximize)
    with pytest.raises(InputError, match="Deactivate all but one"):
        teb4.solve(m)
    m.objective.deactivate()
    assert (teb4.solve(m).summary["objective"] - 7) / (2 * len(m.years)) == best(goal="E")


@pytest.mark.parametrize("kind", ["constraint", "objective"])
def test_a_nonlinear_addition_is_named(solved, kind):
    m, _ = solved
    if kind == "constraint":
        m.curved = pyo.Constraint(expr=m.C * m.L <= 1)
    else:
        m.objective.deactivate()
        m.curved = pyo.Objective(expr=pyo.log(m.C), sense=pyo.maximize)
    with pytest.raises(InputError, match="curved: is not linear"):
        teb4.solve(m)


@pytest.mark.parametrize("goal", "CZ")
def test_a_stock_pyomo_solver_agrees(goal):
    from pyomo.environ import SolverFactory

    inputs = economy().changed(f"goal={goal}")
    m = teb4.build(inputs)
    SolverFactory("appsi_highs").solve(m)
    assert pyo.value(m.objective) == pytest.approx(teb4.solve(teb4.build(inputs)).summary[goal], rel=1e-7)


@pytest.mark.parametrize("change", ["goal_U[F]=0.5", "goal_L[W]=1"])
def test_the_wrong_side_of_f_and_w_is_refused_in_the_inputs(change):
    with pytest.raises(InputError, match="linear programme"):
        economy().changed(change)


def test_the_wrong_side_of_f_and_w_is_refused_on_the_model(solved):
    m, _ = solved
    for limit, wrong, message in ((m.goal_U["F"], 0.5, "holds F down"), (m.goal_L["W"], 1, "holds W up")):
        before, limit.value = limit.value, wrong
        with pytest.raises(InputError, match=message):
            Planner(m)
        limit.value = before
    m.objective.expr = -m.F
    with pytest.raises(InputError, match="holds F down"):
        teb4.solve(m)
    m.goal_U["F"], m.goal_L["W"] = 0.5, 1
    with pytest.raises(InputError, match=r"(?s)holds F down.*holds W up"):
        teb4.solve(m)
