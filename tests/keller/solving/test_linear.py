"""The log-linear model against the appendix's dense matrices, and against laws."""

import numpy as np
import pyomo.core as pyo
import pytest
from numpy.testing import assert_allclose

import keller
from keller.inputs.base_year import base_year
from keller.inputs.parameters import SCHEMA
from multisector import InputError, Inputs, SolveError
from tests.keller.economies import economy, parts
from tests.keller.matrices import assert_same, equilibrium, solution

POLICY = {"Payroll": -1, "Excise": 2}


def altered(seed=0, options=(), **values):
    sets, given = parts(seed, **dict(options))
    return Inputs.create(SCHEMA, sets, given | values)


@pytest.fixture(scope="module")
def rich():
    """An economy that uses every equation."""
    options = {"rationed": 2, "excises": True, "marginal": True}
    Pi = np.full((7, 7), np.nan)
    Pi[3:5, 3] = 0.5, 2
    return altered(
        1, options, Pi=Pi, equal_yield="VAT", dt=POLICY | {"VAT": 0, "Income tax": 0, "Capital tax": 0}
    ).changed("rigidity[Labour 2]=net price")


@pytest.fixture(scope="module")
def expected(rich):
    return equilibrium(rich, POLICY, rigid=True, equal_yield="VAT")


def test_policy_and_instruments_match_the_dense_matrices(rich, expected):
    found = solution(keller.build(rich))
    flexible, rigid = found.regimes["flexible"], found.regimes["rigid"]
    assert_same(rigid.policy, expected)
    assert_same(flexible.policy, equilibrium(rich, POLICY, rigid=False, equal_yield="VAT"))
    assert_same(flexible.unit["Income tax"], equilibrium(rich, {"Income tax": 1}, rigid=False))
    assert_same(rigid.unit["VAT"], equilibrium(rich, {"VAT": 1}, rigid=True))
    assert found.residual < 1e-12


@pytest.mark.parametrize("seed", range(3))
def test_walras_law_and_the_papers_normalisation(seed):
    inputs = economy(seed, rationed=seed, excises=True, marginal=True)
    public = inputs.sets["agents"].index("Government")
    for regime in solution(keller.build(inputs)).regimes.values():
        assert regime.normalised.keys() == regime.unit.keys()
        for j, effects in regime.normalised.items():
            assert effects.cv[public] == pytest.approx(0.01 * inputs.array("lump_sum")[public, 0])
            assert_allclose(effects.q, effects.dt.sum() * regime.unit[j].q, atol=1e-12)
            assert abs(effects.walras) < 1e-10
            assert effects.tax.sum() == pytest.approx(effects.rho)


def test_without_a_public_household_nothing_is_normalised():
    regime = solution(keller.build(economy(public=False))).regimes["flexible"]
    assert len(regime.unit) == 5
    assert not regime.normalised


@pytest.mark.parametrize(("seed", "excises"), [(0, False), (1, False), (2, False), (0, True)])
def test_only_an_excise_makes_real_results_depend_on_the_numeraire(seed, excises):
    lump_sum = parts(seed, excises=excises)[1]["lump_sum"]
    shares = np.where(np.arange(7) < 3, np.nan, lump_sum / lump_sum.sum())
    real = []
    for w in np.eye(7)[[0, 5]]:
        inputs = altered(seed, {"excises": excises}, w=w, yield_share=shares)
        x = solution(keller.build(inputs)).regimes["flexible"].unit["Capital tax"]
        real.append(np.hstack([x.q.ravel(), x.cv, x.p_M - x.p_M[1], x.rho / lump_sum.sum() - x.p_M[1]]))
    gap = abs(real[0] - real[1]).max()
    assert gap > 1e-4 if excises else gap < 1e-12


def test_a_dearer_numeraire_moves_all_prices_and_no_quantity(rich):
    model = keller.build(rich.changed("dt[*]=0"))
    model.numeraire.set_value(model.p_w == 0.01)
    effects = solution(model).regimes["rigid"].policy
    assert_allclose(effects.p_M, 0.01)
    assert_allclose(effects.q, 0, atol=1e-13)
    assert_allclose(effects.tax, 0.01 * rich.array("tax")[..., 0], atol=1e-12)
    assert_allclose(effects.p, 0.01 * (rich.array("e")[..., 0] != 0), atol=1e-13)


