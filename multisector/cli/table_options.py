"""The options that `table` and `new` share: which table to read, and what to do to it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from multisector.importer.prepared import Prepared


def add_table_options(parser: ArgumentParser) -> None:
    """Add TABLE and its options."""
    parser.add_argument("table", metavar="TABLE", type=Path, help="an .xlsx, .xls, .ods or .csv file")
    parser.add_argument("--sheet", metavar="S", help="the sheet that holds the table")
    parser.add_argument("--year", metavar="Y", type=int, help="the year, if the file holds several")
    parser.add_argument("--split-imports", action="store_true")


def table_from(arguments: Namespace) -> Prepared:
    """The table for a model: `.table` (balanced), `.codes` by sector, and `.notes` to show and record."""
    from multisector.importer.prepared import Prepared
    from multisector.importer.reading import read

    a = arguments
    reading = read(a.table, sheet=a.sheet, year=a.year, split_imports=a.split_imports)
    return Prepared(reading.table, dict(reading.codes), tuple(reading.notes))
