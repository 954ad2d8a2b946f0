"""The paper's nine goals, those that a workbook adds (section 2.9), and goals and limits as typed."""

from __future__ import annotations

import itertools
import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from multisector.inputs import Inputs
from multisector.inputs.changes import Change, typed_at, typed_limit
from multisector.inputs.schema import YEARS, Column, Record, RecordTable
from multisector.inputs.selection import choose, select
from multisector.support.errors import InputError, InputWarning, Problem
from multisector.support.labels import Label, key, listing, tidy, unknown, year_runs, year_span
from multisector.support.numbers import parse_number


@dataclass(frozen=True)
class Goal:
    meaning: str
    sense: str
    unit: str


PAPER_GOALS = {
    "C": Goal("Average consumption", "max", "{money}"),
    "F": Goal("Balance of the consumption pattern", "max", "0 to 1"),
    "L": Goal("Average employment", "max", "{labour}"),
    "W": Goal("Largest shortfall of employment", "min", "{labour}"),
    "E": Goal("Average exports", "max", "{money}"),
    "P": Goal("Rise in labour productivity", "max", "difference of indices, base year = 1"),
    "Z": Goal("Average acidifying emission", "min", ""),
    "H": Goal("Average hydrocarbon emission", "min", ""),
    "G": Goal("Average other pollution", "min", ""),
}

EMISSION_GOALS = ("Z", "H", "G")
PAPER_POLLUTANTS = {"Z": "Acid", "H": "Hydrocarbons", "G": "Other pollution"}

TERM_VARIABLES = {
    **dict.fromkeys(("x", "w", "m", "l"), ("sectors", YEARS)),
    **dict.fromkeys(("c", "e", "i"), ("industries", YEARS)),
    **dict.fromkeys(("v", "z"), ("pollutants", YEARS)),
    **dict.fromkeys(("e_total", "m_total", "l_total"), (YEARS,)),
}

GOAL_TERMS = RecordTable(
    "goal_terms",
    "Goals",
    "Your own goals, each the sum of its rows",
    (
        Column("goal", "As named above"),
        Column("variable", "Its symbol", tuple(TERM_VARIABLES)),
        Column("labels", "A sector or pollutant; blank sums all"),
        Column("years", "2015, 2015:2020, or blank for all"),
        Column("over_years", "Take the sum or the mean", ("sum", "mean")),
        Column("weight", "Multiplies the term (an assumption)"),
    ),
)

GoalTerm = tuple[float, str, tuple[Label, ...]]
"""Weight, variable and index."""


def spell_goal(inputs: Inputs, word: str) -> str:
    """A goal's name as these inputs have it. Raises InputError if there is no such goal."""
    try:
        return choose("goal", word, [str(goal) for goal in inputs.sets["goals"]])
    except ValueError as error:
        raise InputError(str(error)) from None


def describe_goal(inputs: Inputs, name: str) -> Goal:
    """A goal with the sense and unit that it has in these inputs."""
    at = inputs.sets["goals"].index(name)
    sense, meaning, unit = (inputs.array(s)[at] for s in ("sense", "goal_meaning", "goal_unit"))
    if name not in PAPER_GOALS:
        return Goal(meaning or name, sense, unit or "")
    counted = inputs.array("emission_unit")[inputs.array("counts_in") == name]
    paper = PAPER_GOALS[name]
    meaning = meaning or paper.meaning
    if meaning == paper.meaning and (pollutants := own_pollutants(inputs, name)):
        meaning = f"Average emission of {pollutants}"
    if name in EMISSION_GOALS and not len(counted):
        meaning += " (not modelled)"
    return Goal(meaning, sense, inputs.unit(paper.unit) or "".join(counted[:1]))


def own_pollutants(inputs: Inputs, goal: str) -> str:
    """The pollutants that count in a goal, in words; empty if that is just the one that the paper has."""
    counted = [
        k for k, g in zip(inputs.sets["pollutants"], inputs.array("counts_in"), strict=True) if g == goal
    ]
    return "" if list(map(key, counted)) == [key(PAPER_POLLUTANTS.get(goal, ""))] else listing(counted, 3)


YEARLY_TOTALS = {"C": "c_total", "L": "l_total", "E": "e_total"}
"""Besides emissions, what can be limited by year."""


def pollutant_label(name: Label) -> str:
    """A pollutant's name among the goals and the yearly limits. P is also phosphorus."""
    return f"{name} emission" if str(name).upper() in PAPER_GOALS else str(name)


def limited(inputs: Inputs) -> list[Label]:
    """What can be limited by year."""
    emissions = [g for g in EMISSION_GOALS if g in inputs.sets["goals"]]
    return [*YEARLY_TOTALS, *emissions, *map(pollutant_label, inputs.sets["pollutants"])]


