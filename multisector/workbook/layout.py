"""The words by which the writer marks, and the reader finds, the parts of a workbook."""

from __future__ import annotations

import re

from multisector.inputs.changes import SCENARIOS
from multisector.inputs.schema import YEARS, Column, RecordTable, Schema, Table
from multisector.workbook.sweep_table import SWEEP

FORMAT_VERSION = 1

ABOUT = "About"
SYMBOLS = "Symbols"
ALL_YEARS = "all"
SETTINGS_HEADINGS = ("symbol", "value", "unit", "meaning", "source")
UNIT_LINE = "Unit: "
TITLE = re.compile(r"(\w+) (\w+) ?(?::.*)?", re.DOTALL)
"""`Table demand: Limits on ...`. The first word is checked apart, so that a slip in it is noticed."""
NEAR_TITLE = re.compile(r"(\w+)\W+(\w+)(?:\W+(.*))?", re.DOTALL)
"""What may have been meant as a title: `Tbale demand - Limits on ...`."""


def title(table: Table | RecordTable) -> str:
    return f"Table {table.name}: {table.title}"


def tables(schema: Schema) -> tuple[Table | RecordTable, ...]:
    """Every table of a model's workbook."""
    return (*schema.tables, SCENARIOS, SWEEP)


def label_headings(schema: Schema, table: Table) -> list[str]:
    """The headings of the columns that label the rows."""
    return list(table.headings or (schema.index_sets[table.index[n]].noun for n in table.down))


def columns_of(table: RecordTable, schema: Schema) -> tuple[Column, ...]:
    """The scenarios and the sweep of a model with no years need no column for them."""
    timeless = table in (SCENARIOS, SWEEP) and not schema.has_years
    return tuple(column for column in table.columns if not (timeless and column.name == YEARS))


def years_across(table: Table) -> bool:
    return table.across is not None and table.index[table.across] == YEARS
