"""The sheet Symbols: an index of the parameters, for whoever writes a scenario. It is never read back."""

from __future__ import annotations

from typing import Any

from multisector.inputs.schema import Parameter, Schema
from multisector.workbook.layout import SYMBOLS
from multisector.workbook.styles import RULED, Book

_HEADINGS = ("symbol", "by", "meaning", "may be", "on sheet")
_TOP = 3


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
