"""The look that input and results workbooks share."""

from __future__ import annotations

import io
from datetime import datetime
from typing import Any

import xlsxwriter

from multisector.support.labels import printable

BLUE, PALE, GREY = "#1f3f66", "#dde6f1", "#595959"
RULED: dict[str, Any] = {"border": 1, "border_color": "#c8d0da"}
"""Shows where a table's cells are, also the empty ones."""

STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "heading": {"bold": True, "font_size": 15, "font_color": BLUE},
    "title": {"bold": True, "font_size": 12, "font_color": BLUE},
    "remark": {"italic": True, "font_color": GREY},
    "header": {"bold": True, "font_color": "white", "bg_color": BLUE},
    "label": {"bg_color": PALE},
}


class Book:
    """An XlsxWriter workbook in memory, in which text stays text. The same content gives the same bytes."""

    def __init__(self, title: str) -> None:
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        self.workbook.set_properties({"title": printable(title), "created": datetime(2000, 1, 1)})
        self._formats: dict[tuple[Any, ...], Any] = {}

    def style(self, name: str = "plain", **more: Any) -> Any:
        """The format of one of `STYLES`, with further XlsxWriter properties."""
        identity = (name, *more.items())
        if identity not in self._formats:
            self._formats[identity] = self.workbook.add_format({"valign": "top", **STYLES[name], **more})
        return self._formats[identity]

    def sheet(self, name: str) -> Any:
        """A new sheet that prints one page wide."""
        sheet = self.workbook.add_worksheet(name)
        sheet.add_write_handler(str, _write_text)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        return sheet

    def content(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> Any:
    """Left to itself, XlsxWriter takes {=A1} for a formula whatever its options."""
    if not text:
        return sheet.write_blank(row, column, None, style)
    return sheet.write_string(row, column, text, style)
