"""Per cent for a share, thousands for millions, and sizes past the limits."""

import pytest

from multisector.support.errors import InputError
from tests.multisector.editing import MODELS, Editor, tiny
from tests.multisector.workbook.variants import own_sets, remade

FIVE = {
    "teb4": "q_CT q_ET q_MN q_MC q_MD q_MK d[Industry,Industry]",
    "dimitri": "gx0 alpha",
    "bergman_por": "tau_X tau_C tau_1 tau_2 tau_M",
    "nessy": "DT env_step env_max I_rise eta eta_z sigma",
}
THOUSANDS = [
    ("teb4", "mo_star=1e6"),
    ("teb4", "ls_star[2023]*=1000"),
    ("teb4", "w_star[Government,2022]*=1000"),
    ("dimitri", "y[*,*,2024]*=1000"),
    ("bergman_por", "Z0*=1000"),
    ("bergman_por", "D=1e6"),
    ("nessy", "L_set[*,*,2023]*=1000"),
    ("nessy", "I_set[*,2022]*=0.001"),
    ("nessy", "Kz0=1e6"),
]


def warnings(model, change):
    return "\n".join(note.text for note in tiny(model).changed(change).notes)


@pytest.mark.parametrize("model", MODELS)
def test_the_clean_inputs_raise_no_doubt(model):
    assert not tiny(model).notes


@pytest.mark.parametrize(
    ("model", "symbol"), [(m, s) for m, symbols in FIVE.items() for s in symbols.split()]
)
def test_five_for_five_per_cent_is_doubted(model, symbol):
    assert "If you mean 5 per cent, type 0.05." in warnings(model, f"{symbol}=5")


@pytest.mark.parametrize(
    ("model", "change", "meant"),
    [
        ("teb4", "lambda_D=1", "0.01"),
        ("dimitri", "rho=1", "0.01"),
        ("nessy", "gamma=1", "0.01"),
        ("bergman_por", "PM=110", "1.1"),
    ],
)
def test_per_cent_within_the_range_is_doubted(model, change, meant):
    assert f"type {meant}." in warnings(model, change)


@pytest.mark.parametrize(("model", "change"), THOUSANDS)
def test_figures_in_another_unit_are_doubted(model, change):
    assert "Check that both are in the same unit" in warnings(model, change)


@pytest.mark.parametrize("model", ["teb4", "dimitri", "keller", "nessy"])
def test_too_many_years_are_refused(model, tmp_path):
    editor = Editor(tmp_path, model)
    place = editor.put("settings", "last_year", "value", 9999)
    with pytest.raises(InputError, match=r"last_year is 9999\. Put it") as caught:
        editor.package.load(editor.save())
    assert caught.value.problems[0].place == place


def test_an_absurd_supply_is_refused_before_the_solver_tries_it():
    with pytest.raises(InputError, match=r"K_total is .* against about"):
        tiny("bergman_por").changed("K_total=1e-300")


def test_too_deep_a_tree_is_refused():
    chain = [f"Level {n}" for n in range(20)]
    members = dict(zip(["Tastes", *chain], [*chain, "Manufactures; Services"], strict=True))
    sets = {"nests": own_sets(tiny("keller"))["nests"] + chain}
    with pytest.raises(InputError, match="Tastes is more than 20 nests deep"):
        remade(tiny("keller"), sets, like=dict.fromkeys(chain, "Tastes"), members=members)
