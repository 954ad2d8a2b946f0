"""Whatever a user adds to a model is honoured or refused by name, on every way to solve it."""

import functools

import pyomo.environ as pyo
import pytest
from pyomo import dae, gdp, mpec, network
from pyomo.core.base.component import Component

import bergman_por
import dimitri
import keller
import nessy
import teb4
from multisector import InputError, SolveError
from multisector.solvers.lp import LinearProgramme
from multisector.solvers.nlp import solve_nlp
from multisector.solvers.recursive import solve_by_year


@functools.cache
def inputs(package):
    return package.load(package.example("tiny"))


def tiny(package, **options):
    return lambda: package.build(inputs(package), **options)


def bare():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1)
    m.row = pyo.Constraint(expr=2 * m.x == 6)
    m.aim = pyo.Objective(expr=m.x)
    return m


WAYS = {
    "teb4": (tiny(teb4), teb4.solve),
    "payoff": (tiny(teb4), teb4.payoff),
    "frontier": (tiny(teb4), lambda m: teb4.frontier(m, "C", "Z")),
    "explore": (tiny(teb4), teb4.explore),
    "dimitri": (tiny(dimitri), dimitri.solve),
    "nessy": (tiny(nessy), nessy.solve),
    "optimise": (tiny(nessy), nessy.optimise),
    "keller": (tiny(keller), keller.solve),
    "exact": (tiny(keller, exact=True), keller.solve),
    "bergman_por": (tiny(bergman_por), bergman_por.solve),
    "equations": (tiny(bergman_por, form="equations"), bergman_por.solve),
    "LinearProgramme": (bare, lambda m: LinearProgramme(m).solve().load()),
    "solve_nlp": (bare, solve_nlp),
    "solve_by_year": (bare, lambda m: solve_by_year(m, [2020])),
}


class Novelty(Component):
    def __init__(self):
        super().__init__(ctype=Novelty)
        self._constructed = True


def disjunction(b):
    b.mine = gdp.Disjunction(expr=[[b.y[1] == 1], [b.y[1] == 2]])


def logical(b):
    b.truth = pyo.BooleanVar([1, 2])
    b.mine = pyo.LogicalConstraint(expr=b.truth[1].implies(b.truth[2]))


def complementarity(b):
    b.mine = mpec.Complementarity(expr=mpec.complements(b.y[1] >= 0, b.y[2] >= 0))


def standard_form(b):
    complementarity(b)
    pyo.TransformationFactory("mpec.standard_form").apply_to(b)


def piecewise(b):
    b.mine = pyo.Piecewise(b.y[2], b.y[1], pw_pts=[0, 1, 9], f_rule=[0, 2, 3], pw_constr_type="EQ")


def arc(b):
    b.ports = network.Port([1, 2], rule=lambda _, i: {"flow": b.y[i]})
    b.mine = network.Arc(ports=(b.ports[1], b.ports[2]))


def derivative(b):
    b.time = dae.ContinuousSet(bounds=(0, 1))
    b.stock = pyo.Var(b.time)
    b.mine = dae.DerivativeVar(b.stock)


def integral(b):
    b.time = dae.ContinuousSet(bounds=(0, 1))
    b.mine = dae.Integral(b.time, rule=lambda _, t: t * b.y[1])


def gaps(b):
    b.mine = pyo.Var(within=pyo.Set(initialize=[0, 5, 7]), initialize=5)
    b.row = pyo.Constraint(expr=b.mine == 3)


REFUSED = {
    disjunction: "gdp.",
    logical: "logical_to_linear",
    complementarity: "Complementarity",
    standard_form: "Complementarity",
    piecewise: "SOSConstraint",
    arc: "expand_arcs",
    derivative: "dae.",
    integral: "dae.",
    lambda b: b.add_component("mine", gdp.Disjunct()): "Disjunct",
    lambda b: b.add_component("mine", pyo.SOSConstraint(var=b.y, sos=1)): "SOSConstraint",
    lambda b: b.add_component("mine", Novelty()): "Novelty",
}


def nested(m):
    m.outer = pyo.Block([1])
    m.outer[1].inner = pyo.Block()
    return m.outer[1].inner


@pytest.mark.parametrize("way", WAYS)
def test_what_no_solver_reads_is_refused_with_its_name_and_remedy(way):
    build, solve = WAYS[way]
    m = build()
    for add, remedy in REFUSED.items():
        block = nested(m)
        block.y = pyo.Var([1, 2], bounds=(0, 9))
        add(block)
        with pytest.raises(InputError) as caught:
            solve(m)
        assert any(
            p.place.startswith("outer[1].inner.mine") and remedy in str(p) for p in caught.value.problems
        )
        m.del_component("outer")
    gaps(nested(m))
    with pytest.raises(InputError, match=r"inner\.mine: "):
        solve(m)


def duals(m):
    return {row.name: dual for row, dual in getattr(m, "dual", {}).items()}


