"""The tape's values and derivatives, against finite differences and a pencil."""

import numpy as np
import pyomo.core as pyo
import pytest

from multisector import InputError
from multisector.solvers.expressions.tape import Tape


def test_derivatives_match_finite_differences():
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(initialize=0.7), pyo.Var(initialize=1.3), pyo.Var(initialize=2)
    m.z.fix()
    m.e = pyo.Expression(expr=3 * m.x * m.y - m.z)
    unary = pyo.exp, pyo.log, pyo.log10, pyo.sqrt, pyo.sin, pyo.cos, pyo.tan, pyo.atan, pyo.sinh, pyo.cosh
    terms = [f(m.e) for f in (*unary, pyo.tanh, abs)]
    terms += [m.x**m.y - m.e / m.y, -(m.x + m.z * m.y) / 4, 2 ** (-m.x) * m.e**m.z]
    functions = Tape(terms, str)
    values, jacobian = functions.at(np.array([v.value for v in functions.variables]))
    assert values == pytest.approx([pyo.value(term) for term in terms])
    for i, j, slope in zip(functions.row, functions.column, jacobian, strict=True):
        functions.variables[j].value += 1e-7
        assert slope == pytest.approx((pyo.value(terms[i]) - values[i]) / 1e-7, rel=1e-5)
        functions.variables[j].value -= 1e-7


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.x, m.k = pyo.Var(), pyo.Var(initialize=2.5)
    m.k.fix()
    m.p = pyo.Param(initialize=0.0, mutable=True)
    return m


def at(tape, *x):
    return [part.tolist() for part in tape.at(np.array(x, dtype=float))]


def test_a_named_expression_is_worked_out_once(m):
    m.e = pyo.Expression(range(80))
    for k in m.e.index_set():
        m.e[k] = m.e[k - 1] + m.e[k - 1] if k else m.x**2  # 2**79 terms, if written out
    assert at(Tape([m.e[79], m.e[1]], str), 3) == [[9 * 2.0**79, 18], [6 * 2.0**79, 12]]


def test_rows_that_are_a_number_a_variable_or_the_same(m):
    twice = 2 * m.x
    tape = Tape([4, m.x, twice, m.k, twice], str)
    assert at(tape, 3) == [[4, 3, 6, 2.5, 6], [1, 2, 2]]
    assert tape.row.tolist() == [1, 2, 4]
    assert at(Tape([m.k + 1], str)) == [[3.5], []]
    assert at(Tape([], str)) == [[], []]


def test_params_and_fixed_variables_are_read_again(m):
    m.e = pyo.Expression(expr=(1 + m.p) * m.k)
    tape = Tape([m.p * m.x + m.e * m.x**2], str)
    assert at(tape, 2) == [[10], [10]]
    m.p, m.k = 1, 3
    tape.reread()
    assert at(tape, 2) == [[26], [25]]


def test_any_function_of_fixed_variables_is_a_number_unless_they_are_moved(m):
    row = m.x * pyo.ceil(m.k) + pyo.Expr_if(m.k >= 1, m.k, 0) + pyo.sqrt(m.k - 2.5)
    assert at(Tape([row], str), 2) == [[8.5], [3]]
    assert at(Tape([m.x * m.k], str, {id(m.k)}), 2, 7) == [[14], [7, 2]]
    with pytest.raises(InputError, match=r"ceil.* no derivative"):
        Tape([row], str, {id(m.k)})


def test_only_a_row_without_a_value_or_a_slope_is_undefined(m):
    rows = [pyo.log(m.x - 1), pyo.sqrt(m.x), 1 / m.x, pyo.atan(1 / m.x), m.x**m.p, (m.x - 3) ** 2]
    values, slopes = at(Tape(rows, str), 0)
    assert np.isnan(values[:4]).all()
    assert (values[4:], slopes[4:]) == ([1, 9], [0, -6])


def test_what_has_no_value_is_named(m):
    m.blank = pyo.Param(["a"], mutable=True)
    m.k.fix(None)
    with pytest.raises(InputError, match=r"row 1: .*blank\[a\]"):
        Tape([m.x, m.blank["a"] * m.x], "row {}".format)
    with pytest.raises(InputError, match="k is fixed but has no value"):
        Tape([m.k * m.x], str)
