"""The satellite sheet that serves all five models: its columns are the economy's symbols."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from multisector.accounts.classification import ACTIVITIES
from multisector.accounts.economy import ELASTICITIES, KILOTONNES, THOUSANDS, Economy, factor
from multisector.accounts.economy_tables import FACTORS, HOUSEHOLDS, ORIGINS, SCHEMA
from multisector.accounts.satellite import (
    LABELS,
    MEANING,
    SOURCE,
    Form,
    cell_value,
    find_sheet,
    named_sector,
    read_satellite,
    template,
)
from multisector.accounts.units import money
from multisector.economies.joining import classes
from multisector.economies.satellites.measures import POLLUTANTS, pollutant
from multisector.inputs.schema import SOURCE_KINDS
from multisector.support.errors import InputError, Problem
from multisector.support.labels import key, nearest, tidy, unknown
from multisector.workbook.opening.cells import Cell

SYMBOLS = ("role", *FACTORS, *ORIGINS, *ELASTICITIES)
UNIT = "unit"
"""The label of a row that may give the columns' units."""
_NO_EMISSION = re.compile(r"%|^(19|20)\d\d$|\b(persons|jobs|fte|hours|index|share)\b|(/|per )(?!y(ea)?r|a$)")


@dataclass(frozen=True)
class Column:
    """The filled cells of a column, by sector, by code or for households."""

    name: str
    unit: str
    values: Mapping[str, str | float]
    source: str


def sheet_to_fill(economy: Economy) -> bytes:
    columns = {}
    for symbol in ("role", *FACTORS, "CO2 (kt)", *ORIGINS, *ELASTICITIES):
        if parameter := SCHEMA.parameters.get(symbol):
            unit = (
                "share of CO2"
                if symbol in ORIGINS
                else parameter.unit.replace("{labour}", "thousand persons")
            )
            columns[symbol] = ", ".join(filter(None, (parameter.meaning.partition(";")[0], unit)))
        else:
            columns[symbol] = "Add a column like this for any other pollutant"
    form = Form(columns, {"role": ACTIVITIES}, other_rows=(HOUSEHOLDS,))
    table = economy.table
    return template(form, {s: table.codes.get(s, "") for s in table.sectors}, {}, table.unit)


def _is_emission(name: str, unit: str) -> bool:
    """Whether an unknown column may be a pollutant: no misspelling, and no money, labour, ratio or year."""
    is_other = factor(unit, THOUSANDS) or money(unit).currency or _NO_EMISSION.search(key(unit))
    return bool(unit) and not is_other and not nearest(name, SYMBOLS, 0.8)


