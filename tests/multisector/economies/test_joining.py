"""Amounts from one list of industries to another, against a pencil."""

import pandas as pd
import pytest

from multisector import InputError
from multisector.economies.joining import classes, join


def joined(amounts, weights):
    return join(amounts, {code: classes(code) for code in weights}, [pd.Series(weights, dtype=float)])


@pytest.mark.parametrize(
    "spellings",
    [
        ("C10-C12", "C10T12", "CPA_C10-12", "D10T12", "C10+C11+C12", "10-12"),
        ("C31_C32", "C31_32", "C31 & C32"),
        ("D", "D35", "35"),
        ("GTUXH", "G+I-U"),
        ("TOTAL", "_T", "ATU", "A-U"),
        ("C24", "C24A+C24B", "C241T243+C244_5"),
        ("C30", "C301+C302T309"),
        ("L", "L68A+L68B"),
        ("M_N", "M69-M75+N"),
    ],
)
def test_publishers_spell_one_industry_in_many_ways(spellings):
    assert classes(spellings[0])
    assert {classes(code) for code in spellings} == {classes(spellings[0])}


@pytest.mark.parametrize("code", ["HH", "Farms", "C45", "04", "C12-C10", "", "BRIDGE_1"])
def test_other_words_cover_nothing(code):
    assert not classes(code)


def test_an_aggregate_is_not_counted_beside_its_parts():
    found = joined({"TOTAL": 10, "A": 3, "A01": 1, "A02": 2, "A03": 0, "B-U": 7}, {"A": 1, "B-T": 1})
    assert found.values.tolist() == [3, 7]
    assert not (found.split or found.remainders or found.left_over or found.missing.any())


def test_an_aggregate_gives_what_its_known_parts_leave():
    found = joined({"C": 100, "C19": 30, "C20": 10}, {"C19": 1, "C20": 1, "C10-C18": 1, "C21-C33": 2})
    assert found.values.tolist() == pytest.approx([30, 10, 20, 40])
    assert (found.split, found.remainders) == (["C"], ["C"])


def test_aggregates_that_cross_are_not_both_counted():
    found = joined({"TOTAL": 20, "M_N": 5, "N-Q": 9}, {"M_N": 1, "A-L+O-U": 1})
    assert found.values.sum() == pytest.approx(20)


def test_what_has_no_sector_or_no_figure_is_reported():
    found = joined({"A": 4, "B": 5, "BRIDGE": 1}, {"A": 1, "F": 1})
    assert found.left_over == {"B": 5, "BRIDGE": 1}
    assert found.missing.tolist() == [0, 1]


def test_parts_above_their_aggregate_are_refused():
    with pytest.raises(InputError, match="C is 10, but its parts C19 add up to 30"):
        joined({"C": 10, "C19": 30}, {"C": 1})
