"""The linear programming layer, on problems that can be solved with a pencil."""

import numpy as np
import pyomo.core as pyo
import pytest

from multisector.solvers.expressions.matrix import LOWER, UPPER
from multisector.solvers.lp import LinearProgramme
from multisector.solvers.lp.conflict import ConflictSearch, runaway
from multisector.solvers.lp.relaxation import Lever, Relaxation
from multisector.solvers.lp.slopes import slopes
from multisector.support.errors import InputError, SolveError


def factory(scale=1.0):
    """Max 3x + 5y. The optimum is 36 at (2, 6), with prices 0, 1.5 and 1."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.hours = pyo.Param(initialize=2, mutable=True)
    m.first = pyo.Constraint(expr=m.x <= 4 * scale)
    m.second = pyo.Constraint(expr=-2 * m.y >= -12 * scale)
    m.third = pyo.Constraint(expr=3 * m.x + m.hours * m.y <= 18 * scale)
    m.profit = pyo.Objective(expr=3 * m.x + 5 * m.y, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("sign", [1, -1])
def test_optimum_and_prices_in_any_unit_and_either_sense(scale, sign):
    m = factory(scale)
    m.profit.expr, m.profit.sense = sign * m.profit.expr, pyo.maximize if sign > 0 else pyo.minimize
    solution = LinearProgramme(m).solve()
    assert solution.optimum / scale == pytest.approx(36 * sign)
    assert solution.x / scale == pytest.approx([2, 6])
    prices = [solution.shadow_price(row) for row in (m.first, m.second, m.third)]
    assert prices == pytest.approx([0, 1.5 * sign, sign])


def test_a_fixed_variable_has_a_price():
    m = factory()
    m.y.fix(5)
    solution = LinearProgramme(m).solve()
    assert (solution.optimum, solution.shadow_price(m.y)) == pytest.approx((33, 5 - 2))


def test_ties_are_broken_without_loss_and_leave_no_trace():
    m = factory()
    programme = LinearProgramme(m)
    edge = programme.aim(3 * m.x + 2 * m.y, maximise=True)
    for maximise, corner in ((True, [4, 3]), (False, [2, 6])):
        assert programme.solve(edge, [programme.aim(m.x, maximise=maximise)]).x == pytest.approx(corner)
    assert programme.solve(programme.aim(m.x + m.y, maximise=False)).x == pytest.approx([0, 0])


def test_every_part_that_is_not_linear_is_named_at_once():
    m = factory()
    m.product = pyo.Constraint(expr=m.x * m.y <= 3)
    m.whole = pyo.Var(within=pyo.Integers)
    with pytest.raises(InputError) as caught:
        LinearProgramme(m)
    assert [problem.place for problem in caught.value.problems] == ["product", "whole"]


def test_conflict_and_least_moves():
    m = factory()
    m.order = pyo.Constraint(expr=m.x + m.y >= 9.5)
    programme = LinearProgramme(m)
    with pytest.raises(SolveError) as caught:
        programme.solve()
    assert caught.value.status == "infeasible"
    rows = [(m.first, UPPER), (m.second, LOWER), (m.third, UPPER), (m.order, LOWER)]
    sides = [(programme.position(row), sign) for row, sign in rows]
    search = ConflictSearch(programme, sides)
    assert search.minimal([]) == [2, 3]  # x + y is at most 9 by the third row alone

    # At (3.5, 6) the third row needs 10.5 + 6 * hours <= 18.
    lever = Lever(next(slopes(programme, [(m.hours, [sides[2][0]])])), -1, 0.01)
    relaxation = Relaxation(programme, sides, search)
    assert relaxation.least([lever])[0] == pytest.approx([2 - 1.25])
    assert relaxation.has_solution([lever], [0.7501])
    assert not relaxation.has_solution([lever], [0.7499])
    assert relaxation.least([Lever(lever.slopes, -1, 0.01, most=0.5)]) is None
    assert m.hours.value == 2


def test_the_direction_that_runs_away():
    m = factory()
    m.second.deactivate()
    m.third.deactivate()
    programme = LinearProgramme(m)
    with pytest.raises(SolveError) as caught:
        programme.solve()
    assert caught.value.status == "unbounded"
    direction = runaway(programme, programme.objective())
    np.testing.assert_allclose(direction[programme.matrix.rows :], [0, 1 / 5])


def test_a_named_expression_of_parameters_is_a_coefficient():
    m = factory()
    m.two = pyo.Expression(expr=m.hours)
    m.third.set_value(6 * m.x / m.two + m.two * m.y / 2 + (m.y + 1) * m.two / 2 <= 19)
    assert LinearProgramme(m).solve().optimum == pytest.approx(36)
    m.two.expr = m.x
    with pytest.raises(InputError, match="third: is not linear"):
        LinearProgramme(m)
