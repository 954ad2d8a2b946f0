"""The equations against a pencil and closed forms, and the model as an ordinary ConcreteModel."""

import numpy as np
import pyomo.core as pyo
import pytest

import dimitri
from dimitri.equations import build
from dimitri.solving.solve import simulate
from multisector import InputError, SolveError
from multisector.modelling import array
from tests.dimitri.economies import one_sector, random_economy, solved
from tests.dimitri.equations.test_oracle import LEVIES

approx = pytest.approx
ECONOMIES = [random_economy(2, sectors=2), random_economy(2, sectors=2, **LEVIES)]
MODELS = [build(inputs) for inputs in ECONOMIES]
CONSTRAINTS = {c.name: c for model in MODELS for c in model.component_objects(pyo.Constraint)}


def series(component, *index):
    return [pyo.value(component[*index, t]) for t in component.model().years]


def test_a_step_in_demand_by_pencil():
    m = solved(one_sector(years=3, y=[[[78, 78, 78]]]))
    # 2001: (100 - 100 + 50) / 2 = 25 is installed, and x = (78 + 10) / 0.8.
    # 2002: the plan is 1.04^3 * 110, two vintages of 25 retire, and one of 25 has been replaced.
    new = (1.04**3 * 110 - 100 + 50) / 2
    assert series(m.c_delta, "Goods", "Machines")[:2] == approx([25, new])
    assert series(m.x, "Goods")[:2] == approx([110, (78 + 0.4 * new) / 0.8])
    assert series(m.c, "Goods", "Machines") == approx([100, 100, 75 + new])
    assert series(m.r, "Goods")[:2] == approx([30, 33])
    assert m.v["CO2", 2001].value == approx(220)


@pytest.mark.parametrize("g", [-0.02, 0, 0.03])
@pytest.mark.parametrize("dep", [(30, 8, 5), (5, 2, 2), (3, 1, 1)])
def test_an_economy_on_the_steady_path_stays_on_it(g, dep):
    dep, theta, t = np.array(dep), np.array([5, 2, 2]), np.arange(1, 13)
    n = g / (1 - (1 + g) ** -dep.astype(float)) if g else 1 / dep
    G = ((1 + g) ** theta - 1) / g if g else theta
    ratio = np.where(dep >= theta, 1 / (1 - n * (G - theta) / (1 + g) ** theta), (1 + g) ** theta / theta / n)
    template = random_economy(5)
    A, B, x0 = template.array("A")[:, :3], template.array("B")[:, :, :3], template.array("x0")
    y0 = x0 - A @ x0 - np.einsum("k,kij,j->i", n * ratio, B, x0)
    inputs = random_economy(
        5,
        years=12,
        status=["installed"] * 3 + ["candidate"] * 9,
        y=np.broadcast_to(np.outer(y0 / 2, (1 + g) ** t), (2, 3, 12)),
        dep=np.tile(dep, (3, 1)),
        x0=x0,
        g=g,
        longest_life=30,
        **dict.fromkeys(("alpha", "gx0", "c0", "S0")),
    )
    model, path = solved(inputs), np.outer(x0, (1 + g) ** t)
    np.testing.assert_allclose(array(model.x), path, rtol=1e-10)
    np.testing.assert_allclose(array(model.c), path[:, None, :] * ratio[:, None], rtol=1e-10)
    np.testing.assert_allclose(array(model.p), 1, rtol=1e-12)


def test_capacity_equal_to_output_leaves_the_path():
    y = [[(80 - 40 * 0.03 / (1 - 1.03**-4)) * 1.03 ** np.arange(1, 5)]]
    m = solved(one_sector(g=0.03, y=y, c0=103))
    assert m.x["Goods", 2004].value != approx(100 * 1.03**4, rel=1e-4)


@pytest.mark.parametrize(
    ("values", "new"),
    [
        ({"alpha": 0.2}, 0.2 * 30 / 0.4),
        ({"alpha": 0.2, "V": [[0.5, 0.6], [200, 1]]}, 15),  # a physical row costs nothing
        ({"alpha": 0.2, "V": [[0.9, 0.6], [2, 1]]}, 0),  # a loss
        ({"V": [[0.8, 0.6], [2, 1]]}, 25),  # no resources, but no limit
        ({"alpha": 0, "B": 0}, 25),  # no domestic capital goods, so no limit
        ({"c0": 250}, 0),
        ({"dep": 1, "c0": 100}, 50),  # all of it retires, once
    ],
)
def test_new_capacity_in_the_first_year(values, new):
    assert solved(one_sector(**values)).c_delta["Goods", "Machines", 2001].value == approx(new)


