import numpy as np
import pyomo.core as pyo
import pytest

from multisector import InputError
from multisector.modelling import array
from multisector.solvers.recursive import solve_by_year
from nessy.equations.build import build
from nessy.equations.modes import complete, set_mode
from tests.nessy import oracle
from tests.nessy.economies import (
    BASE,
    LAST,
    A,
    air,
    basic,
    everything,
    linked,
    nature,
)
from tests.nessy.simulating import differences, solved

MODES = ("supply", "demand")
FORMS = ("linear", "Cobb-Douglas", "CES", "fixed proportions")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("configuration", [basic, nature, air, linked, everything])
def test_the_path_is_the_oracles_and_every_equation_holds(configuration, mode):
    inputs = configuration(mode=mode)
    m = solved(inputs)
    assert differences(m, oracle.simulate(inputs)) == []
    for equation in m.component_data_objects(pyo.Constraint, active=True):
        if equation.equality:
            left, right = map(pyo.value, equation.expr.args)
            assert left == pytest.approx(right, rel=1e-10, abs=1e-10), equation.name


@pytest.mark.parametrize(
    ("form", "capital"), list(zip(FORMS, ("mean", "end of year", "start of year", "mean"), strict=True))
)
def test_each_form_reproduces_the_base_year_and_follows_the_oracle(form, capital):
    inputs = nature(form=form, form_z=form, beta_z=0.2, l_z=0.15, capital=capital, last_year=BASE + 2)
    m = solved(inputs)
    assert array(m.X)[..., 0] == pytest.approx(inputs.array("X0"))
    assert differences(m, oracle.simulate(inputs)) == []


@pytest.mark.parametrize(
    ("form", "es", "growth"),
    [
        ("linear", 1, 1.5),
        ("Cobb-Douglas", 1, 2**0.5),
        ("CES", 0.5, 4 / 3),
        ("CES", 1, 2**0.5),
        (FORMS[3], 1, 1),
    ],
)
def test_doubling_labour_by_pencil(form, es, growth):
    inputs = basic(form=form, es=es, alpha=0.5, beta=0.5, gamma=0, mu=0, eta=0, g_L=1, last_year=BASE + 1)
    assert solved(inputs).X["Region", "Farming", BASE + 1].value == pytest.approx(100 * growth)


@pytest.mark.parametrize("form", FORMS)
def test_the_ceilings_of_optimal_control_are_the_simulations_capacities(form):
    m = solved(nature(form=form, form_z=form, beta_z=0.2, l_z=0.15, u=0.9, u_z=0.8, last_year=BASE + 2))
    capacities = array(m.F), array(m.Fz)
    set_mode(m, "optimal")
    for ceiling, capacity in ((m.output_ceiling, m.F), (m.restoration_ceiling, m.Fz)):
        assert ceiling.active
        for (d, i, t), level in capacity.items():
            rows = [ceiling[d, i, n, t] for n in (1, 2) if (d, i, n, t) in ceiling]
            assert min(pyo.value(row.expr.args[1]) for row in rows) == pytest.approx(level.value)
            assert all(pyo.value(row.expr) and "Expr_if" not in str(row.expr) for row in rows)
            level.set_value(None)
    assert m.total_investment.active
    assert all(pyo.value(row.body) == pytest.approx(0, abs=1e-9) for row in m.total_investment.values())
    complete(m)
    assert array(m.F) == pytest.approx(capacities[0])
    assert array(m.Fz) == pytest.approx(capacities[1])


def test_demand_above_capacity_is_returned_and_not_clipped():
    m = build(basic(mode="demand", sigma=1.2).changed(f"C_set[Farming,{LAST}]=200"))
    (breach,) = solve_by_year(m, m.years)
    assert breach.year == LAST
    assert m.X["Region", "Farming", LAST].value > m.F["Region", "Farming", LAST].value


def test_a_typed_level_starts_the_growth_anew():
    m = solved(basic(g_I=0.1).changed("I_set[2002]=50"))
    assert array(m.I_total)[0, :4] == pytest.approx([100, 110, 50, 55])


