"""Scenarios that build on others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from multisector.inputs.changes import Change
from multisector.inputs.selection import choose
from multisector.support.errors import Problem
from multisector.support.labels import key, tidy

BASE = "base"
BUILDS_ON = "builds on"
"""In the column `parameter`, it makes a row name another scenario, whose changes come first."""

Scenarios = Mapping[str, tuple[Change, ...]]


def builds_on(row: Change) -> bool:
    return key(row.parameter).replace("_", " ") in (BUILDS_ON, "build on", "based on")


def spelt_out(rows: Scenarios) -> tuple[dict[str, tuple[Change, ...]], list[Problem]]:
    """All the changes of each scenario. One that is reached in two ways applies once."""
    problems: list[Problem] = []
    parents = {name: _parents(own, list(rows), problems) for name, own in rows.items()}
    scenarios = {}
    for name in rows:
        order: dict[str, None] = {}
        trail, waiting = [name], [iter(parents[name])]
        while trail:
            parent, place = next(waiting[-1], ("", ""))
            if not parent:
                order[trail.pop()] = None
                waiting.pop()
            elif parent in trail:
                circle = " builds on ".join(f'"{one}"' for one in [trail[-1], *trail[trail.index(parent) :]])
                problems.append(Problem(place, f"{circle}, which is a circle. Delete one of these rows."))
            elif parent not in order:
                trail.append(parent)
                waiting.append(iter(parents[parent]))
        scenarios[name] = tuple(row for one in order for row in rows[one] if not builds_on(row))
    return scenarios, list(dict.fromkeys(problems))


def _parents(rows: Sequence[Change], known: list[str], problems: list[Problem]) -> list[tuple[str, str]]:
    """The scenarios that the rows name, each with its cell."""
    parents = []
    for n, row in enumerate(rows):
        if not builds_on(row):
            continue
        named = [column for column in ("labels", "value") if tidy(getattr(row, column))]
        place = row.places.place(named[0] if named else "value") or "builds_on"
        try:
            if len(named) != 1 or row.years or row.operation not in ("", "set"):
                raise ValueError("this row takes only the name of one scenario, in the column value.")
            if not all(map(builds_on, rows[:n])):
                raise ValueError("a scenario's own changes come last. Move this row above them.")
            word = getattr(row, named[0])
            if key(word) != BASE or BASE in map(key, known):
                parents.append((choose("scenario", word, known), place))
        except ValueError as error:
            problems.append(Problem(place, str(error)))
    return parents
