"""The guard itself, on a model of a few lines."""

import runpy

import pytest

from multisector.solvers.lp import LinearProgramme
from tests.equations.cases import assert_close, holds
from tests.equations.guard import gaps

SOURCE = """
import pyomo.core as pyo
from pyomo.core import Constraint as Row

def build():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.most = pyo.Objective(expr=m.x, sense=pyo.maximize)
    m.ceiling = pyo.Constraint(expr=m.x <= 4)
    {}
    return m
"""


def toy(folder, line, equations="most ceiling"):
    (file := folder / "model.py").write_text(SOURCE.format(line), encoding="utf-8")
    build = runpy.run_path(str(file))["build"]

    @holds(equations)
    def case(with_fault):
        assert_close({"most": LinearProgramme(with_fault(build())).solve().optimum}, {"most": 4})

    return case


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("m.new = pyo.Constraint(expr=m.x <= 5)", "no case names new"),
        ("m.new = pyo.Expression(expr=m.x)", "no case names new"),
        ("m.add_component('new', getattr(pyo, 'Constraint')(expr=m.x <= 5))", "no case names new"),
        ("m.b = pyo.Block(); m.b.new = pyo.ConstraintList()", "no case names new"),
        ("if not m.x.ub: m.ceiling = pyo.Constraint(expr=m.x <= 5)", "no case builds this equation"),
        ("if not m.x.ub: m.new = Row(expr=m.x <= 5)", "no case builds this equation"),
        (
            "def off(m):\n        @m.Objective()\n        def new(m): return m.x",
            "no case builds this equation",
        ),
    ],
)
def test_an_equation_without_a_case_is_found(tmp_path, line, complaint):
    (found,) = gaps(tmp_path, [toy(tmp_path, line)])
    assert found.endswith(complaint)


@pytest.mark.parametrize(
    ("line", "name", "passed"),
    [
        ("", "ceiling", []),
        ("m.slack = Row(expr=m.x <= 5)", "slack", ["made wrong", "taken out"]),
        ("m.twin = Row(expr=2 * m.x <= 8)", "twin", ["taken out"]),
        ("m.ceiling.set_value((1, m.x, 4))", "ceiling", ["without floor"]),
        ("m.unused = pyo.Expression(expr=m.x)", "unused", ["made wrong"]),
    ],
)
def test_a_case_cannot_claim_an_equation_that_does_not_decide_it(tmp_path, line, name, passed):
    found = gaps(tmp_path, [toy(tmp_path, line, f"most {name}")])
    assert [f for f in found if "still passes" in f] == [f"case still passes with {name} {f}" for f in passed]


def test_a_case_cannot_name_an_equation_that_its_model_lacks(tmp_path):
    with pytest.raises(pytest.fail.Exception, match="0 equations called floor"):
        gaps(tmp_path, [toy(tmp_path, "", "floor")])