@pytest.mark.parametrize("way", [way for way in WAYS if way not in ("payoff", "frontier", "explore")])
def test_what_is_understood_is_honoured_and_disturbs_nothing(way):
    build, solve = WAYS[way]
    plain, m = build(), build()
    solve(plain)
    for number, component in enumerate(list(m.component_objects((pyo.Constraint, pyo.Var)))):
        if len(component):
            m.add_component(f"a_view_{number}", pyo.Reference(component))
    m.off = pyo.Block()
    m.off.y = pyo.Var([1, 2], bounds=(0, 9))
    m.off.switch = pyo.Var(within=pyo.Binary)
    m.off.used = pyo.Var(bounds=(-1e25, 1e25))
    m.off.never = pyo.Constraint(expr=m.off.used == 99)
    disjunction(m.off)
    m.off.deactivate()
    m.view_of_off = pyo.Reference(m.off.never)
    m.truth, m.hint = pyo.BooleanVar(), pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.function = pyo.ExternalFunction(lambda u: 2 * u)
    b = nested(m)
    b.y = pyo.Var([1, 2])
    b.given = pyo.Constraint(expr=m.off.used == 4)
    b.choice = gdp.Disjunction(expr=[[b.y[1] == m.off.used + 1], [b.y[1] == 0]])
    for disjunct, chosen in zip(b.choice.disjuncts, (True, False), strict=True):
        disjunct.indicator_var.fix(chosen)
    arc(b)
    for transformation in ("network.expand_arcs", "gdp.fix_disjuncts"):
        pyo.TransformationFactory(transformation).apply_to(b)
    results = solve(m)

    assert b.y[2].value == pytest.approx(5)
    assert getattr(results, "status", "ok") == "ok"
    levels = {v.name: v.value for v in plain.component_data_objects(pyo.Var) if v.value is not None}
    assert {name: m.find_component(name).value for name in levels} == pytest.approx(levels, 1e-5, 1e-5)
    assert {name: duals(m)[name] for name in duals(plain)} == pytest.approx(duals(plain), 1e-4, 1e-5)


@pytest.mark.parametrize("way", ["payoff", "frontier", "dimitri", "nessy", "keller", "exact"])
def test_an_objective_that_can_play_no_part_is_named(way):
    build, solve = WAYS[way]
    m = build()
    m.mine = pyo.Objective(expr=next(m.component_data_objects(pyo.Var)))
    assert any("objective mine plays no part" in note for note in solve(m).notes)


def test_optimise_refuses_another_objective_than_welfare():
    m = tiny(nessy)()
    m.mine = pyo.Objective(expr=sum(m.C.values()), sense=pyo.maximize)
    with pytest.raises(InputError, match=r"mine: optimise maximises model\.welfare"):
        nessy.optimise(m)


@pytest.mark.parametrize("way", ["LinearProgramme", "solve_nlp", "teb4"])
@pytest.mark.parametrize("place", ["huge", "cap"])
def test_a_vast_bound_that_would_bind_is_named(way, place):
    build, solve = WAYS[way]
    m = build()
    next(m.component_data_objects(pyo.Objective)).deactivate()
    m.huge = pyo.Var(bounds=(0, 1e25 if place == "huge" else None), initialize=1)
    m.cap = pyo.Constraint(expr=m.huge <= 1e25) if place == "cap" else pyo.Constraint(expr=m.huge >= 0)
    m.mine = pyo.Objective(expr=m.huge, sense=pyo.maximize)
    with pytest.raises((InputError, SolveError), match=rf"\b{place}\b.*1e20 or more"):
        solve(m)


def stepwise(b):
    b.mine = pyo.Piecewise(
        b.y[2], b.y[1], pw_pts=[0, 1, 9], f_rule=[0, 2, 3], pw_constr_type="EQ", pw_repn="INC"
    )


def linked_logic(b):
    logical(b)
    pyo.TransformationFactory("core.logical_to_linear").apply_to(b)
    first, second = (truth.get_associated_binary() for truth in b.truth.values())
    b.links = pyo.ConstraintList(rule=[b.y[1] == 9 * first, b.y[2] == 9 - 9 * second])


def growth(b):
    derivative(b)
    b.law = pyo.Constraint(b.time, rule=lambda b, t: b.mine[t] == 2)
    b.ends = pyo.ConstraintList(rule=[b.stock[0] == b.y[1], b.stock[1] == b.y[2]])


@pytest.mark.parametrize(
    ("add", "transformations", "most"),
    [
        (disjunction, ["gdp.bigm"], 2 + 9),
        (disjunction, ["gdp.hull"], 2 + 9),
        (complementarity, ["mpec.simple_disjunction", "gdp.bigm"], 9),
        (linked_logic, [], 9),
        (stepwise, [], 9 + 3),
        (growth, ["dae.finite_difference"], 7 + 9),
    ],
)
def test_after_the_remedy_teb4_finds_the_optimum(add, transformations, most):
    m = tiny(teb4)()
    b = nested(m)
    b.y = pyo.Var([1, 2], bounds=(0, 9))
    add(b)
    m.objective.expr = b.y[1] + b.y[2]
    for name in transformations:
        pyo.TransformationFactory(name).apply_to(m)
    assert teb4.solve(m).summary["objective"] == pytest.approx(most)


@pytest.mark.parametrize("way", ["solve_by_year", "exact", "solve_nlp", "LinearProgramme"])
def test_an_integer_variable_never_gets_a_fraction(way):
    build, solve = WAYS[way]
    m = build()
    m.mine = pyo.Var(within=pyo.Integers, initialize=0)
    m.half = pyo.Constraint(expr=2 * m.mine == 1)
    with pytest.raises(InputError, match="mine: "):
        solve(m)
