"""Names for the lines that the accounts need and no label explains, from their place and their figures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from multisector.accounts.iotable import FINAL_USES, VALUE_ADDED_PARTS
from multisector.importer.closing.margins import Line, Margin, total
from multisector.importer.finding.grid import Array, Mask, distance
from multisector.importer.wording import words

_WITHIN = {
    "consumption": ("households", "government"),
    "capital": ("investment", "stocks"),
    "final": FINAL_USES,
}
_CHARGES = ("imports", "product_taxes")


def name_uses(columns: Margin) -> None:
    """Give each final use without a role the likeliest that the sums above it allow."""
    lines = [x for x in columns.lines if x.sign > 0 and x.is_open]
    if not lines:
        return
    for line in lines:
        said = [x.role for x in (line, *columns.above(line)) if x.role in _WITHIN]
        line.could_be = min((_WITHIN[role] for role in said), key=len, default=FINAL_USES)
    scores = _scores(columns, lines)
    while lines:
        # Every table has each final use, so one that has no column yet comes first.
        free = {use for use in FINAL_USES if not columns.having(use)}
        line, use = max(
            ((x, use) for x in lines for use in x.could_be), key=lambda k: scores[k] + (k[1] in free)
        )
        line.role, line.known = use, "guess"
        lines.remove(line)


def _scores(columns: Margin, lines: Sequence[Line]) -> dict[tuple[Line, str], float]:
    """How much each of these columns is like each final use, by its figures and its place."""
    size = distance(total([*lines, *columns.having(*FINAL_USES)], len(lines[0].values)), 0)
    names = [" ".join(columns.side.labels(at)) for at in columns.side.lines]
    built, public = (np.array(mask) for mask in zip(*map(words.sector_kind, names), strict=True))
    scores = {(x, use): s for x in lines for use, s in _likeness(x, size, built, public).items()}
    if large := [x for x in lines if distance(x.figures, 0) > 0.1 * size]:  # as most offices order them
        scores[large[0], "households"] += 0.2
        scores[large[-1], "exports"] += 0.2
    return scores


def _likeness(line: Line, size: float, built: Mask, public: Mask) -> dict[str, float]:
    """How much a column looks like each final use, from 0 to about 1."""
    shares = np.abs(line.figures) / distance(line.figures, 0)
    weight = distance(line.figures, 0) / size
    large, late = min(1.0, 8 * weight), np.linspace(0, 1, len(shares))  # services follow goods
    place, spread = float(shares @ late), float(np.mean(shares > 0.1 / len(shares)))
    building = float(shares[built].sum()) if built.any() else 0.3 * (1 - spread) * (place < 0.7)
    serving = float(shares[public].sum()) if public.any() else place**3
    return {
        "households": 0.45 * spread + 0.6 * min(place, 0.6) + 0.4 * serving * (weight < 0.03) - building,
        "government": large * (1.3 * serving - 0.1),
        "investment": large
        * (0.35 + 2 * building - serving - 0.3 * min(1.0, 3 * weight) * (not built.any())),
        "stocks": min(1.0, 10 * float(shares[line.figures < 0].sum())) + (1 - large) * (1 - place),
        "exports": large * (0.3 * spread + 0.9 * (1 - place) - building) - (line.figures < 0).mean(),
    }


def name_costs(rows: Margin, final: Sequence[Line], output: Array, *, imports_shown: bool) -> None:
    """Give each cost without a role one: imports or taxes on products, or else value added."""
    lines = [x for x in rows.lines if x.sign and x.is_open]
    shown = imports_shown or bool(rows.having("imports"))
    added = [] if rows.having("value_added") else _value_added(rows, lines, final, output, imports=shown)
    charges = sorted((x for x in lines if x not in added), key=lambda x: -x.figures.sum())
    _name_charges(rows, charges, output, imports_shown=imports_shown)
    if rows.having(*VALUE_ADDED_PARTS):
        name_parts(rows, added, output)
    for line in added:
        line.role = line.role if line.role in VALUE_ADDED_PARTS else "value_added"
        line.known, line.could_be = "guess", (*_CHARGES, *VALUE_ADDED_PARTS)
    _taxes_among_value_added(rows, final)


def _name_charges(rows: Margin, charges: Sequence[Line], output: Array, *, imports_shown: bool) -> None:
    """Of the costs that are no value added, the largest is imports, and small or negative ones are taxes."""
    for line in charges:
        is_tax = line.sign < 0 or line.figures.min() < 0 or line.figures.sum() < 0.04 * output.sum()
        taxed = rows.having("product_taxes") or len(charges) > 1
        first = not imports_shown and not rows.having("imports")
        is_import = first and line.sign > 0 and (taxed or not is_tax) and line.figures.sum() > 0
        line.role = (
            "imports" if is_import else "product_taxes" if is_tax or imports_shown else "other_imports"
        )
        line.known, line.could_be = (
            "guess",
            _CHARGES if rows.having("value_added") else (*_CHARGES, "surplus"),
        )


def _taxes_among_value_added(rows: Margin, final: Sequence[Line]) -> None:
    """A further row of taxes that names no product, beside the parts of value added, is one of them."""
    taxes, parts = rows.having("product_taxes"), rows.having(*VALUE_ADDED_PARTS)
    if len(taxes) < 2 or not parts or rows.having("production_taxes", "value_added"):
        return
    line = taxes[-1]
    is_beside = line.at >= min(part.at for part in parts) - 1 and line not in rows.filled_under(final)
    if is_beside and not line.mapped and words.says_only_other_taxes(line.label):
        line.role, line.known, line.could_be = (
            "production_taxes",
            "guess",
            ("product_taxes", "production_taxes"),
        )


def _value_added(
    rows: Margin, lines: Sequence[Line], final: Sequence[Line], output: Array, *, imports: bool
) -> list[Line]:
    """Final uses pay imports and taxes too, but no value added. And it is the last and the largest cost."""
    inputs = _inputs(rows, final, output)
    rest, named = [x for x in lines if x not in inputs], rows.having(*VALUE_ADDED_PARTS)
    if not rest:
        return []
    largest = max([*rest, *named], key=lambda x: x.figures.sum())
    groups = _groups_with(rows, largest, inputs)
    whole = next((group for group in groups if rest[-1] in group and len(group) < len([*rest, *named])), None)
    # Once imports are known, a large cost outside the sum is wages, and the sum is only the surplus.
    outside = sum(x.figures.sum() for x in rest if x not in (whole or rest))
    partial = (imports or len(inputs) > 2) and outside > 0.1 * output.sum()
    if (whole is None or partial) and inputs - {rows.inner}:
        return rest
    return [x for x in rest if x.at >= min(y.at for y in (largest, *(whole or ()), *named))]


def _inputs(rows: Margin, final: Sequence[Line], output: Array) -> set[Line]:
    """The rows that are in a sum with the flows which is well below output, or that final uses pay too."""
    sums = [x for x in rows.lines if rows.inner in x.leaves and x.figures.sum() < 0.85 * output.sum()]
    return {leaf for x in sums for leaf in x.leaves} | {x for x in rows.filled_under(final) if x.sign}


def _groups_with(rows: Margin, line: Line, inputs: set[Line]) -> list[list[Line]]:
    """The rows of each sum that holds a line, but neither the flows nor any of the `inputs`."""
    return [x.leaves for x in rows.above(line) if inputs.isdisjoint(x.leaves) and rows.inner not in x.leaves]


def name_parts(rows: Margin, lines: Iterable[Line], output: Array) -> None:
    """Among the parts of value added, taxes are small, and compensation is large and never negative."""
    for line in sorted(lines, key=lambda x: -x.figures.sum()):
        if line.sign < 0 or distance(line.figures, 0) < 0.025 * output.sum():
            line.role = "production_taxes"
        else:
            paid = line.figures.min() >= 0 and not rows.having("compensation")
            line.role = "compensation" if paid else "surplus"
        line.known, line.could_be = "guess", VALUE_ADDED_PARTS
