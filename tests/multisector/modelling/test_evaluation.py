"""Quick values of expressions."""

import pyomo.core as pyo

from multisector.modelling import array
from multisector.modelling.evaluation import Evaluator


def test_a_named_expression_is_evaluated_once():
    m = pyo.ConcreteModel()
    m.p = pyo.Param(initialize=1.0, mutable=True)
    m.e = pyo.Expression(range(80))
    for k in m.e.index_set():
        m.e[k] = m.e[k - 1] + m.e[k - 1] if k else m.p  # 2**79 terms, if written out
    assert Evaluator()(m.e[79]) == array(m.e)[79] == 2.0**79
