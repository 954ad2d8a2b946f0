"""A JSON-stat dataset, as Eurostat and the offices that use PxWeb deliver it, as a page in long form."""

from __future__ import annotations

import json
import math
from typing import Any

from multisector.importer.page import Cell, Page, Rows
from multisector.support.errors import InputError, Problem
from multisector.support.labels import tidy
from multisector.workbook.opening.cells import MOST_CELLS

_NOT_JSON_STAT = "this is not a whole JSON-stat dataset. Download the table again, as JSON-stat or as CSV."


def is_json(content: bytes) -> bool:
    return content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def json_page(content: bytes, name: str) -> Page:
    """A line for each figure, with a code and a label for each dimension. Raises InputError."""
    try:
        found = json.loads(content)
        if "dimension" not in found:  # Version 1 wraps the dataset in a bundle.
            (found,) = found.values()
        rows = _rows(found, name)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(Problem(name, _NOT_JSON_STAT)) from None
    title: list[Cell] = [tidy(found.get("label")) or None, *[None] * (len(rows[0]) - 1)]
    return Page(name, [title, *rows], locate=lambda row, _: f"{name}, figure {row - 1}")


def _rows(dataset: dict[str, Any], name: str) -> Rows:
    dimensions = dataset["dimension"]
    ids, sizes = (dataset.get(part) or dimensions[part] for part in ("id", "size"))
    categories = [_categories(dimensions[dimension]["category"]) for dimension in ids]
    count = math.prod(sizes)
    values, flags = _by_position(dataset["value"]), _by_position(dataset.get("status") or {})
    is_short = isinstance(dataset["value"], list) and len(dataset["value"]) != count
    if is_short or list(map(len, categories)) != sizes or not all(0 <= at < count for at in values):
        raise ValueError
    if len(values) * (2 * len(ids) + 2) > MOST_CELLS:
        raise InputError(Problem(name, "the dataset is too large. Download one country or one year."))
    header: list[Cell] = [text for dimension in ids for text in (str(dimension), f"{dimension} label")]
    rows: Rows = [[*header, "value", "status"]]
    for position in sorted(values.keys() | flags.keys()):
        labels: list[Cell] = []
        rest = position
        for known in reversed(categories):  # The last dimension runs fastest.
            rest, at = divmod(rest, len(known))
            labels[:0] = known[at]
        value = values.get(position)
        figure = float(value) if isinstance(value, int | float) else tidy(value) or None
        rows.append([*labels, figure, tidy(flags.get(position)).rpartition("|")[2] or None])
    return rows


def _by_position(values: Any) -> dict[int, Any]:
    """Values come as a list of all, or by their positions in that list. One flag may stand for all."""
    if isinstance(values, str):
        return {}
    pairs = enumerate(values) if isinstance(values, list) else values.items()
    return {int(position): value for position, value in pairs if value is not None}


def _categories(category: dict[str, Any]) -> list[tuple[str, str]]:
    """The codes and labels of a dimension, in their order. A label is followed by its unit, if it has one."""
    labels, units = category.get("label", {}), category.get("unit", {})
    index = category.get("index") or list(labels)
    found = []
    for code in index if isinstance(index, list) else sorted(index, key=index.get):
        unit = units.get(code, {})
        label = ", ".join(filter(None, (labels.get(code, code), unit.get("base") or unit.get("label"))))
        found.append((tidy(code), tidy(label)))
    return found
