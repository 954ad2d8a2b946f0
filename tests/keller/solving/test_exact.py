"""The model in levels, against the linear model, the laws of an equilibrium, and a household's utility."""

from dataclasses import fields

import numpy as np
import pyomo.core as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import differentiate

import keller
from keller.inputs.base_year import base_year
from keller.inputs.parameters import SCHEMA
from keller.solving.exact.solve import solve_exact
from keller.solving.linear.incidence import Answers
from keller.solving.linear.system import LinearSystem
from multisector import SolveError
from multisector.inputs import Inputs
from multisector.solvers.expressions.tape import Tape
from multisector.solvers.nlp.problem import active_rows
from tests.keller.economies import economy, parts

EVERYTHING = {"excises": True, "marginal": True, "rationed": 2}
HOMES, LOW_PAID = slice(3, 5), 3


def changed(seed=0, options=EVERYTHING, **changes):
    sets, values = parts(seed, **options)
    for symbol, change in changes.items():
        values[symbol] = change(values) if callable(change) else change
    return Inputs.create(SCHEMA, sets, values)


def model(inputs, dt, exact=True):
    m = keller.build(inputs, exact=exact)
    m.dt.store_values(dt)
    return m


def exact(inputs, dt, regime="rigid"):
    return solve_exact(model(inputs, dt))[0][regime]


def uneven_scheme(values):
    Pi = np.full(values["e"].shape, np.nan)
    Pi[HOMES, 3:5] = [[2, 1], [0.5, 0]]
    return Pi


def limit_cases(values):
    return [*np.resize([0.5, 1, 1 + 1e-9, 1 - 2e-5, 3], len(values["sigma"]) - 1), 1000]


def shortage():
    """Households would buy more of Product 1, whose price has a ceiling."""
    excess = np.zeros((7, 7))
    excess[HOMES, 0] = 0.02, 0.05
    return changed(8, {}, excess=excess, rigidity=["market price"] + ["flexible"] * 6)


ECONOMIES = {
    "rationed buyers": shortage,
    "no taxes": lambda: economy(1, taxes=False, foreign=False),
    "excises and marginal rates": lambda: economy(2, excises=True, marginal=True),
    "rigid market prices": lambda: economy(3, **EVERYTHING),
    "rigid net prices": lambda: economy(4, **EVERYTHING, rigidity="net price"),
    "uneven scheme": lambda: changed(5, Pi=uneven_scheme),
    "equal yield": lambda: changed(6, equal_yield="VAT"),
    "limit cases": lambda: changed(7, sigma=limit_cases),
}
MIXED = {"VAT": 1, "Payroll": -0.7, "Income tax": 0.4, "Excise": 1.3, "Capital tax": 0.9}


def test_no_change_returns_the_base_year():
    inputs = economy(**EVERYTHING)
    m = model(inputs, {})
    for row in m.component_data_objects(pyo.Constraint):
        assert pyo.value(row.body) == pytest.approx(row.lb, abs=1e-13), row.name
    quantities = (inputs.array("e") - inputs.array("tax"))[..., 0]
    assert [pyo.value(q) for q in m.q.values()] == pytest.approx(quantities[quantities != 0])
    for x in solve_exact(m)[0].values():
        assert max(np.abs(part).max() for part in (x.p_M, x.p, x.q, x.t_star, x.tax, x.cv)) < 1e-11


@pytest.mark.parametrize("name", ECONOMIES)
def test_the_linear_answer_is_the_derivative_of_the_exact_one(name):
    inputs, h = ECONOMIES[name](), 0.005
    linear = Answers(LinearSystem(model(inputs, MIXED, exact=False))).solution().regimes
    up, down = (solve_exact(model(inputs, {j: s * dt for j, dt in MIXED.items()}))[0] for s in (h, -h))
    for regime, answers in linear.items():
        for field in (f.name for f in fields(answers.policy) if f.name not in ("walras", "virtual_tax")):
            slope = (getattr(up[regime], field) - getattr(down[regime], field)) / (2 * h)
            expected = getattr(answers.policy, field)
            assert slope == pytest.approx(expected, abs=1e-5 * np.abs(expected).max() + 1e-10), field


@pytest.mark.parametrize("name", ["rigid net prices", "equal yield", "limit cases"])
def test_walras_law_and_the_accounts_hold_after_a_large_change(name):
    results = keller.solve(model(ECONOMIES[name](), {j: 15 * dt for j, dt in MIXED.items()}))
    assert results.summary["error_prices"] > 0.05
    assert results.checks.abs().max() < 1e-8


@pytest.mark.parametrize("Pi", [np.full((7, 7), np.nan), uneven_scheme])
def test_a_growing_subsidy_ends_rationing_household_by_household_and_then_lifts_the_wage(Pi):
    inputs, stages = (
        changed(5, Pi=Pi, on_goods=lambda v: [v["on_goods"][0], "all labour", *v["on_goods"][2:]]),
        [],
    )
    for subsidy in (1, 2.5, 3, 40):
        x = exact(inputs, {"Payroll": -subsidy})
        taxes, wages = x.virtual_tax[HOMES, 3:5], x.p_M[3:5]
        assert taxes.min() >= 0 and wages.min() > -1e-11
        assert np.abs(taxes * wages).max() < 1e-11
        stages.append((taxes > 0).sum(axis=0))
    assert {0, 1, 2} == set(np.ravel(stages))
    assert wages.min() > 0.05


def test_a_tax_that_ends_a_shortage_takes_the_price_below_its_ceiling():
    x = exact(shortage(), {"Excise": 60})
    assert x.p_M[0] < -0.01
    assert not x.virtual_tax.any()


