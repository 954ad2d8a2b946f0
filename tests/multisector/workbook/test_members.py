"""Members renamed, reordered, added and removed, from the inputs through to the results."""

import functools

import pytest

import keller
from multisector.support.errors import InputError
from tests.multisector.editing import MODELS, tiny
from tests.multisector.workbook.variants import deliver, figures, own_sets, remade, run

ODD = ["NA", "Total", "01", "2021", "all", 'Oil, gas (crude) [B] "raw"', "none", "Сталь 鉄", "Water; sewage"]
ODD += ["sector", "1", "output", "year", "Tax yield", "consumption"]


@functools.cache
def clean(model):
    return run(tiny(model))


def assert_same_figures(found, expected):
    assert {at: found.get(at) for at in expected} == pytest.approx(expected, rel=1e-6, abs=1e-6)


def without_limits(found):
    """The limits of a plan have the labels inside their names."""
    return {at: value for at, value in found.items() if at[0] not in ("limits", "main_limits")}


@pytest.mark.parametrize("model", MODELS)
def test_odd_labels_change_no_figure(model, tmp_path):
    labels = [
        label for name, members in own_sets(tiny(model)).items() if name != "goals" for label in members
    ]
    names = dict(zip(labels, ODD, strict=False))
    results = run(remade(tiny(model), names=names))
    expected = without_limits(figures(clean(model), names))
    assert_same_figures(figures(results), expected)
    assert list(results.summary) == pytest.approx(list(clean(model).summary), abs=1e-6)
    assert "NA" in deliver(results, tmp_path, page=False)[1]


@pytest.mark.parametrize("model", MODELS)
def test_order_changes_no_figure_and_is_kept(model):
    sets = {name: labels[::-1] for name, labels in own_sets(tiny(model)).items()}
    results = run(remade(tiny(model), sets))
    assert_same_figures(figures(results), figures(clean(model)))
    main = next(iter(sets.values()))
    for name, table in results.tables.items():
        for labels in (table.index.get_level_values(0), table.columns):
            assert [x for x in labels.unique() if x in main] == [x for x in main if x in labels], name


def test_the_limits_of_a_plan_follow_the_order_of_its_sectors():
    limits = clean("teb4")["limits"]
    labels = limits.loc[limits["equation"] == "(19)", "label"]
    assert list(labels.unique()) == ["Industry", "Government"]


def zero(*symbols, at="Idle"):
    return {symbol: {at: 0} for symbol in symbols}


def with_idle_sector(model):
    base, sets = tiny(model), own_sets(tiny(model))
    both = {"Idle": 0, (None, "Idle"): 0}
    if model == "teb4":
        values = zero("x0", "w0", "c0", "e0", "l0", "io_star", "r_star") | dict.fromkeys("adk", both)
        sets["industries"].append("Idle")
        return remade(base, sets, like={"Idle": "Industry"}, **values)
    if model == "dimitri":
        values = zero("x0", "c0", "z0", "A") | zero("y", "B", at=(None, "Idle"))
        sets["sectors"].append("Idle")
        sets["technologies"].append("Unused")
        like = {"Idle": "Services", "Unused": "Services as usual"}
        return remade(base, sets, like=like, sector_of={"Unused": "Idle"}, **values)
    if model == "bergman_por":
        values = zero("output", "labour_income", "capital_income", "complementary_imports", "consumption")
        values |= zero("government", "investment", "stocks", "exports", "imports")
        return remade(base, {"sectors": ["Economy", "Idle"]}, like={"Idle": "Economy"}, flows=both, **values)
    if model == "keller":
        sets["agents"].insert(0, "Idle")
        sets["goods"].insert(1, "Unmade")
        return remade(
            base,
            sets,
            like={"Idle": "Corporate", "Unmade": "Services"},
            e={"Idle": 0, (None, "Unmade"): 0},
            members={"Tastes": "Manufactures; unmade; Services"},
            on_agents={"Corporate tax": "Corporate; Idle"},
        )
    values = zero("X0", "C0", "S0", "I0", "K0", "L0", "A", "D", "Az", "Dz", "I_share", at=(None, "Idle"))
    sets["sectors"].append("Idle")
    return remade(base, sets, like={"Idle": "Services"}, **values)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("model", MODELS)
def test_a_sector_without_output_changes_nothing_for_the_others(model):
    results = run(with_idle_sector(model))
    assert_same_figures(without_limits(figures(results)), without_limits(figures(clean(model))))
    assert results.summary.notna().all()
    assert "FAILED" not in results.verdict()


def test_keller_names_what_it_leaves_out_and_solves_in_levels_without_it():
    inputs = with_idle_sector("keller")
    assert [note.text.split()[0] for note in inputs.notes] == ["Idle", "Unmade"]
    found, expected = (keller.solve(keller.build(i, exact=True)) for i in (inputs, tiny("keller")))
    assert_same_figures(figures(found), figures(expected))


def test_a_household_split_in_two_halves_leaves_prices_as_they_are():
    goods = {"Manufactures": 50, "Services": 50, "Labour": -70, "Capital": -30}
    inputs = remade(
        tiny("keller"),
        {"agents": ["Corporate", "Unincorporated", "Household", "Twin"]},
        like={"Twin": "Household"},
        e={(agent, good): e for agent in ("Household", "Twin") for good, e in goods.items()},
        yield_share={"Household": 0.5, "Twin": 0.5},
    )
    assert run(inputs)["prices"].at["Capital", "flexible"] == pytest.approx(-8 / 15)
    with pytest.raises(InputError, match="Household has no group, but a group has its name"):
        remade(inputs, group={"Twin": "household"})


def test_a_list_that_has_two_readings_is_refused():
    with pytest.raises(InputError, match='"Labour; Capital" can be one name or 2'):
        remade(tiny("keller"), names={"Services": "Labour; Capital"})


def test_a_category_may_not_take_the_name_of_investment():
    with pytest.raises(InputError, match="Rename the category"):
        remade(tiny("dimitri"), names={"Consumption": "investment (z)"})
