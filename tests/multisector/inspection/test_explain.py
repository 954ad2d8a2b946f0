"""One row, against pencil values and finite differences."""

import importlib

import pyomo.core as pyo
import pytest

import bergman_por
import keller
import teb4
from multisector import InputError, explain


def tiny(package, **options):
    return package.build(package.load(package.example("tiny")), **options)


@pytest.fixture
def plan():
    model = tiny(teb4)
    teb4.solve(model)
    return model


def test_terms_and_price_by_pencil(plan):
    # Consumption rises from 160 by 5% of 160. One more unit lasts all three years, with imports of 0.25
    # and a margin of 0.25 on both.
    row = explain(plan.consumption_ceiling["Industry", 2021])
    assert row.terms.side.tolist() == ["left", "left", "right"]
    assert row.terms.value.tolist() == pytest.approx([168, -160, 8])
    assert row.terms.coefficient[:2].tolist() == [1, -1]
    assert (row.slack, row.binds, row.shadow_price) == (0, True, pytest.approx(1.25 * 1.25))
    for view in (" ".join(repr(row).split()), row._repr_html_()):
        assert "(19) Growth of consumption has a ceiling" in view
        assert "Consumption of domestic products [million EUR]" in view
        assert "raises the objective (C) by 1.5625 per unit, which is a gain" in view


def test_a_slack_row(plan):
    plan.roomy = pyo.Constraint(expr=plan.c["Industry", 2021] >= 100)
    assert "was not in the model when it was last solved" in repr(explain(plan.roomy))
    teb4.solve(plan)
    row = explain(plan.roomy)
    assert (row.slack, row.binds, row.shadow_price) == (pytest.approx(68), False, 0)


WAYS = {
    "ceiling": lambda c, g, more: c <= 165 + more,
    "floor": lambda c, g, more: -c >= -165 + more,
    "variables on both sides": lambda c, g, more: c <= g + 63 + more,
    "equation": lambda c, g, more: c == 165 + more,
    "equation with variables on both sides": lambda c, g, more: g + 63 == c + more,
    "upper end of a range": lambda c, g, more: (0, c, 165 + more),
    "lower end of a range": lambda c, g, more: (-165 + more, -c, 0),
}


@pytest.mark.parametrize("sign", [1, -1], ids=["maximised", "minimised"])
@pytest.mark.parametrize("way", WAYS)
def test_the_price_is_the_finite_difference(way, sign):
    m = tiny(teb4)
    m.objective.expr, m.objective.sense = sign * m.C, pyo.maximize if sign > 0 else pyo.minimize
    m.more = pyo.Param(initialize=0.01, mutable=True)
    m.own = pyo.Constraint(expr=WAYS[way](m.c["Industry", 2021], m.c["Government", 2021], m.more))
    moved = teb4.solve(m).summary["C"]
    m.more = 0
    gain = (moved - teb4.solve(m).summary["C"]) / 0.01
    row = explain(m.own)
    assert abs(gain) > 0.1 and row.shadow_price == pytest.approx(sign * gain, rel=1e-6)
    words = " ".join(repr(row).split())
    assert ("raises" if sign * gain > 0 else "lowers") in words
    assert f"which is a {'gain' if gain > 0 else 'loss'}" in words


def test_a_nonlinear_row_by_pencil():
    # Utility is ln C, and C = 100 at prices of 1: a unit of output is worth 1/100.
    model = tiny(bergman_por)
    assert "not solved" in repr(explain(model.production["Economy"]))
    bergman_por.solve(model)
    row = explain(model.production["Economy"])
    assert row.terms.value.tolist() == pytest.approx([100, -100])
    assert row.shadow_price == pytest.approx(0.01)
    assert 'K["Economy"] 500 Capital' in " ".join(repr(row).split())


@pytest.mark.parametrize(
    ("name", "options"),
    [("teb4", {}), ("dimitri", {}), ("keller", {}), ("nessy", {}), ("bergman_por", {"form": "equations"})],
)
def test_every_row_of_a_solved_model_holds_and_its_terms_add_up(name, options):
    package = importlib.import_module(name)
    model = tiny(package, **options)
    first = next(model.component_data_objects(pyo.Constraint, active=True))
    assert "solved" in repr(explain(first)) and explain(first).shadow_price is None
    package.solve(model)
    for constraint in filter(len, model.component_objects(pyo.Constraint, active=True)):
        data = list(constraint.values())[-1]
        row = explain(data)
        left, right = (row.terms.value[row.terms.side == side].sum() for side in ("left", "right"))
        assert abs(left - right) == pytest.approx(row.slack, abs=1e-6), data.name
        assert (row.shadow_price is None) == (name != "teb4") == ("no active objective" in repr(row))
        assert "starting values" not in repr(row)


def test_starting_values_are_called_so_only_until_a_solve_moves_them():
    model = keller.build(keller.load(keller.example("tiny")), exact=True)
    assert "starting values" in " ".join(repr(explain(model.nest_price["Household", "Tastes"])).split())
    keller.solve(model)
    assert "starting" not in repr(explain(model.nest_price["Household", "Tastes"]))


def test_no_price_for_a_row_that_is_off_or_has_changed(plan):
    row = plan.consumption_ceiling["Industry", 2021]
    for growth, words in ((0.1, "has changed since"), (0, "does not hold: it is off by 8")):
        plan.gamma_U["Industry", 2021] = growth
        assert words in repr(explain(row)) and explain(row).shadow_price is None
    plan.gamma_U["Industry", 2021] = 0.05
    row.deactivate()
    assert "deactivated" in repr(explain(row)) and explain(row).shadow_price is None


def test_a_long_row_is_cut_and_labels_stay_text():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([f"<b>{n}" for n in range(1, 31)], initialize=lambda m, i: int(i[3:]))
    m.c = pyo.Constraint(expr=sum(m.x.values()) <= 500)
    row = explain(m.c)
    assert "10 smaller terms 55 total 465" in " ".join(repr(row).split())
    assert len(row.terms) == 31 and row.slack == 35
    assert "<b>30" not in row._repr_html_() and "&lt;b&gt;30" in row._repr_html_()


def test_what_is_not_one_row_is_refused_with_the_way_out(plan):
    with pytest.raises(
        InputError, match=r'12 rows. Name one: explain\(model.capacity_limit\["Industry",2021\]\)'
    ):
        explain(plan.capacity_limit)
    with pytest.raises(InputError, match="has no rows"):
        explain(plan.segment_ceiling)
    for other in (plan.x, plan, "capacity_limit"):
        with pytest.raises(InputError, match="takes one row of a constraint"):
            explain(other)
