"""Goals and limits as they are typed: `--goal L --limit "Z<=15000"`."""

from __future__ import annotations

import re
import warnings

from multisector.inputs.changes import Change, typed_at, typed_limit
from multisector.support.errors import InputError, InputWarning, Problem

_LIMIT = re.compile(r"\s*'?(.+?)\s*(<=|>=|==?|\u2264|\u2265)\s*([^=<>]+?)'?\s*")
_SIDES = {"<=": ["goal_U"], "\u2264": ["goal_U"], ">=": ["goal_L"], "\u2265": ["goal_L"]}


def limit_changes(text: str) -> list[Change]:
    """The changes that `Z<=15000`, `L>=8000`, `C=400000` or `Z<=none` stand for. Raises InputError."""
    place = f'limit "{text}"'
    if not (match := _LIMIT.fullmatch(text)):
        raise InputError(Problem(place, 'this is not a limit. Write "Z<=15000" or "L>=8000", in quotes.'))
    value = typed_limit(match[3], place)
    if re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", match[3]):
        text = f"this is read as {value:g}. If you mean {match[3].replace('.', '')}, leave out the point."
        warnings.warn(f"{place}: {text}", InputWarning, stacklevel=2)
    sides = _SIDES.get(match[2], ["goal_L", "goal_U"])
    return [Change(side, "set", value, match[1], places=typed_at(place)) for side in sides]


def goal_change(name: str) -> Change:
    """The change that makes a goal the objective."""
    return Change("goal", "set", name, places=typed_at(f'goal "{name}"'))