class SatelliteSheet:
    """A sheet's columns: `ours`, and those that are left to the `model`."""

    def __init__(self, path: Path, model: Form | None = None) -> None:
        self.path, self.file, self.model = path, path.name, model or Form({}, {})
        self.sheet, self.top = find_sheet(path)
        self.head = self.sheet.rows[self.top]
        self.labels = [c for c, cell in enumerate(self.head) if key(cell) in LABELS]
        self.problems: list[Problem] = []
        self.ours: dict[int, tuple[str, str]] = {}
        self.theirs: list[int] = []
        self.body = {r: row for r, row in enumerate(self.sheet.rows) if r > self.top and any(map(tidy, row))}
        special = {key(word): word for word in (MEANING, SOURCE, UNIT, *self.model.other_rows, HOUSEHOLDS)}
        special["hh"] = HOUSEHOLDS
        self.special = {
            r: special[key(row[c])]
            for r, row in self.body.items()
            for c in self.labels
            if key(row[c]) in special
        }
        for c, cell in enumerate(self.head):
            if c not in self.labels:
                self._sort(c, tidy(cell))

    @property
    def _takes_rate(self) -> bool:
        """Whether the model's column depreciation is a rate, where the economy's is an amount."""
        return self.model.columns.get("depreciation", "").startswith("Per year")

    def _fault(self, row: int, column: int, text: str) -> None:
        self.problems.append(Problem(f"{self.file}, {self.sheet.place(row, column)}", text))

    def _cell(self, label: str, column: int) -> str:
        return next((tidy(self.body[r][column]) for r, word in self.special.items() if word == label), "")

    def _sort(self, c: int, header: str) -> None:
        parts = re.fullmatch(r"(.*?)\s*[(\[](.+)[)\]]", header)
        name, unit = (parts[1], parts[2]) if parts else (header, self._cell(UNIT, c))
        name = pollutant(re.sub(r"^emissions? (of )?|[ _-]emissions?$", "", key(name))) or name
        symbol = key(name).replace(" ", "_")
        cells = self._cells(c)
        own = next((column for column in self.model.columns if key(column) == key(header)), None)
        if own and self._is_the_models(own, cells):
            self.theirs.append(c)
        elif not header:
            if cells:
                self._fault(self.top, c, "this column has no name. Name it, or delete it.")
        elif symbol in SYMBOLS or pollutant(name) or _is_emission(name, unit):
            name = symbol if symbol in SYMBOLS else pollutant(name) or name
            if any(key(name) == key(other) for other, _ in self.ours.values()):
                self._fault(self.top, c, f'"{header}" appears more than once. Keep one.')
            self.ours[c] = name, unit or ("" if symbol in SYMBOLS else "kt")
        else:
            text = unknown("column", header, dict.fromkeys([*self.model.columns, *SYMBOLS, *POLLUTANTS]))
            self._fault(
                self.top,
                c,
                f'{text} Another pollutant needs its unit of weight or volume, as in "{name} (kt)".',
            )

    def _is_the_models(self, name: str, cells: list[Cell]) -> bool:
        """A name that both have is the economy's, unless the column has the model's words or rates."""
        if name in self.model.choices:
            fits = [key(cell) in self.model.choices[name] for cell in cells]
            return name not in SYMBOLS or (any(fits) if name != "role" else bool(fits) and all(fits))
        if name == "depreciation":
            rates = (x <= 1 if isinstance(x, float) else re.match(r"0|.*(%|e-)", key(x)) for x in cells)
            return self._takes_rate and bool(cells) and all(rates)
        return name not in SYMBOLS and not pollutant(name)

    @property
    def exceeds_model(self) -> bool:
        """Whether it has a column or a row that an economy takes, and the model's own sheet does not."""
        known = {key(name): name for name in self.model.columns}
        for c, (name, _) in self.ours.items():
            cells, own = self._cells(c), known.get(key(self.head[c]))
            is_amount = name == "depreciation" and self._takes_rate
            if not own or (
                cells and (is_amount or (own in self.model.choices and self._is_ours(name, cells)))
            ):
                return True
        rows = {key(row) for row in (MEANING, SOURCE, *self.model.other_rows)}
        return any(
            key(word) not in rows and any(self.body[r][c] for c in self.ours)
            for r, word in self.special.items()
        )

    def _is_ours(self, name: str, cells: list[Cell]) -> bool:
        return all(
            key(cell) in ACTIVITIES if name == "role" else re.match(r"\d", tidy(cell)) for cell in cells
        )

    def _cells(self, column: int) -> list[Cell]:
        return [
            row[column] for r, row in self.body.items() if r not in self.special and row[column] is not None
        ]

    def for_model(self, codes: Mapping[str, str]) -> tuple[pd.DataFrame, dict[str, str]]:
        """The model's own columns, and their sources. Raises InputError."""
        rows = {key(row): row for row in (UNIT, HOUSEHOLDS, *self.model.other_rows)}
        return read_satellite(
            self.path, replace(self.model, other_rows=list(rows.values())), codes, self.ours
        )

    def fits(self, codes: Mapping[str, str]) -> bool:
        """Whether each row is one of these sectors."""
        return not self._rows(self._by_name(codes))[1]

    def _by_name(self, codes: Mapping[str, str]) -> Callable[[list[str]], str]:
        """A code may be spelt in another way, as A for A01+A02+A03."""
        spelt = {classes(code): code for code in codes.values() if classes(code)}
        known = {key(label) for pair in codes.items() for label in pair}
        return lambda labels: named_sector(
            [label if key(label) in known else spelt.get(classes(label), label) for label in labels], codes
        )

    def _rows(self, find: Callable[[list[str]], str]) -> tuple[dict[str, int], dict[int, str]]:
        """The row of each sector, and by row what is wrong with it."""
        rows, faults = dict[str, int](), dict[int, str]()
        for r, cells in self.body.items():
            try:
                sector = self.special.get(r) or find(
                    [tidy(cells[c]) for c in self.labels if cells[c] is not None]
                )
                if rows.setdefault(sector, r) != r:
                    raise ValueError(f'"{sector}" is also in row {rows[sector] + 1}. Keep one.')
            except ValueError as error:
                faults[r] = str(error)
        return rows, faults

    def read(self, codes: Mapping[str, str]) -> tuple[list[Column], bool]:
        """Our filled columns, and whether their rows are codes and not sectors. Raises InputError."""
        rows, faults = self._rows(self._by_name(codes))
        coded = next((c for c in self.labels if key(self.head[c]) == "code"), None)
        own = (
            []
            if coded is None
            else [tidy(row[coded]) for r, row in self.body.items() if r not in self.special]
        )
        known = {classes(code) for code in codes.values()}
        is_coded = bool(faults and own) and all(map(classes, own))
        if is_coded and {classes(code) for code in own} <= known:  # A name must not belie its code.
            names = {key(sector): classes(code) for sector, code in codes.items()}
            pairs = ((row[c], row[coded or 0]) for row in self.body.values() for c in self.labels)
            is_coded = all(
                names.get(key(name)) in (None, classes(tidy(code))) or code is None for name, code in pairs
            )
        if is_coded:
            rows, faults = self._rows(lambda labels: next(label for label in labels if label in own))
        for r, text in faults.items():
            self._fault(r, self.labels[0], text)
        columns = [self._column(c, name, unit, rows) for c, (name, unit) in self.ours.items()]
        if self.problems:
            raise InputError(self.problems)
        return [column for column in columns if column.values], is_coded

    def _column(self, c: int, name: str, unit: str, rows: Mapping[str, int]) -> Column:
        values, is_emission = dict[str, str | float](), name in ORIGINS or name not in SYMBOLS
        allowed = SCHEMA.parameters[name if name in SYMBOLS else "emission"].range
        for label, r in rows.items():
            if label in (MEANING, SOURCE, UNIT) or (cell := self.body[r][c]) is None:
                continue
            try:
                if r in self.special and not (is_emission and label == HOUSEHOLDS):
                    raise ValueError(f"the row {label} cannot have {name}. Leave it blank.")
                value = values[label] = cell_value(cell, name, ACTIVITIES if name == "role" else None)
                if isinstance(value, float) and allowed.excludes(value):
                    raise ValueError(f"{name} must be {allowed}. Correct it.")
            except ValueError as error:
                self._fault(r, c, str(error))
        if name == "CO2" and not factor(unit, KILOTONNES):
            self._fault(self.top, c, f'the unit "{unit}" is not understood. Give CO2 in t, kt or Mt.')
        text = self._cell(SOURCE, c)
        source = text[:1].lower() + text[1:]
        if source and not source.startswith(SOURCE_KINDS):
            self._fault(
                rows[SOURCE], c, 'a source begins with "data:", "estimate:" or "assumption:". Say which.'
            )
        kind = "assumption" if name == "role" or name in ELASTICITIES else "data"
        return Column(name, unit, values, source or f"{kind}: {self.file}")
