"""`python -m multisector table`: look at an input-output table before a model is built on it."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from multisector.cli.main import run_parser
from multisector.cli.parser import add_command, start_parser
from multisector.cli.table_options import add_table_options


def make_parser() -> ArgumentParser:
    parser, commands = start_parser(
        "multisector",
        "Tools that the five models share. Each model has its own command: python -m teb4, "
        "dimitri, bergman_por, keller or nessy.",
        "Exit status: 0 done, 2 bad input, 3 out of memory or an unforeseen fault.",
    )
    table = add_command(
        commands, "table", "read an input-output table, say what it holds and how it balances"
    )
    add_table_options(table)
    table.add_argument(
        "--write-groups", metavar="FILE", type=Path, help="write a concordance to edit (.xlsx or .csv)"
    )
    table.add_argument("--json", action="store_true", help="print the findings as one JSON object")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    return run_parser("multisector", make_parser(), _table, argv)


def _table(arguments: Namespace) -> None:
    from multisector.cli.table import describe

    describe(arguments)


if __name__ == "__main__":
    sys.exit(main())
