"""What every model's `calibrate` needs: sourced values, a sound table, and a satellite with defaults."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from multisector.accounts.iotable import IOTable
from multisector.inputs import About, Inputs
from multisector.inputs.schema import SOURCE_KINDS, Range, Schema
from multisector.support.errors import Problem
from multisector.support.labels import Label, listing, unknown
from multisector.support.numbers import show

Calibrated = dict[str, tuple[Any, str]]
"""By symbol: the value and its source."""
Allowed = Range | tuple[str, ...]
"""What a satellite's column may hold: numbers in a range, or one of some words."""

ROUNDING = 1e-4
"""A sector's sales or costs may miss its output by this share of total output."""


def per(amount: Any, base: Any) -> Any:
    """`amount` per unit of `base`, by position; 0 where there is no base, as in an empty sector."""
    amount, base = np.asarray(amount, dtype=float), np.asarray(base, dtype=float)
    return np.divide(amount, base, out=np.zeros(np.broadcast(amount, base).shape), where=base > 0)


def lines(*sources: str) -> str:
    """Sources as one text, a line each and none twice."""
    return "\n".join(dict.fromkeys(line for source in sources for line in source.splitlines()))


def table_source(table: IOTable) -> str:
    return f"data: {table.source}, {table.year}"


def split(found: Calibrated) -> tuple[dict[str, Any], dict[str, str]]:
    """The values by symbol, and their sources."""
    return {s: value for s, (value, _) in found.items()}, {s: source for s, (_, source) in found.items()}


def calibrated_inputs(
    schema: Schema,
    sets: Mapping[str, Sequence[Label]],
    found: Calibrated,
    about: About,
    satellite: Satellite,
    notes: Iterable[Problem],
) -> Inputs:
    """Checked inputs that tell which defaults they rest on, and in `notes` what was moved in the table."""
    values, sources = split(found)
    inputs = Inputs.create(schema, sets, values, sources=sources, about=about)
    inputs.defaults = satellite.defaults()
    inputs.notes += notes
    return inputs


class Negatives:
    """The record of the negative amounts that were taken out of a table."""

    def __init__(self, place: str, unit: str) -> None:
        self._place, self._unit = place, unit
        self.notes: list[Problem] = []

    def positive(self, amounts: Any, what: str, fate: str) -> Any:
        """The amounts with 0 for those below it. A note gives their sum and their `fate`."""
        amounts = np.asarray(amounts)
        if (amounts < 0).any():
            total = f"{show(amounts[amounts < 0].sum())} {self._unit}"
            self.notes.append(Problem(self._place, f"its negative {what} come to {total}. {fate}"))
        return amounts.clip(min=0)


def table_problems(table: IOTable, sides: Iterable[str]) -> list[Problem]:
    """Why a table cannot be a base year. `sides` are the columns of `table.gaps()` that must be near 0."""
    output, gaps = table.output, table.gaps().abs()
    rounding = ROUNDING * output.abs().sum()
    inputs = table.flows.sum() + table.imported_inputs
    faults = [
        (output < 0, "output is negative", "Correct it."),
        *((gaps[s] > rounding, f"{s} do not add up to output", "Balance the table first.") for s in sides),
        ((output == 0) & (inputs.abs() > rounding), "there are inputs but no output", "Correct it."),
    ]
    return [
        Problem("the table", f"{fault} in {listing(output.index[where])}. {remedy}")
        for where, fault, remedy in faults
        if where.any()
    ]


@dataclass(frozen=True)
class Satellite:
    """What a table does not hold: by column, an array in the order of the sectors, with its source."""

    sectors: Sequence[str]
    given: pd.DataFrame
    columns: Calibrated

    @classmethod
    def of(
        cls,
        sectors: Sequence[str],
        given: pd.DataFrame,
        sources: Mapping[str, str],
        allowed: Mapping[str, Allowed],
        *,
        assumed: Collection[str] = (),
    ) -> Satellite:
        """The user's checked columns. Without a source they count as data, bar words and `assumed`."""
        columns: Calibrated = {}
        for name in given:
            numbers = isinstance(allowed[name], Range)
            values = given.loc[list(sectors), name].to_numpy(dtype=float if numbers else object)
            kind = "data" if numbers and name not in assumed else "assumption"
            columns[name] = values, sources.get(name, f"{kind}: {name} from the satellite")
        return cls(sectors, given, columns)

    def default(self, name: str, value: Any, rule: str, kind: str = "assumption") -> Any:
        """Supply a column unless the user gave it, and return whichever holds."""
        filled = np.broadcast_to(value, len(self.sectors))
        return self.columns.setdefault(name, (filled, f"{kind}: {rule}"))[0]

    def defaults(self) -> dict[str, str]:
        """By column that the user did not give, the assumption that stands in for it."""
        rules = {name: source for name, (_, source) in self.columns.items() if name not in self.given}
        mark = "assumption: "
        return {name: rule.removeprefix(mark) for name, rule in rules.items() if rule.startswith(mark)}

    def __getitem__(self, column: str) -> Any:
        return self.columns[column][0]

    def source(self, *columns: str) -> str:
        return lines(*(self.columns[column][1] for column in columns))

    def outside(self, row: str, column: str) -> float:
        """The figure in a row that is no sector; 0 where the satellite has none."""
        return float(self.given[column].get(row, 0)) if column in self.given else 0.0


def label_problems(
    given: pd.DataFrame,
    sources: Mapping[str, str],
    sectors: Sequence[str],
    columns: Collection[str],
    other_rows: Sequence[str] = (),
) -> list[Problem]:
    """Rows, columns and sources of a satellite that are unknown, missing or there twice."""
    rows = [*sectors, *other_rows]
    texts = [unknown("column", name, columns) for name in given if name not in columns]
    texts += [unknown("sector", row, rows) for row in given.index if row not in rows]
    for labels in (given.index, given.columns):
        texts += [f'"{label}" appears more than once. Keep one.' for label in labels[labels.duplicated()]]
    if missing := [sector for sector in sectors if sector not in given.index]:
        texts.append(f"it lacks {listing(missing)}. Give every sector a row.")
    for name, source in sources.items():
        if name not in given or not source.startswith(SOURCE_KINDS):
            texts.append(f"the source of {name} needs its column, and must begin with data: or assumption:.")
    return [Problem("satellite", text) for text in texts]


def value_problems(
    cells: pd.Series, allowed: Allowed, further: Mapping[str, pd.Series] | None = None
) -> Iterator[Problem]:
    """Cells of a satellite's column that are not allowed, or that have one of the `further` faults."""
    if isinstance(allowed, Range):
        numbers = pd.to_numeric(cells, errors="coerce").astype(float)
        faults = {f"must be a number, {allowed}": ~np.isfinite(numbers) | allowed.excludes(numbers)}
    else:
        faults = {f"is not one of {listing(allowed)}": ~cells.isin(allowed)}
    for fault, where in {**faults, **(further or {})}.items():
        if where.any():
            text = f"{cells.name} for {listing(where.index[where])} {fault}. Correct it, or drop the column."
            yield Problem("satellite", text)
