"""The back-test, against a pencil."""

from math import isnan, sqrt

import pytest

import dimitri
from multisector import InputError
from tests.dimitri.economies import one_sector

ENERGY = {"role": ["wages", "energy"]}


def validated(**values):
    return dimitri.validate(dimitri.build(one_sector(**values)))


def test_theil_is_over_the_observed_years_and_empty_without_any():
    """The economy rests at output 100 and investment 10."""
    theil = validated(x_observed=[[103, None, 96, None]], z_observed=10)["theil"]
    assert (list(theil.index), list(theil.columns)) == (["Goods"], ["output", "investment", "energy"])
    output, investment, energy = theil.loc["Goods"]
    assert output == pytest.approx(sqrt(25 / 2) / (100 + sqrt((103**2 + 96**2) / 2)))
    assert investment == pytest.approx(0, abs=1e-14)
    assert isnan(energy)


def test_the_naive_benchmark_keeps_its_coefficients_and_invests_with_demand():
    changing = {"status": ["installed", "prescribed"], "A": [[0.2, 0.3]], "y": [[[77, 84, 70, 140]]]}
    results = validated(**changing, **ENERGY, z0=10, x_observed=100, z_observed=10, energy_observed=200)
    for name, base in (("output", 100), ("investment", 10), ("energy", 200)):
        naive = results[f"{name}_paths"].loc["Goods"].loc["naive"].tolist()
        assert naive == pytest.approx([1.1 * base, 1.2 * base, base, 2 * base])
    expected = sqrt((0.01 + 0.04 + 1) / 4) / (1 + sqrt((1.21 + 1.44 + 1 + 4) / 4))
    assert results["theil_naive"].loc["Goods"].tolist() == pytest.approx([expected] * 3)
    assert not any("z0" in note for note in results.notes)


def test_a_blank_z0_is_taken_from_the_first_year_and_said_so():
    results = validated(y=[[[70, 140]]], years=2, z_observed=10)
    assert results["investment_paths"].loc["Goods"].loc["naive"].tolist() == pytest.approx([10, 20])
    assert any("z0 is blank for Goods" in note for note in results.notes)


def test_a_changed_model_is_tested_and_left_as_it_was():
    m = dimitri.build(one_sector(years=1, x_observed=100, z0=10))
    m.y["Consumption", "Goods", 2001] = 78
    assert dimitri.validate(m)["theil"].at["Goods", "output"] == pytest.approx(10 / 210)
    assert m.investment.active
    assert m.x["Goods", 2001].value == pytest.approx(110)


@pytest.mark.parametrize(
    ("values", "words"), [({}, "nothing is observed"), ({"energy_observed": 1}, "energy")]
)
def test_what_cannot_be_compared_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        validated(**values)