def pollutants_limited(inputs: Inputs) -> dict[str, list[Label]]:
    """For each emission that can be limited by year, the pollutants that count in it."""
    pairs = list(zip(inputs.sets["pollutants"], inputs.array("counts_in"), strict=True))
    of_goals = {goal: [k for k, g in pairs if g == goal] for goal in EMISSION_GOALS}
    return of_goals | {pollutant_label(k): [k] for k, _ in pairs}


def own_goals(inputs: Inputs) -> dict[str, list[GoalTerm]]:
    """The terms of every goal that is not the paper's. Raises InputError for rows that make no sense."""
    terms: dict[str, list[GoalTerm]] = {str(g): [] for g in inputs.sets["goals"] if g not in PAPER_GOALS}
    problems, named = [], set()
    for row in inputs.records.get(GOAL_TERMS.name, ()):
        try:
            if (name := tidy(row["goal"]).upper()) in PAPER_GOALS:
                raise ValueError(f"{name} is defined by the paper. Give your own goal another name.")
            goal = choose("goal of your own", row["goal"], list(terms))
            named.add(goal)
            terms[goal] += _terms(inputs, row)
        except InputError as error:
            problems += error.problems
        except ValueError as error:
            problems.append(Problem(row.place("goal"), str(error)))
    for goal in terms:
        if goal not in named:
            remedy = f"Give it rows in table {GOAL_TERMS.name}, or delete it."
            problems.append(Problem(inputs.place("sense", goal), f'goal "{goal}" has no terms. {remedy}'))
    if problems:
        raise InputError(problems)
    return terms


def _terms(inputs: Inputs, row: Record) -> Iterator[GoalTerm]:
    column = "variable"
    try:
        variable = tidy(row[column])
        if variable not in TERM_VARIABLES:
            raise ValueError(unknown("variable", variable, TERM_VARIABLES))
        index = TERM_VARIABLES[variable]
        column = "labels"
        select(inputs, variable, index, tidy(row["labels"]))
        column = "years"
        picked = select(inputs, variable, index, tidy(row["labels"]), tidy(row["years"]))
        if len(year_span(row["years"]) or ()) > len(picked[-1]):
            raise ValueError(f"{row['years']} runs outside the plan. Keep to {year_runs(inputs.years)}.")
        column = "over_years"
        divisor = len(picked[-1]) if choose("choice", row[column], ("sum", "mean")) == "mean" else 1
        column = "weight"
        weight = _weight(row[column])
    except ValueError as error:
        raise InputError(Problem(row.place(column), str(error))) from None
    labels = ([inputs.sets[s][n] for n in positions] for s, positions in zip(index, picked, strict=True))
    for element in itertools.product(*labels):
        yield weight / divisor, variable, element


def _weight(cell: str | float | None) -> float:
    weight = parse_number(cell) if isinstance(cell, str) else cell
    if weight is None or not math.isfinite(weight):
        raise ValueError("the term needs a number as its weight. Type 1 to take it as it is.")
    return weight


_LIMIT = re.compile(r"\s*'?(.+?)\s*(<=|>=|==?|\u2264|\u2265)\s*([^=<>]+?)'?\s*")
_SIDES = {"<=": "U", "\u2264": "U", ">=": "L", "\u2265": "L"}
_IN_YEARS = re.compile(r"(.+?)\s*\[\s*(\d[\d\s:-]*?|\*)\s*\]")
_BY_YEAR = re.compile(r"(path|grow)\s*\(", re.IGNORECASE)


def limit_changes(text: str) -> list[Change]:
    """The changes that `Z<=15000`, `C=400000`, `Z<=none`, `CO2[2035]<=200000` or `CO2<=path(...)` stand for.

    With years or a path, the limit holds in each of those years. Raises InputError.
    """
    place = f'limit "{text}"'
    if not (match := _LIMIT.fullmatch(text)):
        remedy = 'Write "Z<=15000", "L>=8000" or "CO2[2035]<=200000", in quotes.'
        raise InputError(Problem(place, f"this is not a limit. {remedy}"))
    is_path = bool(_BY_YEAR.match(match[3]))
    value = match[3] if is_path else typed_limit(match[3], place)
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", match[3]):
        text = f"this is read as {value:g}. If you mean {match[3].replace('.', '')}, leave out the point."
        warnings.warn(f"{place}: {text}", InputWarning, stacklevel=2)
    name, years = dated.groups() if (dated := _IN_YEARS.fullmatch(match[1])) else (match[1], "")
    kind = "yearly" if years or is_path else "goal"
    sides = _SIDES.get(match[2], "LU")
    return [Change(f"{kind}_{side}", "set", value, name, years, places=typed_at(place)) for side in sides]


def goal_change(name: str) -> Change:
    """The change that makes a goal the objective."""
    return Change("goal", "set", name, places=typed_at(f'goal "{name}"'))
