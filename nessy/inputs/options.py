"""Limits as they are typed: `--limit "SO2[2005:2012]<=500"`."""

from __future__ import annotations

import re

from multisector.inputs.changes import Change, typed_at, typed_limit
from multisector.support.errors import InputError, Problem
from multisector.support.labels import year_span

_LIMIT = re.compile(r"\s*'?([^<>=]+?)\s*(?:\[([^\[\]]*)\])?\s*(<=|>=|\u2264|\u2265)\s*([^=<>%]+?)'?\s*")


def limit_change(text: str) -> Change:
    """The change that `SO2<=500`, `Forest[North,2010:2015]>=90` or `SO2<=none` stands for."""
    place = f'limit "{text}"'
    if not (match := _LIMIT.fullmatch(text)):
        remedy = 'Write "SO2<=500" or "Forest[North,2010:2015]>=90", in quotes and in the indicator\'s unit.'
        raise InputError(Problem(place, f"this is not a limit. {remedy}"))
    value = typed_limit(match[4], place)
    words = (match[2] or "").split(",")
    years = words.pop().strip() if year_span(words[-1]) else ""
    district = ",".join(words).strip() or "*"
    symbol = "R_max" if match[3] in ("<=", "\u2264") else "R_min"
    return Change(symbol, "set", value, f"{district},{match[1]}", years, places=typed_at(place))