def test_a_prescribed_technology_spreads_a_vintage_a_year_from_the_year_after_its_first():
    m = solved(one_sector(7, status=["installed", "prescribed"], first_year={"Clean": 2002}))
    assert series(m.share, "Clean") == approx([0, 0, 0.25, 0.5, 0.75, 1, 1])
    assert series(m.v, "CO2") == approx([200, 200, 175, 150, 125, 100, 100])
    assert series(m.p, "Goods")[-1] == approx(1 + 0.1 / (0.8 - 0.4 * 0.05 / (1 - 1.05**-4)))


def test_a_sector_with_no_capacity_keeps_its_last_technology():
    m = build(one_sector(7, status=["installed", "prescribed"]))
    for t in range(2002, 2008):
        m.new_capacity["Goods", "Machines", t].deactivate()
        m.c_delta["Goods", "Machines", t].fix(0)
    simulate(m)
    assert series(m.c, "Goods", "Machines") == approx([100, 100, 75, 50, 25, 0, 0])
    assert series(m.share, "Clean") == approx([0, 1 / 4, 1 / 3, 1 / 2, 1, 1, 1])


def test_growth_from_no_output_is_zero():
    m = solved(one_sector(B=0, y=[[[0, 80, 88, 88]]]))
    assert series(m.gx, "Goods") == approx([-1, 0, 0.1, 0])


def test_a_levy_past_the_break_even_point_changes_the_choice():
    """Clean costs 0.1 more in wages and emits 1 less; a tie leaves things as they are."""
    m = solved(one_sector(choice="least cost", rho=0, levy=[[0.09, 0.1, 0.11, 0]]))
    assert series(m.chosen, "Clean") == [0, 0, 1, 0]
    assert m.p["Goods", 2001].value == approx(1 + 2 * 0.09 / (1 - 0.2 - 0.4 / 4))


def test_the_choice_answers_to_last_years_prices():
    """Clean saves 0.05 of goods for 0.06 of wages, which pays once the price has passed 1.2."""
    values = {"A": [[0.2, 0.15]], "V": [[0.5, 0.56], [2, 2]], "levy": [[0, 0.1, 0, 0]]}
    assert series(solved(one_sector(choice="least cost", **values)).chosen, "Clean") == [0, 0, 1, 0]


def test_a_fixed_variable_and_a_replaced_constraint_change_the_next_solve():
    m = solved(one_sector())
    assert series(m.x, "Goods") == approx([100] * 4)
    m.investment["Goods", 2001].deactivate()
    m.z["Goods", 2001].fix(18)
    simulate(m)
    assert m.x["Goods", 2001].value == approx(110)
    m.investment.deactivate()
    m.z.unfix()
    m.own_rule = pyo.Constraint(m.years, rule=lambda m, t: m.z["Goods", t] == 0.3 * m.x["Goods", t])
    simulate(m)
    assert series(m.x, "Goods") == approx([140] * 4)


def test_a_limit_of_your_own_that_does_not_hold_is_reported():
    m = build(one_sector())
    m.ceiling = pyo.Constraint(expr=m.v["CO2", 2002] <= 150)
    assert any("ceiling is 200" in str(note) for note in dimitri.solve(m).notes)


@pytest.mark.parametrize(
    ("symbol", "index", "value", "words"),
    [
        ("B", ("Buildings", "S1", "S2 old"), 0.1, "build the model again"),
        ("A", ("S1", "S1 old"), 0.99, "uses 1.* per unit that it makes"),
        ("S0", ("S1", "Machines", 1), 0.9, "vintage shares"),
        ("y", ("Exports", "S1", 2002), np.nan, "has no value"),
    ],
)
def test_a_changed_param_is_checked(symbol, index, value, words):
    m = build(ECONOMIES[0])
    m.component(symbol)[index] = value
    with pytest.raises(InputError, match=f"model.{symbol}: .*{words}"):
        simulate(m)


def test_an_explosion_is_diagnosed():
    with pytest.raises(SolveError, match=r"In 20\d\d"):
        solved(one_sector(40, B=2, gx0=0.5))
