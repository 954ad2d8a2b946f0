"""A change that is said to have no effect has none, and one that has an effect is not warned of."""

import pytest

import dimitri
from tests.multisector.editing import tiny

LEAST_COST, LATE = "choice=least cost", "first_year[New industry]=2050;first_year[Clean industry]=2050"


def warned(inputs, change):
    return [str(note) for note in inputs.notes if "this change to" in str(note) and change in str(note)]


@pytest.mark.parametrize(
    ("setting", "change", "reason"),
    [
        (f"{LEAST_COST};{LATE}", "levy[CO2]=0.1", "no sector has a second technology to choose from"),
        (f"{LEAST_COST};{LATE.replace('2050', '2024')}", "levy[CO2,2021]=9", "to choose from until 2024"),
        (LATE, LEAST_COST, "no sector has a second technology"),
        (LATE, "efficiency=fixed", "no new technology differs"),
        (LATE, "V[CO2,New industry]=9", "first_year is after 2025"),
        (LEAST_COST, "status[Clean industry]=prescribed", "compete alike"),
        ("structure=fixed", "A[*,New industry]=0.3", "structure is fixed"),
        ("efficiency=fixed", "V[CO2,New industry]=9", "efficiency is fixed"),
        ("g=0", "V[CO2,Clean industry]=9", "only if choice is least cost"),
        ("g=0", "rho=0.2", "can move prices, but no technology"),
        ("B[*,*,Services as usual]=0", "alpha[Services]=0", "no domestic capital goods"),
        ("gx0=0;c0=200;S0=0.25", "g=0.05", "only fills the blanks"),
        ("g=0", "z0=5", "only validate reads it"),
    ],
)
def test_a_change_without_effect_says_so(setting, change, reason):
    base = tiny("dimitri").changed(*setting.split(";"))
    inputs = base.changed(change)
    (warning,) = warned(inputs, change)
    assert reason in warning
    before, after = (dimitri.solve(dimitri.build(i))["v"].to_numpy() for i in (base, inputs))
    assert after == pytest.approx(before)


def test_a_change_that_works_anywhere_is_not_warned_of():
    changes = LEAST_COST, "levy[CO2]=0.1", "rho=0.1", "g=0.01", "V[CO2]*=2", "alpha=1", "structure=fixed"
    assert not warned(tiny("dimitri").changed(*changes), "")
