"""Each of TEB-4's own data checks against the slip that it is there for."""

import dataclasses

import numpy as np
import pytest

from multisector.inputs import Inputs
from multisector.support.errors import InputError
from teb4.inputs.data_checks import CHECKS
from teb4.inputs.goals import own_goals
from teb4.inputs.parameters import SCHEMA
from tests.teb4.economies import SENSES, economy, term
from workbooks.recipes.teb4_tiny import SETS, VALUES

WITHOUT_Z = {goal: sense for goal, sense in SENSES.items() if goal != "Z"}
EIGHT_GOALS = {"goals": list(WITHOUT_Z), "sense": WITHOUT_Z, "priority": range(1, 9), "goal_meaning": None}
LATE_PROGRESS = np.tile([0, 0, 0.05], (4, 1))
TWO_UNITS = {"emission_unit": ["t", "kg"], "counts_in": "Z", "q_VX": 0.1}

# Check, what is changed in the tiny economy (sets and values), the parameter blamed, words of the message.
REFUSED = [
    ("goals_are_complete", EIGHT_GOALS, "sense", "lacks Z"),
    ("paper_goals_keep_their_sense", {"sense": SENSES | {"F": "min"}}, "sense", "F one way. Choose max"),
    ("paper_goals_keep_their_sense", {"sense": SENSES | {"W": "max"}}, "sense", "W one way. Choose min"),
    ("limits_fit_a_linear_programme", {"goal_U": {"F": 0.9}}, "goal_U", "cannot cap it"),
    ("limits_fit_a_linear_programme", {"goal_L": {"W": 0}}, "goal_L", "cannot give it a floor"),
    ("priorities_differ", {"priority": [1, 2, 3, 4, 5, 6, 7, 8, 2]}, "priority", "for G is 2, like another"),
    ("programmes_have_no_coefficients", {"d": 0.01}, "d", "Government must be 0"),
    ("programmes_have_no_coefficients", {"k": 0.01}, "k", "Government must be 0"),
    ("abatement_is_within_emission", {"abatement": ["Filters", "More"], "pi": 0.6, "a": 0.1, "d": 0, "k": 0,
     "phi": 0, "q_MI": 0.1, "mu0": 1.5, "q_VX": 0.5}, "pi", "Acid sum to 1.2 in 2021"),
    ("abatement_is_within_emission", {"q_ZH": 1}, "q_ZH", "Filters / Acid must be 0"),
    ("one_unit_per_goal", {"pollutants": ["Acid", "Soot"], **TWO_UNITS}, "emission_unit", "goal Z would add"),
    ("employment_has_a_base", {"l0": 0}, "l0", "0 in every sector"),
    ("units_agree", {"y0": 0.4}, "y0", "0.4, but value added by x0, a and q_MI to 400"),
    ("units_agree", {"w0": [440e3, 110, 110]}, "w0", "total x0 to 600"),
    ("units_agree", {"ls_star": 460e3}, "ls_star", "total l0 to 400"),
    ("units_agree", {"l_star": 0.44}, "l_star", "total l0 to 400"),
    ("units_agree", {"mu0": 2000}, "l0", "x0 over mu0 to 0.3"),
    ("units_agree", {"w_star": 0.11}, "w_star", "w0 to 110"),
]  # fmt: skip
DOUBTED = [
    ("value_added_is_positive", {"q_MI": [0.15, 0.95, 0, 0], "y0": 305}, "q_MI", "Trade buys 1.05 per unit"),
    ("value_added_has_its_base", {"y0": 500}, "y0", "is 400, which by itself moves goal P by -0.20"),
    ("emission_goals_have_pollutants", {"goal": "H"}, "goal", "no pollutant counts in goal H"),
    ("emission_goals_have_pollutants", {"goal_U": {"G": 5}}, "goal_U", "no pollutant counts in goal G"),
    ("progress_is_steady", {"lambda_D": LATE_PROGRESS}, "lambda_D", "in 2023 new equipment's"),
    ("progress_is_steady", {"lambda_E": LATE_PROGRESS}, "lambda_E", "is 10% off"),  # 1.05 ** 3 / 1.05
    ("base_year_agrees", {"c0": [160, 50, 1000]}, "x0", "Government is 100, but the sum of its uses"),
    ("base_year_agrees", {"w0": [440, 1100, 110]}, "w0", "Trade is 1100, but x0 is 100"),
    ("base_year_agrees", {"mu0": [2, 10, 1, 2]}, "l0", "Trade is 100, but x0 over mu0 is 10"),
    ("base_year_agrees", {"q_CT": 2.5}, "c0", "Trade is 50, but q_CT times the goods consumed is 500"),
    ("base_year_agrees", {"q_ET": 0.01}, "e0", "Trade is 10, but q_ET times the goods exported is 1"),
]


