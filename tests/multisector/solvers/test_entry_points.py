"""The three solvers, by the paths and with the arguments that the manual has shown."""

import subprocess
import sys

import pyomo.core as pyo
import pytest

import multisector.solvers.lp
import multisector.solvers.nlp
import multisector.solvers.recursive


def test_a_linear_programme():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, None))
    m.limit = pyo.Constraint(expr=2 * m.x <= 6)
    m.aim = pyo.Objective(expr=5 * m.x, sense=pyo.maximize)
    solution = multisector.solvers.lp.LinearProgramme(model=m).solve()
    solution.load()
    assert (m.x.value, solution.optimum, solution.shadow_price(m.limit)) == pytest.approx((3, 15, 2.5))


def test_a_nonlinear_programme():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.limit = pyo.Constraint(expr=m.x**2 <= 9)
    m.aim = pyo.Objective(expr=m.x, sense=pyo.maximize)
    multisector.solvers.nlp.solve_nlp(model=m, solver="pounce", units=lambda _: 3, options={"max_iter": 99})
    assert (m.x.value, m.dual[m.limit]) == pytest.approx((3, 1 / 6))


def test_a_recursive_model():
    m, years = pyo.ConcreteModel(), [2001, 2002, 2003]
    m.x = pyo.Var([2000, *years])
    m.x[2000].fix(1)
    m.law = pyo.Constraint(years, rule=lambda m, t: m.x[t] == 2 * m.x[t - 1])
    assert multisector.solvers.recursive.solve_by_year(model=m, years=years, stop_after=2002) == []
    assert [m.x[t].value for t in years] == [2, 4, None]
    multisector.solvers.recursive.solve_by_year(m, years, start_at=2003)
    assert m.x[2003].value == 8


def test_only_the_linear_solver_loads_highs():
    code = (
        "import sys, multisector.solvers.nlp.relaxation, multisector.solvers.recursive; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "multisector.solvers.nlp" in loaded
    assert "highspy" not in loaded