def utility(agent, quantities):
    """The primal CES tree, which the product never states."""

    def index(member):
        if isinstance(member, str):
            trade = agent.trades[member]
            return (quantities[member] - trade.origin) / (trade.q - trade.origin)
        levels = np.array([index(m) for m in member.members])
        if member.sigma == 1:
            return np.exp(member.shares @ np.log(levels))
        power = 1 - 1 / member.sigma
        return (member.shares @ levels**power) ** (1 / power)

    return index(agent.tree)


@pytest.mark.parametrize(("rationed", "dt"), [(0, {"VAT": 20}), (2, {"VAT": 20}), (2, {"Payroll": -9})])
def test_the_compensating_variation_is_what_a_household_can_spare(rationed, dt):
    from scipy.optimize import minimize

    m = model(economy(3, **EVERYTHING | {"rationed": rationed}), dt)
    x, agent = solve_exact(m)[0]["rigid"], base_year(m.inputs).agents["Household 1"]
    goods = agent.tree.goods()
    p, q = (np.array([pyo.value(part[agent.name, n]) for n in goods]) for part in (m.p, m.q))
    origin = np.array([agent.trades[n].origin for n in goods])
    bound = [x.virtual_tax[3, list(m.goods).index(n)] > 0 for n in goods]

    def bundle(z):
        return origin + (q - origin) * np.exp(z)

    cheapest = minimize(
        lambda z: p @ (bundle(z) - q) / agent.nu,
        np.zeros(len(q)),
        bounds=[(0 if b else None, None) for b in bound],
        constraints={
            "type": "eq",
            "fun": lambda z: utility(agent, dict(zip(goods, bundle(z), strict=True))) - 1,
        },
        method="SLSQP",
        tol=1e-14,
    )
    assert x.cv[3] == pytest.approx(-cheapest.fun * agent.nu, rel=1e-6)


def test_a_change_to_the_model_changes_the_next_solve():
    m = model(economy(**EVERYTHING), {"VAT": 2})
    first = keller.solve(m)
    m.dt["VAT"] = 4
    assert keller.solve(m)["prices"].equals(keller.solve(model(m.inputs, {"VAT": 4}))["prices"])
    m.rigid_price["Labour 1"].deactivate()
    m.p_M["Labour 1"].fix(1.03)
    m.floor_2 = pyo.Constraint(expr=m.p_M["Labour 2"] == 1.01)
    m.rigid_price["Labour 2"].deactivate()
    results = keller.solve(m)
    assert results["prices"].loc[["Labour 1", "Labour 2"], "rigid exact"].tolist() == pytest.approx([3, 1])
    assert [any("your changes" in note for note in r.notes) for r in (first, results)] == [False, True]


def test_doubling_the_numeraire_doubles_prices_and_nothing_else():
    m = model(economy(**EVERYTHING), {"Excise": 10})
    before = solve_exact(m)[0]["rigid"]
    m.numeraire.set_value(m.p_w == 2)
    after = solve_exact(m)[0]["rigid"]
    assert 1 + after.p_M == pytest.approx(2 * (1 + before.p_M))
    assert after.q == pytest.approx(before.q)


def test_the_tape_has_the_values_and_slopes_that_pyomo_finds():
    m = model(economy(**EVERYTHING), MIXED)
    m.own = pyo.Constraint(expr=-(pyo.sqrt(m.rho) ** m.p_w) / m.p_w == 1)
    rows = active_rows(m)
    tape, rng = Tape([row.body for row in rows], str), np.random.default_rng(0)
    for v in tape.variables:
        v.set_value(v.value + rng.uniform(-0.2, 0.2), skip_validation=True)
    levels, slopes = tape.at(np.array([v.value for v in tape.variables]))
    jacobian = np.zeros((len(rows), len(tape.variables)))
    jacobian[tape.row, tape.column] = slopes
    assert levels == pytest.approx([pyo.value(row.body) for row in rows], abs=1e-11)
    expected = [differentiate(row.body, wrt_list=tape.variables) for row in rows]
    assert jacobian == pytest.approx(np.array(expected), abs=1e-11)


def test_an_interior_point_solver_finds_the_same():
    inputs, dt = economy(**EVERYTHING), {"Payroll": -20}
    found, name = solve_exact(model(inputs, dt), "pounce")
    assert "pounce" in name.lower()
    assert found["rigid"].q == pytest.approx(exact(inputs, dt).q, abs=1e-9)


def test_a_tax_that_cannot_pay_for_the_policy_is_named_and_the_model_keeps_its_values():
    m = model(changed(equal_yield="Capital tax"), {"VAT": -60})
    with pytest.raises(SolveError, match=r"(?s)for \d+% of it.*no rate of Capital tax"):
        keller.solve(m)
    assert {v.value for v in (*m.p_M.values(), m.applied)} == {1}
    assert not any(s.fixed for s in m.s.values())


def test_a_supply_that_would_pass_zero_is_refused():
    with pytest.raises(SolveError, match=r"Household \d would supply less than nothing of Labour"):
        exact(
            economy(15, **EVERYTHING, rigidity="net price"), {"Income tax": 40, "Excise": 36, "Payroll": 13}
        )


def test_one_equation_too_many_and_a_broken_limit_are_refused():
    m = model(economy(), {"VAT": 5})
    m.cap = pyo.Constraint(expr=m.rho <= m.rho.value)
    with pytest.raises(SolveError, match="breaks cap"):
        solve_exact(m)
    m.cap.set_value(m.rho == m.rho.value)
    with pytest.raises(SolveError, match="1 too many"):
        solve_exact(m)
