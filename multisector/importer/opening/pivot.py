"""The long form laid out as a table: one year, and one value of every further dimension."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from multisector.importer.opening.records import Records, stem
from multisector.importer.opening.years import choose_year
from multisector.importer.page import Cell, Page, Rows, as_year
from multisector.importer.wording.prices import other_prices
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

_RowLabel = tuple[Cell, Cell]
"""The origin, where one table holds several, and the seller."""


def pivoted(records: Records, choices: Sequence[str], year: int | None) -> list[Page]:
    """The table that `choices` and `year` pick. Domestic, imported and total flows make a page each."""
    name = records.page.name
    dimensions = records.dimensions()
    origin = next((c for c in dimensions if _tells_origin(records, c)), None)
    picked = _picked(records, dimensions, origin, choices)
    if len(picked) > len(choices):
        note = "The file has figures at other prices too. Those at current prices are read."
        records = replace(records, page=replace(records.page, notes=(*records.page.notes, note)))
    if not (keep := _matching(records, picked)):
        raise InputError(Problem(name, f"it has no figures for {listing(choices)} together. Change --sheet."))
    keep, value, chosen = _one_year(records, keep, year)
    if origin is None or origin in picked:
        return [_Layout(records, keep, value, None).page(name, chosen)]
    if parts := _tables_by_origin(records, keep, value, origin):
        return [_Layout(records, own, value, None).page(tidy(part), chosen) for part, own in parts.items()]
    return [_Layout(records, keep, value, origin).page(name, chosen)]


def _matching(records: Records, picked: dict[int, Cell]) -> list[int]:
    columns = records.columns
    return [n for n in range(len(records.lines)) if all(columns[c][n] == v for c, v in picked.items())]


def _one_year(records: Records, keep: list[int], year: int | None) -> tuple[list[int], int, int | None]:
    """The records of the chosen year, the column of its figures, and that year if the file has years."""
    name, columns = records.page.name, records.columns
    value = next(iter(records.values))
    if records.year is not None:
        years = {cell: as_year(cell) or 0 for cell in {columns[records.year][n] for n in keep}}
        chosen = choose_year(name, set(years.values()), year)
        return [n for n in keep if years[columns[records.year][n]] == chosen], value, chosen
    if not records.values[value]:
        return keep, value, None
    held = {y: c for c, y in records.values.items() if y and any(_is_known(columns[c][n]) for n in keep)}
    if not held:
        raise InputError(Problem(name, "every figure of this table is missing. Choose another."))
    chosen = choose_year(name, held, year)
    return keep, held[chosen], chosen


def _tables_by_origin(records: Records, keep: list[int], value: int, origin: int) -> dict[Cell, list[int]]:
    """The records of the domestic, imported and total flows, if each of the three is a table of its own."""
    columns = records.columns
    parts: dict[Cell, list[int]] = {}
    for n in keep:
        if columns[value][n] is not None:
            parts.setdefault(columns[origin][n], []).append(n)
    parts = {part: own for part, own in parts.items() if any(_is_known(columns[value][n]) for n in own)}
    seller = _oriented(records)[0]
    sellers = [{columns[seller][n] for n in own} for own in parts.values()]
    return parts if len(parts) >= 3 and set.intersection(*sellers) else {}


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
    spellings = _spellings(records, dimensions)
    picked: dict[int, Cell] = {}
    for choice in choices:
        matches = [c for c, known in spellings.items() if key(choice) in known and c not in picked]
        if not matches:
            known = dict.fromkeys(tidy(cell) for c in dimensions for cell in dict.fromkeys(columns[c]))
            raise InputError(Problem(name, unknown("part of this file", choice, known)))
        picked[matches[0]] = spellings[matches[0]][key(choice)]
    for c in dimensions:
        if c not in picked and len(current := _at_current_prices(records, c, picked)) == 1:
            picked[c] = current[0]
    _require_one_table(records, [c for c in dimensions if c != origin], picked, choices)
    return picked


def _spellings(records: Records, dimensions: list[int]) -> dict[int, dict[str, Cell]]:
    """For each dimension, and each column with one value only, the ways to write its values."""
    columns = records.columns
    fixed = [c for c in records.others() if records.distinct(c) == 1]
    return {
        c: {
            key(text): cell
            for twin in ([c] if c in fixed else records.twins(c))
            for word, cell in set(zip(columns[twin], columns[c], strict=True))
            for short in {tidy(word), tidy(word).partition(":")[0]}
            for text in (short, f"{records.names[twin]}={short}")
        }
        for c in (*dimensions, *fixed)
    }


def _require_one_table(
    records: Records, dimensions: list[int], picked: dict[int, Cell], choices: Sequence[str]
) -> None:
    """Raise InputError if what is picked leaves several values in one of the dimensions."""
    name, columns = records.page.name, records.columns
    left = _matching(records, picked)
    offers = {c: list(dict.fromkeys(tidy(columns[c][n]) for n in left)) for c in dimensions}
    if undecided := {c: offer for c, offer in offers.items() if len(offer) > 1}:
        lists = "; ".join(
            f"{records.names[c]} is {listing(offer, most=40)}" for c, offer in undecided.items()
        )
        sheet = [] if records.page.locate else [name]
        example = "; ".join([*sheet, *choices, *(offer[0] for offer in undecided.values())])
        raise InputError(
            Problem(name, f'it holds several tables: {lists}. Choose, as in --sheet "{example}".')
        )


def _at_current_prices(records: Records, column: int, picked: dict[int, Cell]) -> list[Cell]:
    """The values of a dimension that do not speak of other prices, if some do."""
    columns, twins = records.columns, records.twins(column)
    lines = {columns[column][n]: n for n in _matching(records, picked)}
    current = [cell for cell, n in lines.items() if not other_prices(tidy(columns[c][n]) for c in twins)]
    return current if len(current) < len(lines) else []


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


class _Layout:
    """The records in `keep` as rows and columns. `side` and `top` are the file's columns that label them."""

    def __init__(self, records: Records, keep: list[int], value: int, origin: int | None) -> None:
        self.records, self.keep, self.value = records, keep, value
        columns = records.columns
        self.seller, self.buyer = _oriented(records)
        self.side = [columns[c] for c in records.twins(self.seller)]
        if origin is not None:
            words = {cell: _origin_word(records, origin, cell) for cell in set(columns[origin])}
            self.side.append(tuple(words[cell] for cell in columns[origin]))
        self.top = [columns[c] for c in records.twins(self.buyer)]
        self.cells = self._record_of_each_cell(None if origin is None else self.side[-1])
        known = {at: n for at, n in self.cells.items() if _is_known(columns[value][n])}
        self.row_of = {row: n for (row, _), n in known.items()}
        self.column_of = {column: n for (_, column), n in known.items()}

    def page(self, name: str, year: int | None) -> Page:
        records, source = self.records, self.records.page
        down, across = self._sectors_first()
        left, top, width = len(self.side), len(self.top), len(self.side) + len(across)
        rows: Rows = [[self._title(), *[None] * (width - 1)]]
        rows += [[*[None] * left, *(labels[self.column_of[c]] for c in across)] for labels in self.top]
        lines, reasons = {}, {}
        for row in down:
            figures: list[Cell] = [labels[self.row_of[row]] for labels in self.side]
            for column in across:
                figure = None
                if (found := self.cells.get((row, column))) is not None:
                    lines[len(rows), len(figures)] = records.lines[found]
                    figure, reason = _figure(records, found, self.value)
                    if reason:
                        reasons[len(rows), len(figures)] = reason
                figures.append(figure)
            rows.append(figures)
        seller, buyer = records.names[self.seller], records.names[self.buyer]

        def locate(r: int, c: int) -> str:
            parts = [f"{seller} {tidy(rows[r][0])}"] if top < r < len(rows) else []
            parts += [f"{buyer} {tidy(rows[1][c])}"] if left <= c < width else []
            if (r, c) in lines:
                parts.insert(0, f"line {lines[r, c] + 1}")
            return ", ".join([source.name, *parts])

        notes = [f'The file has a figure to a line: "{seller}" sells to "{buyer}".']
        if blank := self._without_figures():
            notes.append(f"Rows or columns without any figure are left out: {listing(blank)}.")
        return Page(name, rows, year, locate, reasons, source.context, (*source.notes, *notes))

    def _record_of_each_cell(self, origins: Sequence[Cell] | None) -> dict[tuple[_RowLabel, Cell], int]:
        """Raises InputError if a cell has two."""
        page, lines = self.records.page, self.records.lines
        sellers, buyers = self.records.columns[self.seller], self.records.columns[self.buyer]
        cells: dict[tuple[_RowLabel, Cell], int] = {}
        for n in self.keep:
            at = (None if origins is None else origins[n], sellers[n]), buyers[n]
            if cells.setdefault(at, n) != n:
                earlier = page.place(lines[cells[at]], self.value)
                text = f"{tidy(sellers[n])} to {tidy(buyers[n])} has a figure in {earlier} already."
                raise InputError(Problem(page.place(lines[n], self.value), f"{text} Delete one of them."))
        return cells

    def _sectors_first(self) -> tuple[list[_RowLabel], list[Cell]]:
        """The rows and the columns, with the sectors in one order. A file sorted by code scatters them."""
        sold = {stem(label) for _, label in self.row_of}
        columns = dict.fromkeys(c for _, c in self.cells if c in self.column_of)
        across = sorted(columns, key=lambda c: stem(c) not in sold)
        rank = {stem(label): n for n, label in enumerate(across) if stem(label) in sold}

        def order(row: _RowLabel) -> tuple[bool, bool, int]:
            is_sector = stem(row[1]) in rank
            imported = bool(_IMPORTED.search(key(row[0]))) or key(row[1]).startswith("imp_")
            return not is_sector, is_sector and imported, rank.get(stem(row[1]), 0)

        return sorted(dict.fromkeys(r for r, _ in self.cells if r in self.row_of), key=order), across

    def _title(self) -> str | None:
        """What all the records have in common, and the text above them."""
        records = self.records
        titles = []
        for c in records.others():
            found = {records.columns[c][n] for n in self.keep}
            if len(found) == 1 and all(found):
                titles.append(f"{records.names[c]}: {tidy(*found)}")
        above = records.page.rows[: max(records.lines[0] - 1, 0)]
        titles += [cell for row in above for cell in row if isinstance(cell, str)]
        return "; ".join(titles) or None

    def _without_figures(self) -> list[str]:
        rows = {tidy(row[1]) for row, _ in self.cells if row not in self.row_of}
        columns = {tidy(column) for _, column in self.cells if column not in self.column_of}
        return sorted(rows | columns)


def _figure(records: Records, n: int, value: int) -> tuple[float | None, str | None]:
    """A record's figure, and why it is NaN if it is."""
    cell = records.columns[value][n]
    if isinstance(cell, str):
        return math.nan, f'"{cell}" is not a number. Type an estimate, or 0 for none.'
    if cell is None and any(
        key(records.columns[c][n]).partition(":")[0] in _CONFIDENTIAL for c in records.remarks
    ):
        return math.nan, "the figure is confidential. Type an estimate."
    return cell, records.page.unknown.get((records.lines[n], value))
