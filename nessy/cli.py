"""The commands of `python -m nessy`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

import nessy
from multisector.cli.main import run_program
from multisector.cli.parser import add_solver_option
from multisector.cli.program import Command, Program
from nessy.api import EXAMPLES

if TYPE_CHECKING:
    from multisector import Inputs, Results
    from multisector.changes import Change


def _mode_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--mode",
        choices=("supply", "demand"),
        help="supply finds output from capital and labour, and consumption as the rest; demand finds "
        "output from given consumption (default: as on sheet Settings)",
    )


def _mode_change(arguments: Namespace) -> list[Change]:
    from multisector.changes import Change

    return [Change.parse(f"mode={arguments.mode}")] if arguments.mode else []


def _run(inputs: Inputs, arguments: Namespace) -> Results:
    return nessy.solve(nessy.build(inputs))


def _optimise(inputs: Inputs, arguments: Namespace) -> Results:
    return nessy.optimise(nessy.build(inputs), solver=arguments.solver)


def _fit(inputs: Inputs, arguments: Namespace) -> Results:
    return nessy.fit(inputs)


PROGRAM = Program(
    "nessy",
    "NESSY: simulate an economy and its natural environment, find the best programme, or estimate it.",
    EXAMPLES,
    [
        Command("run", "simulate economy and nature year by year", _run, _mode_option, _mode_change),
        Command("optimise", "find the best programme that meets the limits", _optimise, add_solver_option),
        Command("fit", "estimate parameters from the workbook's time series", _fit),
    ],
)


def main(argv: Sequence[str] | None = None) -> int:
    return run_program(PROGRAM, argv)
