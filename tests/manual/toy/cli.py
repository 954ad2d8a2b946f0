"""The commands of `python -m toy`."""

import toy
from toy.api import MODEL

from multisector.cli.main import run_program
from multisector.cli.program import Command, Program

PROGRAM = Program(
    MODEL,
    "Toy: the output that final demand calls for.",
    [Command("run", "find output", lambda inputs, arguments: toy.solve(toy.build(inputs)))],
)


def main(argv=None):
    return run_program(PROGRAM, argv)
