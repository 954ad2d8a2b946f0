"""The command equations."""

from __future__ import annotations

import io
import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from multisector.cli.program import Program
from multisector.errors import InputError

if TYPE_CHECKING:
    from multisector.inputs import Inputs


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--latex", action="store_true", help="print a complete LaTeX document")


def carry_out(program: Program, arguments: Namespace) -> None:
    from multisector.cli.actions import load_inputs, model_options
    from multisector.inspection.listing import equations

    options = {name: value for name, value in model_options(program, arguments).items() if name != "solver"}
    if arguments.book:
        model = program.package.build(load_inputs(program, arguments), **options)
    else:
        model = _fullest_example(program, arguments, options)
    listing = equations(model)
    if arguments.latex and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # what LaTeX reads, whatever the console's code page
    print(listing.latex() if arguments.latex else listing)


def _fullest_example(program: Program, arguments: Namespace, options: dict[str, Any]) -> Any:
    """The model of the example that uses the most parameters, among those that take these options."""
    from multisector.cli.actions import load_inputs
    from multisector.cli.main import say

    package, errors = program.package, []
    for name in sorted(program.examples, key=lambda name: -_in_use(package.load(package.example(name)))):
        try:
            inputs = load_inputs(program, Namespace(**{**vars(arguments), "book": package.example(name)}))
            model = package.build(inputs, **options)
        except InputError as error:
            errors.append(error)
        else:
            say(f"These are the equations of the example {name}. Name a workbook to see those of your own.")
            return model
    raise errors[0]


def _in_use(inputs: Inputs) -> int:
    parameters = inputs.schema.parameters
    return sum(bool(((a != parameters[s].absent) & (a == a)).any()) for s, a in inputs.values.items())