def test_a_matrix_typed_by_year_equals_its_projection():
    r, s = np.array([0.97, 1, 1.02]), np.array([1, 0.98, 1.01])
    by_year = np.stack([np.diag(r**n) @ A @ np.diag(s**n) for n in range(LAST - BASE + 1)], axis=-1)
    typed, projected = solved(basic(A=[by_year])), solved(basic(r_A=[r], s_A=[s]))
    assert array(typed.C) == pytest.approx(array(projected.C))
    assert array(typed.C) != pytest.approx(array(solved(basic()).C))


def test_ras_recovers_the_factors_that_made_the_past_table():
    yearly = np.outer([0.97, 1, 1.02], [1, 0.98, 1.01])
    inputs = basic(A_past=[A / yearly**5], past_year=BASE - 5)
    for changed in (inputs, inputs.changed("A[Farming]*=0.9")):
        assert np.outer(changed["r_A"], changed["s_A"]) == pytest.approx(yearly)
    assert differences(solved(inputs), oracle.simulate(inputs)) == []


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"A_past": [A]}, "needs its year"),
        ({"A_past": [np.eye(3)], "past_year": BASE - 5}, "too many of its cells are 0"),
        ({"A_past": [np.array(A) * 100], "past_year": BASE - 2}, "holds coefficients"),
        ({"form_z": "CES", "Kz0": 0}, "needs assets and labour"),
    ],
)
def test_what_a_block_cannot_use_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        nature(C0=[[60, 140, 190]], **values)


def undisturbed(make=nature, **changes):
    none = dict.fromkeys(("E", "EI", "EC", "EN", "Ez", "sigma_z", "r_im", "r_ex"), 0)
    return make(**none | changes)


def test_undisturbed_nature_tends_to_its_resting_state():
    R = array(solved(undisturbed(Q=[[[-0.5, -0.1], [0, -0.6]]], last_year=BASE + 25)).R)[0]
    assert R[1] == pytest.approx(10 + 20 * 0.4 ** np.arange(27))
    assert R[:, -1] == pytest.approx([1000, 10], abs=1e-5)


@pytest.mark.parametrize(("critical", "left"), [(np.inf, 1), (40, 16 / 17), (20, 1 / 2), (10, 1 / 17)])
def test_self_restoration_fails_under_strong_disturbance(critical, left):
    m = solved(undisturbed(R_crit=[[200, critical]], last_year=BASE + 1))
    assert m.R["Region", "Water", BASE + 1].value == pytest.approx(30 - 0.2 * 20 * left)


def test_a_flow_that_harms_production_is_solved_with_it():
    m = solved(air(omega={("Region", "SO2", "Industry"): 0.004}, R0=[[60, 50]]))
    free, at = solved(air()), ("Region", "Industry", LAST)
    loss = np.exp(-0.004 * (m.R["Region", "SO2", LAST].value - 60))
    assert loss < 0.95
    assert m.X[at].value == pytest.approx(loss * free.X[at].value)


@pytest.mark.parametrize("mode", MODES)
def test_districts_with_no_links_equal_separate_runs(mode):
    both = linked(trade=0, migration=0, mode=mode)
    m = solved(both)
    for n in range(2):
        alone = solved(nature(mode=mode, **{s: both.array(s)[[n]] for s in ("X0", "R0", "g_I")}))
        for symbol in ("X", "C", "K", "z", "R"):
            assert array(m.component(symbol))[n] == pytest.approx(array(alone.component(symbol))[0])


def test_migration_conserves_the_total():
    R = array(solved(undisturbed(linked, Q=0)).R)
    assert R.sum(axis=0) == pytest.approx(np.tile([[1880], [45]], R.shape[-1]))
    assert R[:, 1, 1] == pytest.approx([30 - 0.15 * 20 + 0.01 * 5, 15 + 0.15 * 20 - 0.01 * 5])


def test_trade_moves_goods_and_makes_none():
    m, apart = solved(linked()), solved(linked(trade=0))
    assert array(m.C).sum(axis=0) == pytest.approx(array(apart.C).sum(axis=0))
    assert array(m.C) != pytest.approx(array(apart.C))
