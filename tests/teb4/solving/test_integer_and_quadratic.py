"""Integer variables and quadratic objectives, against enumeration, Pyomo's own HiGHS and a pencil."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo import gdp

import multisector
import teb4
from multisector import InputError, SolveError


@pytest.fixture(scope="module")
def inputs():
    return teb4.load(teb4.example("tiny"))


@pytest.fixture
def m(inputs):
    return teb4.build(inputs)


def aim_at(m, expression, sense=pyo.minimize):
    m.objective.deactivate()
    m.mine = pyo.Objective(expr=expression, sense=sense)


def by_pyomo(m):
    copy = m.clone()
    copy.del_component("dual")
    pyo.SolverFactory("highs").solve(copy)
    return pyo.value(next(copy.component_data_objects(pyo.Objective, active=True)))


def in_lumps(m, size=3.7):
    years = list(m.years)
    m.plants = pyo.Var(years, within=pyo.NonNegativeIntegers)
    m.lumpy = pyo.Constraint(years, rule=lambda m, t: m.c["Industry", t] == size * m.plants[t])


def test_integers_give_the_optimum_and_no_prices(m):
    relaxed = teb4.solve(m).summary["C"]
    in_lumps(m)
    results = teb4.solve(m)
    assert results.status == "ok"
    assert results.summary["C"] == pytest.approx(by_pyomo(m), rel=1e-6)
    assert results.summary["C"] < relaxed - 1e-3
    assert all(v.value == round(v.value) for v in m.plants.values())
    assert len(results["limits"])
    assert results["limits"][["shadow price", "per unit of value"]].isna().all(axis=None)
    assert results["product_prices"].isna().all(axis=None)
    assert results["main_limits"].empty
    assert np.isnan(list(m.dual.values())).all()
    assert any("plants" in note and "no shadow prices" in note for note in results.notes)
    assert "integer variables" in str(multisector.explain(next(iter(m.lumpy.values()))))
    m.plants.fix()
    assert teb4.solve(m)["product_prices"].notna().all(axis=None)


@pytest.mark.parametrize("way", [0, 1])
def test_ties_are_broken_across_the_whole_numbers(m, way):
    """A switch that only holds back a later goal must end up in the position where it does not."""
    aim_at(m, 0 * m.C)
    free = teb4.solve(m).summary
    m.switch = pyo.Var(within=pyo.Binary)
    m.brake = pyo.Constraint(expr=free["C"] - 1 + 100 * (m.switch if way else 1 - m.switch) >= m.C)
    assert teb4.solve(m).summary.to_dict() == pytest.approx(free.to_dict())
    assert m.switch.value == way


def test_a_transformed_disjunction_gives_the_better_side(m):
    plan = teb4.solve(m).summary
    sides = [lambda m: 0.89 * plan["L"] >= m.L, lambda m: 0.9 * plan["L"] >= m.L]
    each = []
    for side in sides:
        one = m.clone()
        one.side = pyo.Constraint(expr=side(one))
        each.append(teb4.solve(one).summary["C"])
    m.either = gdp.Disjunction(expr=[[side(m)] for side in sides])
    assert each[0] < each[1] < plan["C"]
    with pytest.raises(InputError, match="big M that swamps"):
        teb4.solve(pyo.TransformationFactory("gdp.bigm").create_using(m, bigM=1e14))
    large = pyo.TransformationFactory("gdp.bigm").create_using(m, bigM=1e8)
    assert teb4.solve(large).summary["C"] == pytest.approx(max(each))
    pyo.TransformationFactory("gdp.bigm").apply_to(m, bigM=1e4)
    assert teb4.solve(m).summary["C"] == pytest.approx(max(each))
    assert teb4.payoff(m)["payoff"].at["C", "C"] == pytest.approx(max(each))
    with pytest.raises(InputError, match=r"indicator_var.*no connected curve"):
        teb4.frontier(m, "C", "Z")


def test_no_plan_in_whole_numbers_is_told_from_no_plan_at_all(m):
    m.n = pyo.Var(within=pyo.Integers)
    m.half = pyo.Constraint(expr=2 * m.n == 1)
    with pytest.raises(SolveError, match="whole numbers for n, though they can with fractions") as caught:
        teb4.solve(m)
    assert caught.value.status == "infeasible"
    m.greedy = pyo.Constraint(expr=m.C >= 1e6)
    with pytest.raises(SolveError, match=r"(?s)Your constraint greedy.*This takes n to be real"):
        teb4.solve(m)


@pytest.mark.parametrize("weight", [1e-6, 1, 1e6])
def test_a_target_out_of_reach_is_approached_at_the_prices_of_the_linear_plan(m, weight):
    linear = teb4.solve(m)
    best = linear.summary["C"]
    aim_at(m, weight * (m.C - best - 10) ** 2)
    results = teb4.solve(m)
    assert results.summary["objective"] == pytest.approx(100 * weight)
    assert results.summary.drop("objective").to_dict() == pytest.approx(linear.summary.to_dict())
    expected = -20 * weight * linear["product_prices"].to_numpy()
    assert results["product_prices"].to_numpy() == pytest.approx(expected, abs=1e-7 * weight)


def test_a_target_within_reach_is_met_and_ties_are_broken_as_usual(m):
    target = 0.99 * teb4.solve(m).summary["C"]
    held = m.clone()
    held.C.fix(target)
    aim_at(m, (m.C - target) ** 2)
    results = teb4.solve(m)
    assert results.summary.drop("objective").to_dict() == pytest.approx(teb4.solve(held).summary.to_dict())
    assert not any(m.dual.values())


@pytest.mark.parametrize("seed", range(4))
def test_random_squares_agree_with_highs_own_method(m, seed):
    teb4.solve(m)
    random = np.random.default_rng(seed)
    pairs = list(itertools.pairwise([*m.c.values(), m.Z]))[seed::2]
    gaps = [a + b - random.uniform(0.8, 1.2) * (a.value + b.value) for a, b in pairs]
    aim_at(m, m.L - sum(random.uniform(0.1, 3) * gap**2 for gap in gaps), pyo.maximize)
    results = teb4.solve(m)
    assert results.status == "ok"
    assert results.summary["objective"] == pytest.approx(by_pyomo(m), rel=1e-6)


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        (lambda m: -(m.C**2), "is not convex"),
        (lambda m: m.C * m.Z, "is not convex"),
        (lambda m: m.C**2 + 3 * m.C * m.Z + m.Z**2, "is not convex"),
        (lambda m: m.C**3, "is not linear or quadratic"),
        (lambda m: (m.F + 1) ** 2 + (m.C - 1e4) ** 2 - 1e6 * sum(m.c.values()), "holds F down"),
    ],
)
def test_an_objective_without_a_sure_optimum_is_refused(m, objective, words):
    aim_at(m, objective(m))
    with pytest.raises(InputError, match=f"mine: {words}"):
        teb4.solve(m)


def test_a_quadratic_objective_fails_by_name(m):
    m.y1, m.y2 = pyo.Var(), pyo.Var()
    aim_at(m, (m.y1 - m.y2) ** 2 - m.y1)
    with pytest.raises(SolveError, match="mine can improve without end"):
        teb4.solve(m)
    m.greedy = pyo.Constraint(expr=m.C >= 1e6)
    with pytest.raises(SolveError, match="Your constraint greedy"):
        teb4.solve(m)
    in_lumps(m)
    with pytest.raises(InputError, match=r"mine: is quadratic.*integer variables \(plants"):
        teb4.solve(m)


def test_the_plan_of_an_exploration_is_that_of_its_goal(m):
    best = teb4.solve(m).summary["C"]
    aim_at(m, m.C)
    results = teb4.explore(m).plan("C")
    assert results.summary["C"] == pytest.approx(best)
    assert any("objective mine plays no part" in note for note in results.notes)
