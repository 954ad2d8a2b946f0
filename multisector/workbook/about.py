"""The sheet About, which says whose workbook this is, in what format and in which units."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from multisector.errors import InputError, Problem
from multisector.inputs import About, Inputs
from multisector.labels import key, tidy
from multisector.schema import RecordTable, Schema, Table
from multisector.workbook.cells import Sheet, is_summary
from multisector.workbook.layout import ABOUT, FORMAT_VERSION, SYMBOLS

if TYPE_CHECKING:
    from multisector.workbook.styles import Book

MODEL, VERSION = "Model", "Format version"
_WIDTH = 110

_GUIDE = {
    "To run": "Save, then type: python -m {model} run THIS_FILE.xlsx",
    "To edit": "Tables are found by their titles and joined by their labels, so keep those. You may move and "
    "sort tables, use formulas, and add notes and sheets of your own.",
    "Years": 'A row whose year is "all" holds in every year. For a year that differs, add a row with the '
    "same labels and that year (2015, or 2015:2020), and fill in only the cells that differ.",
    "Sources": "Above its figures, each table says whether they are data (and whose), from the paper, or an "
    "assumption. If you replace figures, say so there.",
}


def write_about(
    book: Book, inputs: Inputs, sheets: Mapping[str, Sequence[Table | RecordTable]], hidden: Sequence[str]
) -> None:
    schema, about = inputs.schema, inputs.about
    sheet = book.sheet(ABOUT)
    sheet.set_column(0, 0, 20)
    sheet.set_column(1, 1, _WIDTH)
    sheet.write_string(0, 0, f"{schema.title} workbook", book.style("heading"))
    facts = {
        "Title": about.title,
        "Description": about.description,
        MODEL: schema.model,
        VERSION: str(FORMAT_VERSION),
        **{_unit_label(name): inputs.unit(f"{{{name}}}") for name in schema.units},
        "Paper": schema.paper,
        "Credits": about.credits,
    }
    guide = {label: text.format(model=schema.model) for label, text in _GUIDE.items()}
    if not schema.has_years:
        del guide["Years"]
    if hidden:
        guide["Hidden sheets"] = f"{', '.join(hidden)}: empty. To use them, right-click a tab and Unhide."
    contents = {f"Sheet {name}": "; ".join(t.title for t in tables) for name, tables in sheets.items()}
    contents[f"Sheet {SYMBOLS}"] = "Every parameter, with its meaning and where to find it"
    row = 2
    for section in (facts, guide, contents):
        for label, text in section.items():
            if section is contents:
                name = label.removeprefix("Sheet ")
                sheet.write_url(row, 0, f"internal:'{name}'!A1", book.style("label", underline=1), label)
            else:
                sheet.write_string(row, 0, label, book.style("label", bold=True))
            sheet.write_string(row, 1, text, book.style(text_wrap=True))
            lines = sum(len(textwrap.wrap(line, _WIDTH)) or 1 for line in text.split("\n"))
            sheet.set_row(row, min(15 * lines + 1, 400))
            row += 1
        row += 1


def read_about(sheets: Sequence[Sheet], schema: Schema, file: str) -> About:
    """What the sheet says. Raises InputError unless the workbook is one that this model can read."""
    start = f"Start from an example: python -m {schema.model} example"
    if any(is_summary(sheet.name, sheet.rows) for sheet in sheets[:1]):
        raise InputError(Problem(file, "this workbook holds results. Name the workbook with the inputs."))
    for sheet in sorted(sheets, key=lambda sheet: key(sheet.name) != key(ABOUT)):
        facts = _facts(sheet)
        if key(VERSION) in facts or key(sheet.name) == key(ABOUT):
            break
    else:
        text = f"this is not a {schema.title} workbook: it has no sheet {ABOUT}. {start}"
        raise InputError(Problem(file, text))

    def fact(label: str, expected: str = "") -> tuple[str, str]:
        value, place = facts.get(key(label), ("", sheet.place(0, 0)))
        if expected and not value:
            text = f'"{label}" is not stated. Put it in a cell, with {expected} beside it.'
            raise InputError(Problem(place, text))
        return value, place

    model, place = fact(MODEL, schema.model)
    if key(model) not in (schema.model, key(schema.title)):
        remedy = f"Run it with python -m {key(model)} run, or correct this cell."
        raise InputError(Problem(place, f"this is a workbook for {model}, not for {schema.model}. {remedy}"))
    version, place = fact(VERSION, str(FORMAT_VERSION))
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        text = f"format version {version} is newer than this program reads ({FORMAT_VERSION})."
        raise InputError(Problem(place, f"{text} Install the newest multisector."))
    if version not in (str(FORMAT_VERSION), f"{FORMAT_VERSION}.0", f"{FORMAT_VERSION},0"):
        raise InputError(Problem(place, f'"{version}" is not a format version. Type {FORMAT_VERSION}.'))
    units = {n: tidy(fact(_unit_label(n), f'a unit such as "{u}"')[0]) for n, u in schema.units.items()}
    return About(fact("Title")[0], fact("Description")[0], units, fact("Credits")[0])


def _unit_label(name: str) -> str:
    return f"Unit of {name}"


def _facts(sheet: Sheet) -> dict[str, tuple[str, str]]:
    """For each text on the sheet, the cell next to it and that cell's place."""
    facts: dict[str, tuple[str, str]] = {}
    for row, cells in enumerate(sheet.rows[:200]):
        filled = [(n, cell) for n, cell in enumerate(cells) if isinstance(cell, str | float)]
        for k, (column, label) in enumerate(filled[:2]):
            column, value = filled[1 - k] if len(filled) > 1 else (column + 1, "")
            text = value.strip() if isinstance(value, str) else tidy(value)
            facts.setdefault(key(label).rstrip(":"), (text, sheet.place(row, column)))
    return facts
