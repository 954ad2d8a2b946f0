"""What the shared commands do."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from multisector.cli.main import say
from multisector.cli.parser import results_suffix
from multisector.cli.program import Command, Program
from multisector.errors import InputError, Problem, SolveError
from multisector.files import check_output, write_file

if TYPE_CHECKING:
    from multisector.changes import Change
    from multisector.inputs import Inputs
    from multisector.results import Results


def example(program: Program, arguments: Namespace) -> None:
    if arguments.list:
        width = max(map(len, program.examples))
        print("\n".join(f"{name:<{width}}  {text}" for name, text in program.examples.items()))
        return
    source = program.package.example(arguments.name)
    target = arguments.output or Path(source.name)
    target = target / source.name if target.is_dir() else target
    if target.exists() and not arguments.overwrite:
        raise InputError(Problem(str(target), "this file exists. Name another with -o, or add --overwrite."))
    write_file(target, source.read_bytes(), ".xlsx", [source])
    print(f"Wrote {target}. Edit it in Excel, or go on with: python -m {program.model} run {quoted(target)}")


def check(program: Program, arguments: Namespace) -> None:
    inputs = _load(program, arguments)
    problems = []
    for name in inputs.scenarios:
        try:
            (inputs.unchanged or inputs).scenario(name)
        except InputError as error:
            problems += [Problem(p.place, f'in scenario "{name}", {p.text}') for p in error.problems]
    if problems:
        raise InputError(problems)
    print(f"{arguments.book} has no faults{', but see the warnings' if inputs.notes else ''}.")
    print(inputs.overview())


def compute(program: Program, command: Command, arguments: Namespace) -> None:
    inputs = _load(program, arguments, command.changes(arguments) if command.changes else ())
    output = arguments.output or arguments.book.with_name(f"{arguments.book.stem}.{results_suffix(command)}")
    check_output(output, ".xlsx", [inputs.path])
    _spare_inputs(output)
    if arguments.report:
        check_output(arguments.report, ".html", [inputs.path])
    try:
        results = command.compute(inputs, arguments)
    except SolveError as error:
        if output.exists():
            error.add_note(f"Nothing was written: {output} is from an earlier run.")
        raise
    deliver(results, output, arguments)


def deliver(results: Results, output: Path, arguments: Namespace) -> None:
    """Write the files that were asked for, then print the results."""
    written = [results.to_excel(output)]
    if arguments.report:
        written.append(results.to_html(arguments.report))
    print(json.dumps(results.to_dict()) if arguments.json else repr(results), flush=True)
    say(f"Wrote {' and '.join(map(str, written))}.")


def _spare_inputs(output: Path) -> None:
    """Results replace earlier results, but never a workbook of any other kind."""
    from multisector.workbook.cells import holds_results

    if output.exists() and output.stat().st_size and not holds_results(output):
        text = "this file exists and does not hold results, so it is not written over. Choose another name."
        raise InputError(Problem(str(output), text))


def _load(program: Program, arguments: Namespace, changes: Sequence[Change] = ()) -> Inputs:
    if len(arguments.scenario) > 1:
        raise InputError("this command takes one --scenario. Run it once for each.")
    return program.package.load(arguments.book, *arguments.scenario, changes=[*arguments.set, *changes])


def quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
