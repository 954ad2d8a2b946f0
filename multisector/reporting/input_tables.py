"""Inputs on show: in a notebook, each of the workbook's tables folded; in a report, their sources."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from multisector.inputs.checks import is_same_every_year
from multisector.inputs.schema import SOURCE_KINDS, YEARS, RecordTable, Table
from multisector.inspection.page import Cells, render
from multisector.support.labels import listing, year_runs
from multisector.support.numbers import show

if TYPE_CHECKING:
    from multisector.inputs import Array, Inputs

MOST_ROWS = 30
MOST_COLUMNS = 12


class Fold(NamedTuple):
    sheet: str
    title: str
    symbols: str
    legend: Cells
    figures: Cells | None
    remarks: list[str]


def inputs_html(inputs: Inputs) -> str:
    schema = inputs.schema
    facts = [("workbook", inputs.path.name)] if inputs.path else []
    facts += [("years", year_runs(inputs.years))] if YEARS in inputs.sets else []
    for name in (s.name for s in schema.sets if s.derive is None and inputs.sets[s.name]):
        facts.append((f"{name} ({len(inputs.sets[name])})", listing(inputs.sets[name], 8)))
    facts.append(("scenarios", listing(inputs.scenarios, 20) or "none"))
    facts += [("scenario applied", inputs.scenario_name)] if inputs.scenario_name else []
    facts += [("changes applied", listing(inputs.changes, 12))] if inputs.changes else []
    facts += [("warnings", listing(inputs.notes, 5))] if inputs.notes else []
    folds = [_table(inputs, t) if isinstance(t, Table) else _records(inputs, t) for t in schema.tables]
    sheets: dict[str, list[Fold]] = {}
    for fold in filter(None, folds):
        sheets.setdefault(fold.sheet, []).append(fold)
    return render("inputs", inputs=inputs, facts=facts, sheets=sheets)


def _table(inputs: Inputs, table: Table) -> Fold | None:
    symbols = [p.symbol for p in table.parameters]
    arrays = [inputs.filled(symbol) for symbol in symbols]
    if not arrays[0].size:
        return None
    legend = [[p.symbol, p.meaning, inputs.unit(p.unit), _source(inputs, p.symbol)] for p in table.parameters]
    head = ["symbol", "meaning", "unit", "source"]
    remarks = [
        f"A blank {p.symbol} means: {p.blank}."
        for p, a in zip(table.parameters, arrays, strict=True)
        if p.blank and any(show(x) == "" for x in a.ravel().tolist())
    ]
    if not table.index:
        rows = [[row[0], show(a.item()), *row[1:]] for row, a in zip(legend, arrays, strict=True)]
        settings = Cells([head[0], "value", *head[1:]], rows, [False, True, False, False, False])
        return Fold(table.sheet, table.title, listing(symbols, 8), settings, None, remarks)
    figures, more = _figures(inputs, table, arrays)
    meanings = Cells(head, legend, [False] * 4)
    return Fold(table.sheet, table.title, listing(symbols, 8), meanings, figures, more + remarks)


def _source(inputs: Inputs, symbol: str) -> str:
    changed = "changed since it was read" if any(c.parameter == symbol for c in inputs.changes) else ""
    return "\n".join(filter(None, (inputs.sources.get(symbol) or "not stated", changed)))


def _figures(inputs: Inputs, table: Table, arrays: list[Array]) -> tuple[Cells, list[str]]:
    """Laid out as in the workbook. Years in which nothing changes are shown once."""
    axes: list[Sequence[Any]] = [inputs.sets[s] for s in table.index]
    down, remarks = table.down, []
    steady = table.index[-1] == YEARS and len(axes[-1]) > 1 and all(map(is_same_every_year, arrays))
    if steady:
        axes[-1], arrays = [year_runs(inputs.years)], [a[..., :1] for a in arrays]
    if table.across is None:
        columns = [(p.symbol, a) for p, a in zip(table.parameters, arrays, strict=True)]
    else:
        columns = list(
            zip(map(str, axes[table.across]), np.moveaxis(arrays[0], table.across, 0), strict=True)
        )
    count, width = math.prod(len(axes[n]) for n in down), len(columns)
    columns = columns[:MOST_COLUMNS] if table.across is not None else columns
    rows = [
        [*(str(axes[n][k]) for n, k in zip(down, at, strict=True)), *(_cell(a, at) for _, a in columns)]
        for at in itertools.islice(np.ndindex(*(len(axes[n]) for n in down)), MOST_ROWS)
    ]
    sizes = {"rows": (len(rows), count), "columns": (len(columns), width)}
    if cuts := [f"{shown} of {total} {noun}" for noun, (shown, total) in sizes.items() if shown < total]:
        symbol = table.parameters[0].symbol
        remarks.append(f'The first {" and ".join(cuts)}. inputs["{symbol}"] gives a whole parameter.')
    nouns = [inputs.schema.index_sets[table.index[n]].noun for n in down]
    head = [*table.headings, *nouns[len(table.headings) :], *(name for name, _ in columns)]
    return Cells(head, rows, [False] * len(down) + [a.dtype != object for _, a in columns]), remarks


def _cell(values: Array, at: tuple[int, ...]) -> str:
    value = np.asarray(values)[at]
    return show(value.item() if isinstance(value, np.generic) else value)


def _records(inputs: Inputs, table: RecordTable) -> Fold | None:
    if not (records := inputs.records.get(table.name)):
        return None
    head = [column.name for column in table.columns]
    rows = [[show(record[name]) for name in head] for record in records[:MOST_ROWS]]
    cut = [f"The first {len(rows)} of {len(records)} rows."] * (len(rows) < len(records))
    legend = Cells(["column", "meaning"], [[c.name, c.meaning] for c in table.columns], [False, False])
    return Fold(table.sheet, table.title, "", legend, Cells(head, rows, [False] * len(head)), cut)


def source_table(inputs: Inputs) -> pd.DataFrame:
    """Whether each parameter is data, from the paper or an assumption, and what was changed in it."""
    rows = []
    for symbol, parameter in inputs.schema.parameters.items():
        lines = inputs.sources.get(symbol, "").splitlines() if all(inputs.shape(symbol)) else []
        lines += [f"changed: {change}" for change in inputs.changes if change.parameter == symbol]
        for line in filter(None, lines):
            kind, _, source = line.partition(":")
            known = kind.strip().lower() in (*SOURCE_KINDS, "changed")
            words = (kind.strip(), source.strip()) if known else ("", line)
            rows.append((symbol, inputs.schema.table_of[symbol].sheet, parameter.meaning, *words))
    table = pd.DataFrame(rows, columns=["parameter", "input sheet", "meaning", "kind", "source"])
    return table.set_index("parameter")
