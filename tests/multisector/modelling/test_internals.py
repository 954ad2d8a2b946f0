"""What is taken from Pyomo's private fields agrees with its public ways, and is taken in one module."""

import ast
import math
import re
from pathlib import Path

import pyomo.core as pyo
import pytest
from pyomo.version import version

from multisector.modelling import internals

ROOT = Path(internals.__file__).parents[2]
PACKAGES = ("multisector", "teb4", "dimitri", "bergman_por", "keller", "nessy")
NUMBERS = {("a", 1): 0.5, ("b", 2): -3.0}


def model(**options):
    m = pyo.ConcreteModel()
    m.i, m.t = pyo.Set(initialize=["a", "b"]), pyo.Set(initialize=[1, 2])
    m.p = pyo.Param(m.i, m.t, within=pyo.Any, **options)
    m.x = pyo.Var(m.i, initialize=2.5)
    return m


def values_are_read():
    m = model(mutable=True, initialize=NUMBERS)
    found = [internals.stored_value(element) for element in (m.p["b", 2], m.x["a"], m.p["a", 2])]
    assert found == [-3, 2.5, pyo.Param.NoValue]


def elements_are_listed():
    m = model(mutable=True, initialize=NUMBERS)
    assert {index: p.value for index, p in internals.stored_elements(m.p).items()} == NUMBERS
    assert internals.stored_elements(m.x)["b"] is m.x["b"]


def a_mutable_param_is_filled():
    m = model(mutable=True)
    internals.fill_param(m.p, NUMBERS)
    m.e = pyo.Expression(expr=2 * m.p["b", 2])
    assert (m.p.extract_values_sparse(), m.p["b", 2].index(), str(m.e.expr)) == (
        NUMBERS,
        ("b", 2),
        "2*p[b,2]",
    )
    clone = m.clone()
    clone.p["b", 2] = 4
    assert (m.e(), clone.e()) == (-6, 8)


def an_immutable_param_is_filled():
    m = model(default=0)
    internals.fill_param(m.p, NUMBERS)
    assert [m.p[index] for index in m.i * m.t] == [0.5, 0, 0, -3]


def operations_are_applied():
    x = model().x["a"]
    assert internals.apply_operation(pyo.exp(x), [1.0]) == math.e
    assert [internals.apply_operation(x <= 3, [level, 3]) for level in (3, 4)] == [True, False]


def rules_are_found():
    def limit(m, i):
        return m.x[i] <= 1

    m = model()
    m.row, m.e = pyo.Constraint(m.i, rule=limit), pyo.Expression(m.i, rule=lambda m, j: m.x[j])
    assert internals.rule_of(m.row) is limit
    assert internals.rule_of(m.e).__code__.co_varnames == ("m", "j")


def starting_values_are_known():
    m = model()
    m.x["b"] = 1
    assert [internals.is_at_start(x) for x in m.x.values()] == [True, False]


@pytest.mark.parametrize(
    "check",
    [
        values_are_read,
        elements_are_listed,
        a_mutable_param_is_filled,
        an_immutable_param_is_filled,
        operations_are_applied,
        rules_are_found,
        starting_values_are_known,
    ],
)
def test_the_private_fields_are_as_expected(check):
    try:
        check()
    except Exception as error:
        raise AssertionError(
            f"Pyomo {version} has changed a private field. Adapt multisector/modelling/internals.py to it, "
            "or keep the upper bound on Pyomo in pyproject.toml below this version."
        ) from error


def private_names():
    """Those of the kinds of Pyomo object that a model is made of."""
    m = model(mutable=True, initialize=NUMBERS)
    x = m.x["a"]
    m.e, m.row, m.aim = pyo.Expression(expr=x), pyo.Constraint(expr=x <= 1), pyo.Objective(expr=x)
    things = m, m.i, m.p, m.p["a", 1], m.x, x, m.e, m.row, m.aim, x + 1, 2 * x, pyo.exp(x), x <= 1
    return {name for thing in things for name in dir(thing) if re.match("_[a-z]", name)}


def fields_used(file):
    """The attributes that a file takes from anything but `self`, with a dot or by name."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) != "self":
            yield node.attr
        elif isinstance(node, ast.Call) and "attr" in getattr(
            node.func, "attr", getattr(node.func, "id", "")
        ):
            yield from (argument.value for argument in node.args if isinstance(argument, ast.Constant))


def test_no_other_source_file_touches_a_private_field_of_pyomo():
    private = private_names()
    found = {
        file.relative_to(ROOT).as_posix(): used
        for package in PACKAGES
        for file in (ROOT / package).rglob("*.py")
        if (used := private.intersection(fields_used(file)))
    }
    assert list(found) == ["multisector/modelling/internals.py"], f"Move these to that module: {found}"
