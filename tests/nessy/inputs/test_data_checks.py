"""Input that would give a wrong number is refused, and a likely slip draws a warning."""

import pytest

from multisector import InputError
from tests.nessy.economies import air, basic, linked, nature

ECONOMIES = {make.__name__: make() for make in (basic, nature, air, linked)}


def test_sound_economies_draw_no_warning():
    assert [inputs.notes for inputs in ECONOMIES.values()] == 4 * [[]]


@pytest.mark.parametrize(
    ("economy", "changes", "message"),
    [
        ("basic", "I_share[Farming,2002]=0.2", "I_share sum to 1.1 in 2002. Make them sum to 1"),
        ("linked", "I_share[South,*,2004]=0.3", "I_share in South sum to 0.9 in 2004"),
        ("basic", "X0=0", "X0 is 0 in every sector"),
        ("basic", "K0[Farming]=0", "Farming is 0, but the sector's output depends on it"),
        ("basic", "L0[Farming]=0", "Farming is 0, but the sector's output depends on it"),
        ("basic", "alpha=0;beta=0", "depends on neither"),
        ("basic", "capital=end of year;mu=1;eta=0", "no fixed assets are left to produce"),
        ("basic", "A*=100", "not flows or percentages"),
        ("basic", "s_A=1.5", "in 2003 the sectors use up more than they make.*r_A and s_A"),
        ("basic", "C0*=1000", "the same unit"),
        ("linked", "trade[North,North,Farming]=0.1", "trade with itself"),
        ("linked", "migration[North,North,Water]=0.1", "within one district"),
        ("nature", "KT_half=none", "nothing says what that brings"),
        ("nature", "alpha_z=0", "depends on neither"),
        ("air", "Q[SO2,SO2]=-0.1", "Q links only stocks"),
        ("air", "t_EC=2003", "no value before it"),
    ],
)
def test_refused(economy, changes, message):
    with pytest.raises(InputError, match=message):
        ECONOMIES[economy].changed(*changes.split(";"))


@pytest.mark.parametrize(("symbol", "labels"), [("trade", 3), ("migration", 2)])
def test_shares_between_three_districts_may_not_pass_one(symbol, labels):
    shares = [[labels * [0.6 * (a != b)] for b in range(3)] for a in range(3)]
    with pytest.raises(InputError, match=r"1\.2.*sum to 1 at most"):
        nature(districts=("North", "Middle", "South"), C0=100, **{symbol: shares})


@pytest.mark.parametrize(
    ("economy", "changes", "message"),
    [
        ("nature", "Q[Water,Water]=0.2", "a disturbance of Water grows by a factor of 1.2 a year"),
        ("nature", "Q[Forest,Forest]=0", "a disturbance of Forest stays for ever"),
        ("nature", "Q[Water,Water]=-2.5", "grows by a factor of 1.5"),
        # Each restores itself, but they feed one another: the determinant of Q is 0.01 - 0.05.
        ("nature", "Q[Water,Forest]=-0.5", "would not return to its undisturbed state"),
        ("nature", "Q[Water,Water]=-1.5", "the stock swings"),
        ("nature", "N0=0", "EN has no effect"),
        ("nature", "Lz0=0;form_z=fixed proportions", "needs labour"),
        ("nature", "Iz0=0", "the level is 0 in every year"),
        ("nature", "Dz=0", "Dz for Planting is empty"),
        ("basic", "D*=2", "D for Farming sums to 2"),
        ("basic", "K0*=1000", "the same unit"),
        ("basic", "g_I[2000]=0.5", "no effect in the base year"),
        (
            "basic",
            "L0*=1.1",
            "For more or less labour, change L_set",
        ),
        ("air", "group_of=Light", "no sector is in group Heavy"),
    ],
)
def test_doubted(economy, changes, message):
    assert message in " ".join(map(str, ECONOMIES[economy].changed(*changes.split(";")).notes))


def test_migration_can_carry_off_what_a_district_cannot_restore():
    inputs = ECONOMIES["linked"].changed("Q[North,Water,Water]=0")
    assert inputs.notes == []
    assert "Water stays for ever" in str(inputs.changed("migration=0").notes[0])


def test_growth_that_a_typed_level_overrules_is_doubted():
    inputs = basic(I_set=[[100, 101, 102, *3 * [float("nan")]]])
    assert "g_I has no effect in 2001-2002" in str(inputs.changed("g_I=0.05").notes[0])
    assert inputs.changed("g_I[2003:2005]=0.05").notes == []
