"""What the user says about a table where it does not speak for itself: `households=DG,DH output=120`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, tidy, unknown

Hints: TypeAlias = str | Iterable[str] | Mapping[str, object] | None

COLUMN_ROLES = (*FINAL_USES, "imports", "output", "ignore")
ROW_ROLES = (
    *("imports", "other_imports", "product_taxes", "net_travel", "value_added", *VALUE_ADDED_PARTS),
    *("output", "ignore"),
)
ACCOUNT_KINDS = (
    *("activities", "commodities", "margins", "labour", "capital", "enterprises", "world"),
    *("taxes", "import_duties", "export_taxes"),
)
"""The names that only a social accounting matrix has."""
NAMES = tuple(dict.fromkeys(("table", "import_table", "flows", "kind", "unit", *COLUMN_ROLES, *ROW_ROLES)))

BESIDE_IMPORTS = "imports:"
"""Marks a column as one of the import matrix, as in `exports=imports:L`."""

_NEXT = re.compile(r"[\s;,]+(?=[A-Za-z_-]+\s*=)")


def parse(hints: Hints) -> dict[str, str]:
    """Each name with its value, from `a=b c=d`, a list of such texts, or a dictionary."""
    if isinstance(hints, Mapping):
        hints = [
            f"{name}={','.join(map(tidy, value)) if isinstance(value, list | tuple) else tidy(value)}"
            for name, value in hints.items()
        ]
    found: dict[str, str] = {}
    problems = []
    for text in [hints] if isinstance(hints, str) else hints or ():
        for item in _NEXT.split(text.strip()):
            word, _, value = (part.strip(" ;") for part in item.partition("="))
            name = key(word).replace("-", "_")
            if not value:
                problems.append(f'"{item}" is not NAME=VALUE, as in households=DG or output=120.')
            elif name not in (*NAMES, *ACCOUNT_KINDS):
                problems.append(unknown("part of a table", word, NAMES))
            else:
                found[name] = f"{found[name]},{value}" if name in found else value
    if found.get("kind", "total") not in ("domestic", "total"):
        problems.append(f'kind is "{found["kind"]}". Write kind=domestic or kind=total.')
    if problems:
        raise InputError(Problem("--map", text) for text in problems)
    return found


def cells(text: str) -> tuple[range, range]:
    """The rows and columns, counted from 0, of a square range such as `C7:DC111`."""
    match = re.fullmatch(r"([A-Z]+)([1-9]\d*):([A-Z]+)([1-9]\d*)", text.upper().replace("$", ""))
    if not match:
        raise InputError(Problem("--map", f'"{text}" is not a range of cells. Write flows=C7:DC111.'))
    left, right = (sum((ord(c) - 64) * 26**i for i, c in enumerate(match[g][::-1])) for g in (1, 3))
    rows, columns = range(int(match[2]) - 1, int(match[4])), range(left - 1, right)
    if len(rows) != len(columns) or len(rows) < 2:
        fault = f"{text} has {len(rows)} rows and {len(columns)} columns."
        raise InputError(Problem("--map", f"{fault} Give a square of two or more sectors, without totals."))
    return rows, columns