def tiny(changes, without=""):
    schema = dataclasses.replace(SCHEMA, checks=tuple(c for c in CHECKS if c.__name__ != without))
    sets = {name: changes.get(name, labels) for name, labels in SETS.items()}
    return Inputs.create(schema, sets, VALUES | {k: v for k, v in changes.items() if k not in SETS})


def refusal(make, *arguments, **keywords):
    with pytest.raises(InputError) as error:
        make(*arguments, **keywords)
    (problem,) = error.value.problems
    return problem


def test_every_check_has_a_case():
    assert {case[0] for case in REFUSED + DOUBTED} == {check.__name__ for check in CHECKS}


def test_sound_inputs_raise_no_doubt():
    assert not tiny({}).notes
    assert not economy(industries=2, abatement=0, pollutants=0, years=1).notes


@pytest.mark.parametrize(("check", "changes", "symbol", "words"), REFUSED)
def test_a_fault_is_refused(check, changes, symbol, words):
    problem = refusal(tiny, changes)
    assert problem.place == f"parameter {symbol}"
    assert words in problem.text
    tiny(changes, without=check)


@pytest.mark.parametrize(("check", "changes", "symbol", "words"), DOUBTED)
def test_a_likely_slip_is_noted(check, changes, symbol, words):
    (note,) = tiny(changes).notes
    assert note.place == f"parameter {symbol}"
    assert words in note.text
    assert not tiny(changes, without=check).notes


@pytest.mark.parametrize("last_year", [2020, 2010, 2221])
def test_the_horizon_follows_the_base_year(last_year):
    assert "1 to 200 years after base_year (2020)" in refusal(tiny, {"last_year": last_year}).text


def test_an_abatement_sector_needs_a_name_of_its_own():
    assert '"trade" names both' in refusal(tiny, {"abatement": ["trade"]}).text


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"variable": "F"}, 'no variable is called "F"'),
        ({"labels": "S11"}, 'Did you mean "S1"'),
        ({"variable": "c", "labels": "A1"}, '"A1" does not belong here'),
        ({"variable": "l_total"}, "S1"),
        ({"years": "2000"}, "2000 is not among the years"),
        ({"years": "2003:2009"}, "2003:2009"),
        ({"years": "soon"}, '"soon" is not a year'),
        ({"over_years": "median"}, "median"),
        ({"weight": "heavy"}, '"heavy" is not a number'),
        ({"weight": None}, "weight"),
        ({"weight": float("inf")}, "weight"),
    ],
)
def test_a_faulty_term_of_an_own_goal(fault, words):
    assert words in refusal(economy, terms=[term("Mine", "x", "S1") | fault]).text


def test_an_own_goal_needs_terms():
    changes = {"goals": [*SENSES, "Mine"], "sense": SENSES | {"Mine": "max"}, "priority": range(1, 11)}
    changes["goal_meaning"] = None
    assert 'goal "Mine" has no terms' in refusal(tiny, changes).text


def test_the_papers_goals_take_no_terms():
    problem = refusal(economy, terms=[term("C", "x"), term("Mine", "x")], sense=SENSES | {"Mine": "max"})
    assert "C is defined by the paper" in problem.text


def test_terms_are_spread_over_their_labels_and_years():
    rows = [
        term("Mine", "z", None, "2002:2003", "mean", 3.0),
        term("Mine", "l_total", None, 2004.0, weight="-2"),
    ]
    spread = [(1.5, "z", (k, t)) for k in ("K1", "K2") for t in (2002, 2003)]
    assert own_goals(economy(pollutants=2, terms=rows)) == {"Mine": [*spread, (-2, "l_total", (2004,))]}
