"""The nonlinear solver layer, against problems that a pencil solves."""

import math
import os
import shutil
import sys

import numpy as np
import pyomo.core as pyo
import pytest

from multisector import InputError, SolveError
from multisector.solvers.nlp import NonlinearProgramme, nl_file, solve_nlp
from multisector.solvers.nlp.executables import environment, find_solver
from multisector.solvers.nlp.problem import read_problem
from multisector.support.errors import InputWarning

posix = pytest.mark.skipif(os.name == "nt", reason="the stand-in for Ipopt is a shell script")


def household(income=12.0, share=0.25):
    """Spends `share` of its income on x, at a price of 1, and the rest on y, at 2."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, None), initialize=income * share / 3)
    m.y = pyo.Var(bounds=(0, None), initialize=income)
    m.utility = pyo.Objective(expr=share * pyo.log(m.x) + (1 - share) * pyo.log(m.y), sense=pyo.maximize)
    m.budget = pyo.Constraint(expr=m.x + 2 * m.y <= income)
    return m


@pytest.mark.parametrize("share", [0.25, 1e-6, 1e-10])
@pytest.mark.parametrize("income", [1e-8, 12, 1e13])
def test_any_unit_and_any_share(income, share):
    m = household(income, share)
    solution = solve_nlp(m, units=lambda v: v.value)
    found = m.x.value / (share * income), 2 * m.y.value / ((1 - share) * income), m.dual[m.budget] * income
    assert found == pytest.approx((1, 1, 1), rel=1e-7)
    assert solution.residual < 1e-8


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("flip", [1, -1])
@pytest.mark.parametrize("equality", [False, True])
def test_a_dual_is_the_change_in_the_objective_per_unit_of_the_bound(sense, flip, equality):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=5)
    m.aim = pyo.Objective(expr=int(sense) * m.x**2, sense=sense)
    bounds = (3 * flip, 3 * flip) if equality else (3, None) if flip == 1 else (None, -3)
    m.row = pyo.Constraint(expr=(bounds[0], flip * m.x, bounds[1]))
    m.slack = pyo.Constraint(expr=(-9, m.x, 9))
    solve_nlp(m)
    assert m.dual[m.row] == pytest.approx(6 * int(sense) * flip)
    assert m.dual[m.slack] == 0


@pytest.mark.parametrize("bound", [None, 1])
def test_the_top_of_a_hill_is_exact_even_with_a_bound_on_it(bound):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(None, bound), initialize=0.3)
    m.aim = pyo.Objective(expr=pyo.exp(m.x) - math.e * m.x)
    solve_nlp(m)
    assert m.x.value == pytest.approx(1, abs=1e-9)


def test_a_large_square_system_with_complementarity():
    """Supply p meets demand d - p, unless that would take a negative price."""
    demand = np.random.default_rng(0).uniform(-1, 1, 1000).tolist()
    m = pyo.ConcreteModel()
    m.p, m.spare = (pyo.Var(range(1000), initialize=1) for _ in range(2))
    m.market = pyo.Constraint(range(1000), rule=lambda m, i: 2 * m.p[i] - m.spare[i] == demand[i])
    m.either = pyo.Constraint(
        range(1000), rule=lambda m, i: m.p[i] + m.spare[i] == pyo.sqrt(m.p[i] ** 2 + m.spare[i] ** 2)
    )
    solve_nlp(m)
    assert [p.value for p in m.p.values()] == pytest.approx(np.maximum(demand, 0) / 2, abs=1e-9)


def test_a_non_convex_problem_gives_the_optimum_near_its_start():
    for start in (-0.7, 0.7):
        m = pyo.ConcreteModel()
        m.x, m.y = pyo.Var(initialize=start), pyo.Var(initialize=start)
        m.aim = pyo.Objective(expr=m.x * m.y, sense=pyo.maximize)
        m.circle = pyo.Constraint(expr=m.x**2 + m.y**2 == 2)
        solve_nlp(m)
        assert (m.x.value, m.dual[m.circle]) == pytest.approx((math.copysign(1, start), 0.5))


def test_a_warm_start_takes_few_iterations():
    problem = read_problem(household())
    first = NonlinearProgramme(problem).solve()
    problem.upper[0] = 12.001
    hurried = NonlinearProgramme(problem, options={"max_iter": 1})
    assert hurried.solve(first).x == pytest.approx([12.001 / 4, 12.001 * 3 / 8])


@pytest.mark.parametrize(
    ("spoil", "status", "words"),
    [
        (lambda m: m.budget.deactivate(), "unbounded", "runs away"),
        (lambda m: m.x.setlb(13), "infeasible", "budget"),
        (lambda m: (m.x.setlb(2), m.x.setub(1)), "infeasible", "x has a lower bound"),
        (lambda m: (m.x.fix(), m.y.fix()), "infeasible", "none of its variables is free"),
    ],
)
def test_no_solution_leaves_the_model_alone(spoil, status, words):
    m = household()
    spoil(m)
    with pytest.raises(SolveError, match=words) as caught:
        solve_nlp(m)
    assert (caught.value.status, m.x.value, m.y.value, m.component("dual")) == (status, 1, 12, None)


@pytest.mark.parametrize(
    "lie",
    [
        {"duals": np.array([1 / 12])},
        {"duals": np.array([-1.00001 / 12])},
        {"x": np.array([3.0002, 4.4999])},
        {"x": np.array([6, 9]), "duals": np.array([-1 / 24])},
        {"x": np.array([1.5, 2.25]), "duals": np.array([-1 / 6])},
        {"x": np.array([np.nan, 4.5])},
    ],
    ids=["sign", "price", "stationarity", "feasibility", "complementarity", "nan"],
)
def test_a_wrong_answer_is_refused_whatever_the_solver_says(monkeypatch, lie):
    truth = nl_file.Answer(np.array([3, 4.5]), np.array([-1 / 12]), 0, "Optimal")
    monkeypatch.setattr(nl_file.NlFile, "run", lambda *_: truth)
    assert solve_nlp(household()).residual < 1e-14
    monkeypatch.setattr(nl_file.NlFile, "run", lambda *_: truth._replace(**lie))
    with pytest.raises(SolveError, match="no reliable solution"):
        solve_nlp(household())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda m: setattr(m.x, "domain", pyo.Integers), "x: is an integer"),
        (lambda m: m.x.fix(-1, skip_validation=True), "x: is fixed at -1|objective: cannot be evaluated"),
        (lambda m: m.x.fix(None), "x is fixed but has no value"),
        (lambda m: m.add_component("more", pyo.Objective(expr=m.x)), "several active objectives"),
        (lambda m: m.add_component("step", pyo.Constraint(expr=pyo.ceil(m.x) <= 2)), "step: .*no derivative"),
    ],
)
def test_what_a_smooth_solver_cannot_take_is_named(spoil, words):
    m = household()
    spoil(m)
    with pytest.raises(InputError, match=words):
        solve_nlp(m)


@pytest.fixture
def bare(monkeypatch, tmp_path):
    """A machine with no Ipopt, and no activated environment."""
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    monkeypatch.setenv("IDAES_DATA", str(tmp_path / "idaes"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def stand_in(folder, says):
    folder.mkdir(parents=True)
    (folder / "ipopt").write_text(f"#!/bin/sh\necho '{says}'\n")
    (folder / "ipopt").chmod(0o755)


def test_pounce_needs_no_path_and_ignores_stray_options(bare, monkeypatch):
    for name in ("ipopt", "pounce"):
        (bare / f"{name}.opt").write_text("max_iter 0\n")
        monkeypatch.setenv(f"{name}_options", "max_iter=0")
    assert solve_nlp(household()).solver.startswith("POUNCE 0.")


def test_a_solver_by_relative_path(bare):
    (bare / "my solvers").mkdir()
    copy = shutil.copy(find_solver("POUNCE").path, "my solvers")
    assert solve_nlp(household(), copy).solver.startswith("POUNCE")


def test_on_windows_a_solver_finds_the_c_library_that_python_brings(bare, monkeypatch):
    monkeypatch.setattr("multisector.solvers.nlp.executables._WINDOWS", True)
    searched = environment(bare / "pounce.exe")["PATH"].split(os.pathsep)
    assert searched == [str(bare / "path"), sys.base_prefix]


@posix
def test_the_users_own_ipopt_comes_first(bare):
    stand_in(bare / "idaes" / "bin", "Ipopt 3.13.2 (x86_64), ASL(20190605)")
    assert find_solver().name == "Ipopt 3.13.2"
    stand_in(bare / "path", "Ipopt 3.14.19 (Linux x86_64), ASL(20231111)")
    assert find_solver().name == find_solver("ipopt").name == "Ipopt 3.14.19"
    assert find_solver("pounce").name.startswith("POUNCE")
    with pytest.raises(SolveError, match="stopped without an answer"):
        solve_nlp(household())


@posix
def test_a_broken_ipopt_is_passed_over_with_a_warning(bare):
    stand_in(bare / "path", "error while loading shared libraries")
    with pytest.warns(InputWarning, match="shared libraries"):
        assert find_solver().name.startswith("POUNCE")


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ("ipopt", "idaes get-extensions"),
        ("gurobi", "neither"),
        ("", "neither"),
        ("a.txt", "cannot be started"),
    ],
)
def test_a_bad_choice_of_solver(bare, choice, words):
    (bare / "a.txt").write_text("text")
    with pytest.raises(InputError, match=words):
        find_solver(choice)


@pytest.mark.skipif(os.name == "nt", reason="the stand-in is a shell script")
@pytest.mark.parametrize(
    ("log", "words"),
    [
        ("EXIT: Problem has too few degrees of freedom.", r"\(Problem has too few.*more equations than free"),
        (" Exception message: ok evaluated false: No library.", r"\(No library\)"),
        ("", r"\(exit status 0\)"),
    ],
)
def test_without_an_answer_the_cause_is_given_and_not_the_banner(tmp_path, log, words):
    """Like Ipopt, the stand-in keeps its verdict to itself below print level 3."""
    banner = f"Ipopt 3.14.19: \n\n{'*' * 78}\nThis program contains Ipopt, under a licence.\n{'*' * 78}\n"
    stand_in(tmp_path / "bin", banner)
    with (tmp_path / "bin" / "ipopt").open("a") as script:
        script.write(f"grep -qs 'print_level [3-9]' ipopt.opt && echo '{log}'\nexit 0\n")
    with pytest.raises(SolveError, match=words):
        solve_nlp(household(), tmp_path / "bin" / "ipopt")
