"""The terms of an expression, against Pyomo's own routine and a pencil."""

import random

import numpy as np
import pyomo.core as pyo
import pytest
from pyomo.repn.standard_repn import generate_standard_repn

from multisector.modelling.evaluation import Evaluator
from multisector.solvers.expressions.linear import LinearReader


def test_quick_readers_agree_with_pyomo():
    chance = random.Random(2)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), initialize=lambda m, k: 1.5 + k)
    m.p = pyo.Param(range(3), initialize=lambda m, k: 0.7 + k, mutable=True)
    m.named = pyo.Expression(pyo.Any)
    m.x[3].fix()
    pool = [*m.x.values(), *m.p.values(), 2.5]
    for k in range(120):
        a, b, p = chance.choice(pool), chance.choice(pool), m.p[chance.randrange(3)]
        m.named[k] = new = chance.choice([a + b, a - p * b, a * p, -a, a / (1 + p**2), a + m.x[3] * m.x[0]])
        pool.append(chance.choice([new, m.named[k]]))
    reader, evaluate = LinearReader(), Evaluator()
    for expression in pool:
        ours, theirs = reader.terms(expression), generate_standard_repn(expression, quadratic=False)
        assert evaluate(expression) == pytest.approx(pyo.value(expression))
        assert ours.constant == pytest.approx(theirs.constant)
        slopes = np.zeros((2, 4))
        for row, terms in zip(slopes, (ours, theirs), strict=True):
            row[[variable.index() for variable in terms.linear_vars]] = terms.linear_coefs
        assert slopes[0] == pytest.approx(slopes[1])


def test_a_simplified_expression_keeps_its_value_and_loses_what_cancels():
    m = pyo.ConcreteModel()
    m.x, m.y, m.z, m.k = (pyo.Var(initialize=level) for level in (2, 3, -1, 5))
    m.k.fix()
    m.off = pyo.Param(initialize=0, mutable=True)
    m.e = pyo.Expression(expr=m.x * m.y + m.z + 1)
    reader = LinearReader()
    constant, rest = reader.simplified(2 * m.e - 2 * m.z + m.off * pyo.log(m.z) + m.k * m.x + m.k)
    assert (constant, pyo.value(rest)) == (7, 22)
    assert {variable.name for variable in pyo.expr.identify_variables(rest)} == {"x", "y"}
    assert list(reader.fixed) == [id(m.k)]
