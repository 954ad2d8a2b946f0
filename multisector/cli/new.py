"""The command `new`: from an input-output table to a workbook that solves."""

from __future__ import annotations

import textwrap
from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from multisector.accounts.classification import Activities, classify
from multisector.accounts.economy import Economy, is_economy
from multisector.accounts.satellite import Form, read_satellite, template
from multisector.cli.actions import quoted
from multisector.cli.program import Program
from multisector.cli.table_options import table_from
from multisector.support.errors import InputError, Problem
from multisector.support.files import check_output, write_file
from multisector.support.labels import listing
from multisector.support.progress import say, stage

if TYPE_CHECKING:
    from multisector.accounts.iotable import IOTable
    from multisector.inputs import Inputs

WIDTH = 100


def new(program: Program, arguments: Namespace) -> None:
    target, read = _files(arguments)
    form = program.model.satellite()
    if is_economy(arguments.table[0]):
        return _from_economy(program, arguments, target)
    prepared = table_from(arguments, form.alike)
    table = prepared.table
    codes = {sector: prepared.codes.get(sector) or "" for sector in table.sectors}
    activities = classify(codes, table.output)
    roles = dict(form.propose(activities)) if form.propose and activities else {}
    if arguments.write_satellite:
        write_file(target, template(form, codes, roles, table.unit), ".xlsx", read)
        print(f"Wrote {target}. Fill in what you know, then give it with --satellite {quoted(target)}")
        return

    given, sources = pd.DataFrame(index=table.sectors), dict[str, str]()
    if arguments.satellite:
        given, sources = read_satellite(arguments.satellite, form, codes)
    roles = {name: values for name, values in roles.items() if name not in given}
    if activities:
        sources |= dict.fromkeys(roles, f"assumption: roles follow the sectors' codes ({activities.scheme})")
    with stage("Calibrating"):
        inputs = program.model.calibrate(table, given.assign(**roles), sources=sources)
        inputs = form.finish(inputs) if form.finish else inputs
    # The workbook outlives the screen, so it too says what was done to the table.
    notes = [*prepared.notes, *_cautions(table, form)]
    done = " ".join(notes)
    inputs.about = replace(inputs.about, description=f"{inputs.about.description} {done}".strip())
    inputs.to_excel(target)

    for note in (*notes, *inputs.notes):
        say(f"Note: {note}")
    lines = [f"Read {len(codes)} sectors for {table.year}, in {table.unit}."]
    if arguments.satellite:
        lines.append(f"From the satellite: {listing(given, 20) or 'nothing, as no column is filled in'}.")
    if set(form.choices) - set(given):
        lines += _roles(roles, activities, codes, grouped=bool(arguments.groups))
    lines += _assumed(inputs, form, given)
    print(*(_wrapped(line) for line in lines), sep="\n")
    print(f"Wrote {target}. Go on with: python -m {program.model.name} run {quoted(target)}")


def _from_economy(program: Program, arguments: Namespace, target: Path) -> None:
    economy = Economy.load(arguments.table[0])
    table = economy.table
    own, sources = None, None
    if arguments.satellite:
        codes = {sector: table.codes.get(sector, "") for sector in table.sectors}
        own, sources = read_satellite(arguments.satellite, program.model.satellite(), codes)
    with stage("Calibrating"):
        inputs = program.model.calibrate(economy, own, sources=sources)
    inputs.to_excel(target)
    for note in inputs.notes:
        say(f"Note: {note}")
    lines = [f"Read {economy.inputs.about.title}: {len(table.sectors)} sectors, in {table.unit}."]
    if inputs.defaults:
        lines.append("Assumed, since the economy does not hold it:")
        lines += [f"  {name}: {rule.removeprefix(f'{name}: ')}" for name, rule in inputs.defaults.items()]
    if inputs.left_out:
        lines.append(f"Not taken from the economy: {'; '.join(inputs.left_out)}.")
    print(*(_wrapped(line) for line in lines), sep="\n")
    print(f"Wrote {target}. Go on with: python -m {program.model.name} run {quoted(target)}")


def _files(arguments: Namespace) -> tuple[Path, list[Path | None]]:
    """The file to write, once it is known to be free, and the files that are read."""
    if arguments.write_satellite and arguments.satellite:
        raise InputError("--write-satellite writes a sheet to fill in, and --satellite reads it. Give one.")
    target = arguments.output or arguments.write_satellite
    named = (path for name, path in vars(arguments).items() if name not in ("output", "write_satellite"))
    read: list[Path | None] = [*arguments.table, *(path for path in named if isinstance(path, Path))]
    check_output(target, ".xlsx", read)
    if target.exists() and not arguments.overwrite:
        raise InputError(Problem(str(target), "this file exists. Name another, or add --overwrite."))
    return target, read


def _cautions(table: IOTable, form: Form) -> Iterator[str]:
    if form.without_imports and table.imported_inputs.any() and not table.imported_flows.any(axis=None):
        yield f"The table does not give sectors' imports by product, so {form.without_imports}"


def _roles(
    roles: Mapping[str, pd.Series], found: Activities | None, codes: Mapping[str, str], *, grouped: bool
) -> Iterator[str]:
    if found is None:
        yield "No roles are proposed: the codes and names do not clearly follow NACE, ISIC or CPA."
        return
    yield f"Roles proposed from the codes, read as {found.scheme}:"
    for name, values in roles.items():
        *special, usual = values.value_counts().index[::-1]
        for word in special:
            sectors = [
                s if grouped or "+" in codes[s] else codes[s] or s for s in values.index[values == word]
            ]
            yield f"  {name} = {word} ({len(sectors)}): {listing(sectors, 16)}"
        yield f"  {name} = {usual} ({(values == usual).sum()}): {'the rest' if special else 'all'}"
    if any("+" in code for code in codes.values()):
        yield "  A group has the role of most of its members, whatever their size. Check the mixed ones."
    if found.unread:
        yield f"  The codes of {listing(found.unread)} were not understood. Check their roles."


def _assumed(inputs: Inputs, form: Form, given: pd.DataFrame) -> Iterator[str]:
    if inputs.defaults:
        yield "Assumed, since the table does not hold it:"
        yield from (f"  {name}: {rule.removeprefix(f'{name}: ')}" for name, rule in inputs.defaults.items())
    if absent := [name for name in form.emissions if name not in given and name not in inputs.defaults]:
        yield f"Left out, for want of figures: {listing(absent)}."
    yield (
        "The workbook marks these and the model's other assumptions above each table. "
        "For your own figures and roles, fill in the sheet from --write-satellite FILE.xlsx."
    )


def _wrapped(line: str) -> str:
    indent = "    " if line.startswith(" ") else ""
    return textwrap.fill(line, WIDTH, subsequent_indent=indent, break_on_hyphens=False)
