"""The command equations."""

from __future__ import annotations

import io
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from multisector.cli.program import Program
from multisector.support.errors import InputError


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--latex", action="store_true", help="print a complete LaTeX document")


def carry_out(program: Program, arguments: Namespace) -> None:
    from multisector.cli.actions import load_inputs, model_options
    from multisector.inspection.listing import equations

    options = model_options(program, arguments)
    if arguments.book:
        model = program.model.build(load_inputs(program, arguments), **options)
    else:
        model = _fullest_example(program, arguments, options)
    listing = equations(model)
    if arguments.latex and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # what LaTeX reads, whatever the console's code page
    print(listing.latex() if arguments.latex else listing)


def _fullest_example(program: Program, arguments: Namespace, options: dict[str, Any]) -> Any:
    """The model of the example with the most equations, among those that take these options."""
    import pyomo.core as pyo

    from multisector.cli.actions import load_inputs
    from multisector.cli.main import say

    models, errors = {}, []
    for name in program.model.examples:
        chosen = Namespace(**{**vars(arguments), "book": program.model.example(name)})
        try:
            models[name] = program.model.build(load_inputs(program, chosen), **options)
        except InputError as error:
            errors.append(error)
    if not models:
        raise errors[0]
    counts = {
        name: sum(map(bool, map(len, m.component_objects(pyo.Constraint)))) for name, m in models.items()
    }
    name = max(counts, key=counts.__getitem__)
    say(f"These are the equations of the example {name}. Name a workbook to see those of your own.")
    return models[name]
