"""Shocks far from the base year: the laws hold or the run fails honestly, and the notes say what to doubt."""

import numpy as np
import pyomo.core as pyo
import pytest

import nessy
from multisector import InputError, SolveError
from tests.nessy import oracle
from tests.nessy.economies import air, basic, everything, nature, one_sector
from tests.nessy.simulating import differences

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")

SHOCKS = {
    "g_I": (-1, 1), "g_L": (-0.9, 1), "g_S": (-1, 1), "g_C": (-1, 1), "g_Iz": (-1, 1), "q": (0, 0.5),
    "mu": (0, 1), "mu_a": (0, 0.99), "a2": (0, 6), "u": (0, 1), "sigma_z": (0, 30), "tau": (0, 1),
    "gamma": (-0.4, 0.4), "es": (0.05, 20), "alpha": (0, 3), "IT_extra": (0, 500), "r_ex": (0, 3000),
}  # fmt: skip
GOODS = ("X0", "C0", "S0", "I0", "K0")


def solved(inputs):
    return nessy.solve(nessy.build(inputs))


def said(results, words):
    return [note for note in results.notes if words in note]


def test_the_laws_hold_or_the_run_fails():
    rng, base, answered = np.random.default_rng(4), everything(), 0
    for n in range(16):
        chosen = rng.choice(list(SHOCKS), 4, replace=False)
        values = [rng.choice([*SHOCKS[s], rng.uniform(*SHOCKS[s])]) for s in chosen]
        changes = [f"{s}={v}" for s, v in zip(chosen, values, strict=True)]
        try:
            results = solved(inputs := base.changed(*changes, f"mode={('supply', 'demand')[n % 2]}"))
        except (InputError, SolveError):
            continue
        answered += 1
        assert results.status == "ok", changes
        assert not differences(results.model, oracle.simulate(inputs)), changes
        # Trade cancels out, so the region's output is what it uses and exports.
        uses = results["delivered"].sum() + results["C"].sum() + results["S"].sum()
        np.testing.assert_allclose(results["X"].sum(), uses, atol=1e-9 * results["C"].abs().max(axis=None))
        assert bool(said(results, "Consumption is negative")) == (results["C"] < -1e-6).any(axis=None)
    assert answered >= 10


@pytest.mark.parametrize("seed", range(2))
def test_the_modes_agree_and_the_unit_of_money_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    shock = {"g_I": rng.uniform(-0.9, 1), "g_L": rng.uniform(-0.5, 1, (1, 3)), "u": rng.uniform(0.1, 1)}
    inputs = basic(**shock, form=[["CES", "linear", "Cobb-Douglas"]])
    supply = solved(inputs)
    demand = solved(basic(**shock, mode="demand", C_set=[supply["C"].to_numpy()]))
    np.testing.assert_allclose(demand["X"], supply["X"], rtol=1e-9)
    scaled = solved(inputs.changed(*(f"{symbol}*=1e6" for symbol in GOODS)))
    np.testing.assert_allclose(scaled["C"], 1e6 * supply["C"], rtol=1e-9)


def smoky(**changes):
    """Air-cleaning assets of 8 halve every year, and emission per unit is 64 / Ka^2: 1, 4, 16, 64, 256."""
    sets = {"indicators": ["Smoke"], "groups": ["Works"], **changes.pop("sets", {})}
    values = {"kind": "pollution flow", "R0": 100, "group_of": "Works", "Ka0": 8, "mu_a": 0.5, "q": 0}
    return one_sector(sets, **values | {"a1": 64, "a2": 2, "Da": 1} | changes)


def test_a_ceiling_holds_the_emission_coefficient():
    free, held = solved(smoky()), solved(smoky(EX_max=10))
    np.testing.assert_allclose(free["EX"].iloc[0], [1, 4, 16, 64, 256])
    np.testing.assert_allclose(held["EX"].iloc[0], [1, 4, 10, 10, 10])
    np.testing.assert_allclose(held["R"].iloc[0], held["X"].iloc[0] * [1, 4, 10, 10, 10])
    assert "256 times the base year's" in said(free, "outside their range from 2001")[0]
    assert said(held, "From 2002, emission per unit is at its ceiling") and held.status == "ok"


def test_optimise_knows_the_ceiling():
    results = nessy.optimise(nessy.build(smoky(EX_max=10, env_keep=0)))
    np.testing.assert_allclose(results["EX"].iloc[0], [1, 4, 10, 10, 10], rtol=1e-5)
    assert results.status == "ok"


