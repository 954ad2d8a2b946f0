"""The sheets that guide the user: About, and Symbols with the drop-down lists that it holds."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from multisector.inputs import Inputs
from multisector.inputs.schema import Parameter, RecordTable, Schema, Table
from multisector.workbook.layout import ABOUT, FORMAT_VERSION, MODEL, SYMBOLS, VERSION, unit_label
from multisector.workbook.writing.styles import RULED, Book

_WIDTH = 110

_GUIDE = {
    "To run": "Save, then type: python -m {model} {command} THIS_FILE.xlsx",
    "To edit": "Tables are found by their titles and joined by their labels, so keep those. You may move and "
    "sort tables, use formulas, and add notes and sheets of your own.",
    "Years": 'A row whose year is "all" holds in every year. For a year that differs, add a row with the '
    "same labels and that year (2015, or 2015:2020), and fill in only the cells that differ.",
    "Sources": "Above its figures, each table says whether they are data (and whose), an estimate (and by "
    "what rule), from the paper, or an assumption. If you replace figures, say so there.",
}

_HEADINGS = ("symbol", "by", "meaning", "may be", "on sheet")
_TOP = 3

LONGEST_INLINE = 255
"""Excel holds a list in the rule itself as one text of at most this length, with commas between."""
_PLAIN = re.compile(r"[^\W\d_][\w ()./-]*")
"""A word that Excel takes from such a text as it stands, and not as a number, a formula or two words."""
_FIRST_COLUMN = 10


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
        **{unit_label(name): inputs.unit(f"{{{name}}}") for name in schema.units},
        "Paper": schema.paper,
        "Credits": about.credits,
    }
    command = schema.first_command(inputs)
    guide = {label: text.format(model=schema.model, command=command) for label, text in _GUIDE.items()}
    if not schema.is_model:
        del facts["Paper"]
        guide["To run"] = (
            "Save, then make a model's workbook: python -m keller new THIS_FILE.xlsx -o BOOK.xlsx"
        )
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


def symbol_cells(schema: Schema) -> str:
    """The cells that list the symbols, as the source of a drop-down."""
    return f"={SYMBOLS}!$A${_TOP + 1}:$A${_TOP + len(schema.parameters)}"


def write_symbols(book: Book, schema: Schema) -> Any:
    """Add the sheet, and return it."""
    sheet = book.sheet(SYMBOLS)
    sheet.write_string(0, 0, "The model's parameters", book.style("title"))
    sheet.write_string(1, 0, "For look-up only: the program does not read this sheet.", book.style("remark"))
    sheet.write_row(_TOP - 1, 0, _HEADINGS, book.style("header", **RULED))
    rows = [_row(schema, parameter) for parameter in schema.parameters.values()]
    for row, (*texts, home) in enumerate(rows, _TOP):
        for column, text in enumerate(texts):
            sheet.write_string(row, column, text, book.style("plain" if column else "label", **RULED))
        sheet.write_url(row, len(texts), f"internal:'{home}'!A1", book.style(underline=1, **RULED), home)
    for column, cells in enumerate(zip(_HEADINGS, *rows, strict=True)):
        sheet.set_column(column, column, max(map(len, cells)) + 2)
    sheet.freeze_panes(_TOP, 1)
    return sheet


def _row(schema: Schema, parameter: Parameter) -> list[str]:
    if parameter.member_of:
        allowed = f"any {schema.index_sets[parameter.member_of].noun}"
    elif parameter.is_text:
        allowed = ", ".join(parameter.choices) or "any text"
    else:
        allowed = f"{parameter.range}{', whole' if parameter.kind == 'integer' else ''}"
    by = ", ".join(schema.index_sets[name].noun for name in parameter.index)
    return [parameter.symbol, by, parameter.meaning, allowed, schema.table_of[parameter.symbol].sheet]


class DropDowns:
    """A list that a rule cannot hold stands in a hidden column of the sheet Symbols, which is never read."""

    def __init__(self) -> None:
        self._columns: dict[tuple[str, ...], int] = {}

    def add(
        self, sheet: Any, top: int, bottom: int, column: int, choices: Sequence[Any], strict: bool
    ) -> None:
        words = tuple(map(str, choices))
        if not words:
            return
        source: list[str] | str = list(words)
        if len(",".join(words)) > LONGEST_INLINE or not all(map(_PLAIN.fullmatch, words)):
            home = self._columns.setdefault(words, _FIRST_COLUMN + len(self._columns))
            source = f"={SYMBOLS}!{xl_range_abs(0, home, len(words) - 1, home)}"
        rule = {"validate": "list", "source": source, "show_error": strict}
        sheet.data_validation(top, column, bottom, column, rule)

    def write_lists(self, symbols: Any) -> None:
        for words, column in self._columns.items():
            symbols.write_column(0, column, words)
            symbols.set_column(column, column, options={"hidden": True})
