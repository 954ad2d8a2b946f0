"""The long form laid out as a table: one year, and one value of every further dimension."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from multisector.importer.page import Cell, Page, Rows, as_year
from multisector.importer.records import Records, stem
from multisector.importer.years import choose_year
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, listing, tidy, unknown

_DOMESTIC = re.compile(r"dom\b|domest|inl[a\u00e4]nd|binnenl|inhemsk|int[e\u00e9]rie?[ou]r")
_IMPORTED = re.compile(r"imp\b|import|einfuhr|invoer")
_SELLING = re.compile(r"(?<![a-z])(rows?|from|supply|supplier|seller|ava|prod_na|zeile|ligne|fila)(?![a-z])")
_BUYING = re.compile(r"(?<![a-z])(col(umn|onne|umna)?s?|to|(ind)?user?|buyer|spalte)(?![a-z])")
_COSTS = re.compile(
    r"^(b1g|d1|valu|g?va)\b|value added|compensation|wages|wertsch|valeur aj|valore? a[g\u00f1]"
)
_SALES = re.compile(r"^(p3(_s1\d)?|p51g?|p6|hfce|gfcf|expo?)\b|export|ausfuhr|uitvoer|capital formation")
_CONFIDENTIAL = ("c", "x", "confidential")


def pivoted(records: Records, choices: Sequence[str], year: int | None) -> list[Page]:
    """The table that `choices` and `year` pick. Domestic, imported and total flows make a page each."""
    name, columns = records.page.name, records.columns
    dimensions = records.dimensions()
    origin = next((c for c in dimensions if _tells_origin(records, c)), None)
    picked = _picked(records, dimensions, origin, choices)
    keep = [n for n in range(len(records.lines)) if all(columns[c][n] == v for c, v in picked.items())]
    value = next(iter(records.values))
    chosen = None
    if not keep:
        raise InputError(Problem(name, f"it has no figures for {listing(choices)} together. Change --sheet."))
    if records.year is not None:
        years = {cell: as_year(cell) or 0 for cell in {columns[records.year][n] for n in keep}}
        chosen = choose_year(name, set(years.values()), year)
        keep = [n for n in keep if years[columns[records.year][n]] == chosen]
    elif records.values[value]:
        held = {y: c for c, y in records.values.items() if y and any(_is_known(columns[c][n]) for n in keep)}
        if not held:
            raise InputError(Problem(name, "every figure of this table is missing. Choose another."))
        chosen = choose_year(name, held, year)
        value = held[chosen]
    if origin is None or origin in picked:
        return [_laid_out(records, keep, value, chosen, None, name)]
    parts: dict[Cell, list[int]] = {}
    for n in keep:
        if columns[value][n] is not None:
            parts.setdefault(columns[origin][n], []).append(n)
    parts = {part: own for part, own in parts.items() if any(_is_known(columns[value][n]) for n in own)}
    seller = _oriented(records)[0]
    sellers = [{columns[seller][n] for n in own} for own in parts.values()]
    if len(parts) < 3 or not set.intersection(*sellers):
        return [_laid_out(records, keep, value, chosen, origin, name)]
    return [_laid_out(records, own, value, chosen, None, tidy(part)) for part, own in parts.items()]


def _is_known(cell: Cell) -> bool:
    return isinstance(cell, float) and not math.isnan(cell)


def _tells_origin(records: Records, column: int) -> bool:
    for twin in records.twins(column):
        labels = {key(cell) for cell in set(records.columns[twin])}
        domestic = [label for label in labels if _DOMESTIC.search(label) and not _IMPORTED.search(label)]
        imported = [label for label in labels if _IMPORTED.search(label) and not _DOMESTIC.search(label)]
        if len(labels) <= 3 and len(domestic) == 1 and (len(imported) == 1 or len(labels) == 2):
            return len(imported) == 1
    return False


def _origin_word(records: Records, column: int, cell: Cell) -> Cell:
    n = records.columns[column].index(cell)
    label = " ".join(key(records.columns[twin][n]) for twin in records.twins(column))
    domestic, imported = bool(_DOMESTIC.search(label)), bool(_IMPORTED.search(label))
    return cell if domestic == imported else "Domestic" if domestic else "Imports"


def _picked(
    records: Records, dimensions: list[int], origin: int | None, choices: Sequence[str]
) -> dict[int, Cell]:
    """The value that the user chose in each dimension, as `NL` or as `geo=NL`."""
    name, columns = records.page.name, records.columns
    fixed = [c for c in records.others() if records.distinct(c) == 1]
    spellings = {
        c: {
            key(text): cell
            for twin in ([c] if c in fixed else records.twins(c))
            for word, cell in set(zip(columns[twin], columns[c], strict=True))
            for short in {tidy(word), tidy(word).partition(":")[0]}
            for text in (short, f"{records.names[twin]}={short}")
        }
        for c in (*dimensions, *fixed)
    }
    picked: dict[int, Cell] = {}
    for choice in choices:
        matches = [c for c, known in spellings.items() if key(choice) in known and c not in picked]
        if not matches:
            known = dict.fromkeys(tidy(cell) for c in dimensions for cell in dict.fromkeys(columns[c]))
            raise InputError(Problem(name, unknown("part of this file", choice, known)))
        picked[matches[0]] = spellings[matches[0]][key(choice)]
    left = [n for n in range(len(records.lines)) if all(columns[c][n] == v for c, v in picked.items())]
    offers = {c: list(dict.fromkeys(tidy(columns[c][n]) for n in left)) for c in dimensions if c != origin}
    if undecided := {c: offer for c, offer in offers.items() if len(offer) > 1}:
        lists = "; ".join(
            f"{records.names[c]} is {listing(offer, most=40)}" for c, offer in undecided.items()
        )
        sheet = [] if records.page.locate else [name]
        example = "; ".join([*sheet, *choices, *(offer[0] for offer in undecided.values())])
        raise InputError(
            Problem(name, f'it holds several tables: {lists}. Choose, as in --sheet "{example}".')
        )
    return picked


def _oriented(records: Records) -> tuple[int, int]:
    """The column that names the seller, and the one that names the buyer."""

    def sells(axis: int) -> tuple[int, int]:
        twins = records.twins(axis)
        labels = {key(cell) for c in twins for cell in set(records.columns[c])}
        header = " ".join(key(records.names[c]) for c in twins)
        return (
            any(map(_COSTS.search, labels)) - any(map(_SALES.search, labels)),
            bool(_SELLING.search(header)) - bool(_BUYING.search(header)),
        )

    first, second = records.axes
    return (first, second) if sells(first) >= sells(second) else (second, first)


def _laid_out(
    records: Records, keep: list[int], value: int, year: int | None, origin: int | None, name: str
) -> Page:
    page, columns = records.page, records.columns
    seller, buyer = _oriented(records)
    side = [columns[c] for c in records.twins(seller)]
    if origin is not None:
        words = {cell: _origin_word(records, origin, cell) for cell in set(columns[origin])}
        side.append(tuple(words[cell] for cell in columns[origin]))
    top = [columns[c] for c in records.twins(buyer)]
    cells: dict[tuple[tuple[Cell, Cell], Cell], int] = {}
    for n in keep:
        at = (None if origin is None else side[-1][n], columns[seller][n]), columns[buyer][n]
        if cells.setdefault(at, n) != n:
            earlier = page.place(records.lines[cells[at]], value)
            text = f"{tidy(at[0][1])} to {tidy(at[1])} has a figure in {earlier} already. Delete one of them."
            raise InputError(Problem(page.place(records.lines[n], value), text))
    known = {at: n for at, n in cells.items() if _is_known(columns[value][n])}
    row_of = {row: n for (row, _), n in known.items()}
    column_of = {column: n for (_, column), n in known.items()}

    # Sectors come first, in one order on both sides. Files are often sorted by code, which scatters them.
    sold = {stem(label) for _, label in row_of}
    across = sorted(dict.fromkeys(c for _, c in cells if c in column_of), key=lambda c: stem(c) not in sold)
    rank = {stem(label): n for n, label in enumerate(across) if stem(label) in sold}

    def order(row: tuple[Cell, Cell]) -> tuple[bool, bool, int]:
        is_sector = stem(row[1]) in rank
        imported = bool(_IMPORTED.search(key(row[0]))) or key(row[1]).startswith("imp_")
        return not is_sector, is_sector and imported, rank.get(stem(row[1]), 0)

    down = sorted(dict.fromkeys(r for r, _ in cells if r in row_of), key=order)
    fixed = {c: {columns[c][n] for n in keep} for c in records.others()}
    titles = [
        f"{records.names[c]}: {tidy(*found)}" for c, found in fixed.items() if len(found) == 1 and all(found)
    ]
    titles += [v for row in page.rows[: max(records.lines[0] - 1, 0)] for v in row if isinstance(v, str)]
    width = len(side) + len(across)
    rows: Rows = [["; ".join(titles) or None, *[None] * (width - 1)]]
    rows += [[*[None] * len(side), *(labels[column_of[c]] for c in across)] for labels in top]
    lines, reasons = {}, {}
    for row in down:
        figures: list[Cell] = [labels[row_of[row]] for labels in side]
        for column in across:
            figure = None
            if (found := cells.get((row, column))) is not None:
                lines[len(rows), len(figures)] = records.lines[found]
                figure, reason = _figure(records, found, value)
                if reason:
                    reasons[len(rows), len(figures)] = reason
            figures.append(figure)
        rows.append(figures)

    def locate(r: int, c: int) -> str:
        parts = [f"{records.names[seller]} {tidy(rows[r][0])}"] if len(top) < r < len(rows) else []
        parts += [f"{records.names[buyer]} {tidy(rows[1][c])}"] if len(side) <= c < width else []
        if (r, c) in lines:
            parts.insert(0, f"line {lines[r, c] + 1}")
        return ", ".join([page.name, *parts])

    notes = [f'The file has a figure to a line: "{records.names[seller]}" sells to "{records.names[buyer]}".']
    blank = {tidy(r[1]) for r, _ in cells if r not in row_of} | {
        tidy(c) for _, c in cells if c not in column_of
    }
    if blank:
        notes.append(f"Rows or columns without any figure are left out: {listing(sorted(blank))}.")
    return Page(name, rows, year, locate, reasons, page.context, (*page.notes, *notes))


def _figure(records: Records, n: int, value: int) -> tuple[float | None, str | None]:
    """A record's figure, and why it is NaN if it is."""
    cell = records.columns[value][n]
    if isinstance(cell, str):
        return math.nan, f'"{cell}" is not a number. Type an estimate, or 0 for none.'
    if cell is None and any(key(records.columns[c][n]) in _CONFIDENTIAL for c in records.remarks):
        return math.nan, "the figure is confidential. Type an estimate."
    return cell, records.page.unknown.get((records.lines[n], value))
