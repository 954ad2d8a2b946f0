"""The options that `table` and `new` share: which table to read, and what to do to it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from multisector.support.errors import InputError, Problem
from multisector.support.numbers import parse_number

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable
    from multisector.importer.prepared import Prepared
    from multisector.importer.reading import Reading


def add_table_options(parser: ArgumentParser, *, optional: bool = False) -> None:
    """Add TABLE and its options."""
    text = "an .xlsx, .xls, .ods, .csv, .json or .zip file; supply and use tables may come in several"
    parser.add_argument("table", metavar="TABLE", type=Path, nargs="*" if optional else "+", help=text)
    add = parser.add_argument_group("finding the table").add_argument
    add("--sheet", metavar="S", help="the sheet that holds the table")
    add("--year", metavar="Y", type=int, help="the year, if the file holds several or names none")
    add(
        "--map",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help='what the labels do not tell: "flows=C7:DC111", "households=DG", "output=120"; repeatable',
    )
    add(
        "--derive",
        metavar="KIND",
        choices=("industry-by-industry", "product-by-product"),
        help="from supply and use tables: industry-by-industry (the default) or product-by-product",
    )
    add = parser.add_argument_group("changing it, in this order").add_argument
    add("--split-imports", action="store_true", help="take imports out of total flows, in proportion")
    add(
        "--balance", action="store_true", help="scale sales and costs to output by GRAS, and report the moves"
    )
    add(
        "--deflate",
        metavar="PRICES",
        type=_prices,
        help="divide by a price index (1 in the base year): a number, or a file with one for each sector",
    )
    text = "add sectors up by a concordance (.xlsx or .csv), or by a shipped grouping: standard or coarse"
    add("--groups", metavar="FILE", type=Path, help=text)
    add(
        "--convert",
        metavar=("RATE", "UNIT"),
        nargs=2,
        help='multiply by RATE to get another currency or unit: 0.001 "billion EUR"',
    )


def add_satellite_options(parser: ArgumentParser, written: str, *, required: bool) -> None:
    """Add what `new` and `economy` share besides: the satellites, and the workbook that is `written`."""
    text = "your own figures by sector: our sheet, or a file from Eurostat or the OECD; repeatable"
    parser.add_argument("--satellite", metavar="FILE", type=Path, action="append", default=[], help=text)
    text = "choose within such a file, if it holds several series: NL, GHG or 2021; repeatable"
    parser.add_argument("--pick", metavar="CODE", action="append", default=[], help=text)
    files = parser.add_mutually_exclusive_group(required=required)
    files.add_argument("-o", "--output", metavar=written, type=Path, help="the workbook to write")
    text = "write a satellite sheet to fill in, in place of the workbook"
    files.add_argument("--write-satellite", metavar="FILE.xlsx", type=Path, help=text)
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")


def table_from(arguments: Namespace, alike: Iterable[Collection[str]] = ()) -> Prepared:
    """The table for a model: of domestic flows, productive, and with its rounding settled.

    A line's role may be a guess only among roles that the model treats `alike`.
    """
    from multisector.importer.closing.ledger import refuse_guesses

    reading = reading_from(arguments)
    refuse_guesses(reading.lines, alike, reading.figures.source)
    prepared = changed(reading.table, arguments, settle=True)
    return replace(prepared, notes=(*reading.notes, *prepared.notes))


def reading_from(arguments: Namespace) -> Reading:
    from multisector.importer.reading import read

    return read(arguments.table, balance=arguments.balance, **reading_options(arguments))


def reading_options(arguments: Namespace) -> dict[str, Any]:
    names = ("sheet", "year", "split_imports", "derive")
    return {name: getattr(arguments, name) for name in names} | {"mapping": arguments.map}


def changed(table: IOTable, arguments: Namespace, *, settle: bool = False) -> Prepared:
    """The table, checked, after the operations that the options ask for."""
    from multisector.economies.changing import members
    from multisector.importer.prepared import prepare

    return prepare(
        table,
        balance=arguments.balance,
        settle=settle,
        prices=arguments.deflate,
        groups=arguments.groups,
        members=members,
        conversion=conversion(arguments),
    )


def _prices(text: str) -> float | Path:
    try:
        return parse_number(text, point_is_decimal=True)
    except ValueError:
        return Path(text)


def conversion(arguments: Namespace) -> tuple[float, str] | None:
    if not arguments.convert:
        return None
    rate, unit = arguments.convert
    try:
        if not unit.strip():
            raise ValueError("the unit is blank.")
        return parse_number(rate, point_is_decimal=True), unit.strip()
    except ValueError as error:
        raise InputError(
            Problem("--convert", f'{error} For example: --convert 0.001 "billion EUR"')
        ) from None
