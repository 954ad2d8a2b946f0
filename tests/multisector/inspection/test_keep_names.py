"""An immutable Param can stand in the equations by name, and still refuses a change."""

import pickle

import numpy as np
import pyomo.core as pyo
import pytest

from multisector.modelling import add_param, array, keep_names

MATRIX = [[1.0, 0.0], [0.0, 3.0]]


def model():
    m = pyo.ConcreteModel()
    m.goods = pyo.Set(initialize=["a", "b"])
    add_param(m, "s", [], np.array(1.0), "Scalar", mutable=False)
    add_param(m, "c", ["goods"], np.array([1.0, np.nan]), "With a blank", mutable=False)
    add_param(m, "A", ["goods", "goods"], np.array(MATRIX), "Sparse", mutable=False, sparse=True)
    keep_names(m, "s", "c", "A")
    m.x = pyo.Var(initialize=2)
    m.e = pyo.Expression(expr=m.s * m.x + m.c["a"] * m.x + m.A["a", "b"] * m.x)
    return m


def test_factors_of_one_and_zero_keep_their_names():
    m = model()
    assert str(m.e.expr) == "s*x + c[a]*x + A[a,b]*x"
    assert array(m.e) == 4 and array(m.A).tolist() == MATRIX and m.A.doc == "Sparse"
    assert array(m.c) == pytest.approx([1, np.nan], nan_ok=True)
    assert not (m.s.mutable or m.c.mutable or m.A.mutable)


@pytest.mark.parametrize("copy", [lambda m: m, lambda m: m.clone(), lambda m: pickle.loads(pickle.dumps(m))])
@pytest.mark.parametrize(
    "change",
    [
        lambda m: setattr(m, "s", 5),
        lambda m: m.s.set_value(5),
        lambda m: m.c.__setitem__("a", 5),
        lambda m: m.c.__setitem__("b", 5),
        lambda m: m.c["a"].set_value(5),
        lambda m: setattr(m.A["a", "b"], "value", 5),
        lambda m: m.A.store_values({("b", "a"): 5}),
    ],
)
def test_a_change_is_refused_with_the_remedy(copy, change):
    m = copy(model())
    with pytest.raises(TypeError, match=r"is immutable.*inputs\.changed"):
        change(m)
    assert pyo.value(m.e) == 4 and array(m.A).tolist() == MATRIX
