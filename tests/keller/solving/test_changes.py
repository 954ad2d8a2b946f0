"""A user's change to the model is not a failed check, and a change to the inputs that is not read says so."""

import pyomo.core as pyo
import pytest

import keller
from tests.keller.equation_cases import rich
from tests.keller.solving.test_large_shocks import notes, open_economy


def wage_as_numeraire(m, level):
    m.numeraire.deactivate()
    m.p_M["Labour 2"].fix(level + 0.02)


def minimum_wage(m, level):
    m.component("rigid_price" if level else "rigid_market_price")["Labour 1"].deactivate()
    m.p_M["Labour 1"].fix(level + 0.02)


def own_target(m, level):
    m.component("public_welfare" if level else "constant_public_welfare").deactivate()
    m.target = pyo.Constraint(expr=(m.dt_equal if level else m.t["VAT"]) == m.dt["Excise"] / 4)


def price_control(m, level):
    m.zero_profit["Firm 1"].deactivate()
    m.p_M["Product 1"].fix(level + 0.01)


def own_transfer(m, level):
    if level:
        m.transfer["Household 1"].set_value(m.lambda0["Household 1"] * m.p_w)
    else:
        m.transfer["Household 1"].set_value(m.d_lambda["Household 1"] == 0)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("change", "skipped"),
    [
        (wage_as_numeraire, "numeraire"),
        (minimum_wage, "rigid_prices"),
        (own_target, "equal_yield"),
        (price_control, "zero_profit"),
        (own_transfer, "transfers"),
    ],
)
def test_a_check_that_a_change_overrules_does_not_apply(change, skipped, exact):
    model = keller.build(rich(), exact=exact)
    change(model, int(exact))
    results = keller.solve(model)
    assert results.status == "ok"
    assert skipped in results.skipped_checks and "markets" in results.checks


def test_a_change_of_closure_excuses_no_other_check():
    model = keller.build(rich())
    wage_as_numeraire(model, 0)
    del model.as_built["fixed_trade"]
    key = model.fixed_trades.first()
    model.fixed_trade[key].set_value(model.q[key] == 0.01)
    results = keller.solve(model)
    assert results.status == "failed" and results.checks["demand"] > 1e-3


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ("eta[World,Labour]=0.5", "no such trade"),
        ("t_marginal[World,Labour]=0.5", "no such trade"),
        ("Pi[Home,Labour]=2", "rigid price"),
        ("w*=3", "proportions"),
        ("form=excise", "--exact"),
        ("on_goods=Imports; Labour", "same trades"),
    ],
)
def test_a_change_that_is_not_read_gets_a_note(change, why):
    (note,) = notes(open_economy(dt=1).changed("sigma[Tastes]=2", change), "no effect")
    assert why in note and "sigma" not in note


def test_the_sigma_of_a_nest_with_one_member_and_another_year_have_no_effect():
    eta = {("Home", "Imports"): 0, ("World", "Imports"): -0.25}
    inputs = open_economy(dt=1, first_year=1999, members=["Product", "Product; Imports"], eta=eta)
    assert notes(inputs.changed("sigma[Tastes]=2"), "two members")
    assert notes(inputs.changed("e[*,*,1999]*=2"), "accounts of 2000")
    assert not notes(inputs.changed("e[*,*,1999]*=2", "year=1999"), "no effect")


def test_the_form_of_a_tax_counts_in_levels():
    assert not notes(open_economy(dt=1).changed("form=excise"), "no effect", exact=True)


@pytest.mark.parametrize("exact", [False, True])
def test_sums_of_money_that_are_too_small_for_the_tables_fail_no_check(exact):
    inputs = open_economy(dt=0.01).changed("e*=1e-9")
    assert keller.solve(keller.build(inputs, exact=exact)).status == "ok"