def test_the_range_of_a_curve_is_that_of_its_series():
    seen = {"sets": {"series": ["Filters"]}, "series_kind": "air cleaning", "series_of": "Works"}
    seen |= {"observed_from": 1998, "observed_to": 2000, "K_observed": [[1.5, 6, 8]]}
    assert "1.5 to 8 were observed" in said(solved(smoky(**seen)), "outside their range from 2003")[0]
    assert said(solved(smoky(**seen, fit_from=1999)), "outside their range from 2001")
    assert not said(solved(smoky(**seen, q=0.5)), "range")  # assets tend to 12
    assert said(solved(smoky(**seen, q=1, eta_a=3)), "so much can be cleaned")  # and to 72


def test_germany_without_air_cleaning_is_told_so():
    inputs = nessy.load(nessy.example("germany"), changes=["q[*,2013:2031]=0"])
    assert "NOx" in said(solved(inputs), "outside their range")[0]


def test_other_curves_are_doubted_far_from_their_data():
    assert said(solved(one_sector(form="linear", beta=0.7, g_L=-0.5)), "range from 2002, for All")
    seen = {"series_kind": "sector", "series_of": "All", "observed_from": 1999, "observed_to": 2000}
    seen |= {"K_observed": [[9, 10]], "L_observed": [[5, 5]], "X_observed": [[1, 1]]}
    results = solved(one_sector({"series": ["Past"]}, **seen, g_L=-0.5, gamma=0.01))
    assert "Assets per worker" in said(results, "range from 2002")[0]
    assert said(results, "the data cover 1999-2000, and the run carries it on for 4 years")


@pytest.mark.parametrize(
    ("economy", "setting", "change", "reason"),
    [
        (basic, {}, "es=2", "only a CES function"),
        (basic, {"form": [["CES", "linear", "linear"]]}, "es[Industry]=2", "only a CES function"),
        (basic, {"form": "fixed proportions"}, "alpha=0.9", "no elasticities"),
        (basic, {"mode": "demand"}, "gamma=0.1", "in demand mode"),
        (basic, {"S0": 0}, "g_S=0.5", "growth from 0"),
        (basic, {}, "N0=5", "no load"),
        (basic, {}, "fall_A=0.5", "technology"),
        (nature, {}, "es_z=2", "only a CES function"),
        (nature, {}, "l_z=3", "needs no labour"),
        (air, {}, "g2[SO2,Farming]=2", "g1 is 0"),
        (air, {}, "R_crit=1", "no self-restoration"),
        (air, {"q": 0}, "Da*=0.5", "nothing is invested"),
    ],
)
def test_a_change_without_effect_says_so_and_has_none(economy, setting, change, reason):
    inputs = economy(**setting, last_year=2002)
    before, after = solved(inputs), solved(inputs.changed(change))
    assert reason in said(after, "has no effect")[0]
    assert after.summary.to_dict() == before.summary.to_dict()


def test_no_change_that_is_said_to_be_idle_has_an_effect():
    inputs = everything(last_year=2001)
    changes = [f"{symbol}*=0.9" for symbol in SHOCKS if symbol != "g_C"]
    assert not said(solved(inputs.changed(*changes)), "has no effect")
    model = nessy.build(air())
    model.N0["Region"] = 3
    assert said(nessy.solve(model), "The change to N0 has no effect")


def test_overruled_growth_names_its_sectors_and_their_years():
    inputs = basic(L_set={("Region", "Farming", 2002): 20, ("Region", "Services", 2004): 60})
    (note,) = inputs.changed("g_L=0.05").notes
    assert "for Farming in 2002; for Services in 2004, where L_set is typed. Elsewhere" in str(note)
    assert "Farming" not in str(inputs.changed("g_L=0.05", "L_set[Farming]=none").notes[0])
    assert inputs.changed("g_L[Industry]=0.05").notes == []


def test_any_equation_may_give_way_to_a_fixed_variable():
    model = nessy.build(everything(last_year=2001))
    nessy.solve(model)
    for rows in list(model.component_objects(pyo.Constraint, active=True)):
        if row := next((row for row in reversed(list(rows.values())) if row.equality), None):
            variable = model.C[row.index()] if rows is model.output_balance else row.expr.args[0]
            variable.fix(1.01 * variable.value + 0.01)
            row.deactivate()
    results = nessy.solve(model)
    assert results.status == "ok" and not results.skipped_checks


def test_a_replaced_equation_or_criterion_does_not_fail():
    model = nessy.build(air())
    assert {"production", "welfare"} <= set(nessy.solve(model.clone()).checks.index)
    for name in ("emission_curve", "production_function"):
        model.del_component(name)
    model.EX.fix(0.1)
    model.production_function = pyo.Constraint(pyo.RangeSet(len(model.F)))
    for n, F in enumerate(model.F.values(), 1):
        model.production_function[n] = F == 500
    model.welfare.expr = sum(model.X.values())
    results = nessy.solve(model)
    assert (results.status, list(results.skipped_checks)) == ("ok", ["welfare"])