def test_a_virtual_tax_below_0_is_flagged():
    inputs = economy(rationed=1)
    small, large = (solution(keller.build(inputs.changed(f"dt[Payroll]={dt}"))) for dt in (-0.1, -30))
    assert small.regimes["rigid"].policy.virtual_tax[3, 3] < (
        base_year(inputs).agents["Household 1"].trades["Labour 1"].virtual_tax
    )
    assert not any("no equilibrium" in warning for warning in small.warnings)
    assert "virtual tax on Labour 1 below 0 for Household 1" in large.warnings[0]


def test_a_dt_that_equal_yield_overrides_is_flagged(rich, expected):
    model = keller.build(rich)
    model.dt["VAT"] = 3
    found = solution(model)
    assert_same(found.regimes["rigid"].policy, expected)
    assert "dt of 3 has no effect" in found.warnings[-1]


def test_a_singular_system_names_the_goods():
    """Two factors in fixed supply that the only firm uses in fixed proportions."""
    sets, values = parts(firms=1, households=1, labour=1, foreign=False)
    values |= {"tree": [None] * 3, "eta": np.nan}
    with pytest.raises(SolveError, match="singular") as error:
        solution(keller.build(Inputs.create(SCHEMA, sets, values)))
    assert all(word in str(error.value) for word in ("market price of", "Labour 1", "Capital", "Raise sigma"))


def test_a_virtual_tax_that_moves_no_price_is_named():
    model = keller.build(economy(rationed=2))
    for h in ("Household 1", "Household 2"):
        model.rationing_scheme[h, "Labour 2"].set_value(model.t_H[h, "Labour 2"] == 0)
    with pytest.raises(SolveError, match=r"(?s)With rigid prices.*the virtual tax on Labour 2\..*\(A15\)"):
        solution(model)


def test_a_changed_policy_changes_the_next_solve():
    inputs = economy(2, rationed=1)
    model = keller.build(inputs)
    keller.solve(model)
    assert model.x["Firm 1"].value == 0
    model.dt["VAT"] = 2
    keller.solve(model)
    assert_allclose(
        [v.value for v in model.p_M.values()], equilibrium(inputs, {"VAT": 2}, rigid=True).p_M, atol=1e-10
    )


def test_a_user_can_release_a_rigid_price():
    inputs = economy(2, rationed=1).changed("dt[Payroll]=-1")
    model = keller.build(inputs)
    model.t_star["Labour 1"].fix(0)
    with pytest.raises(SolveError, match=r"1 too many.*unfix t_star"):
        solution(model)
    model.rigid_market_price.deactivate()
    assert_same(solution(model).regimes["rigid"].policy, equilibrium(inputs, {"Payroll": -1}, rigid=False))


def test_a_user_can_aim_an_instrument_at_a_target():
    inputs = economy(2, rationed=1)
    model = keller.build(inputs)
    model.policy["Payroll"].deactivate()
    model.target = pyo.Constraint(expr=model.q["Firm 1", "Labour 1"] == 0.02)
    found = solution(model)
    effects = found.regimes["rigid"].policy
    assert effects.q[0, 3] == pytest.approx(0.02)
    assert_same(effects, equilibrium(inputs, {"Payroll": effects.dt[1]}, rigid=True))
    assert "determines Payroll" in found.warnings[-1]


def test_a_user_can_drop_a_market_instead_of_the_fiscs_account(rich, expected):
    model = keller.build(rich)
    model.market_clearing["Capital"].deactivate()
    model.walras.fix(0)
    assert_same(solution(model).regimes["rigid"].policy, expected)


def test_a_users_rows_may_form_a_loop(rich):
    model = keller.build(rich)
    model.y = pyo.Var([1, 2])
    model.total = pyo.Constraint(expr=model.y[1] + model.y[2] == 3)
    model.gap = pyo.Constraint(expr=model.y[1] - model.y[2] == model.t["Excise"])
    solution(model)
    assert [model.y[1].value, model.y[2].value] == pytest.approx([2.5, 0.5])


def test_a_limit_is_refused_rather_than_ignored(rich):
    model = keller.build(rich)
    model.x["Firm 1"].setub(0)
    model.floor = pyo.Constraint(expr=model.p_M["Capital"] >= 0)
    with pytest.raises(InputError, match="equations only") as error:
        solution(model)
    assert [problem.place for problem in error.value.problems] == ["floor", "x[Firm 1]"]
