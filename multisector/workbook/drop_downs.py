"""Lists to choose from, in the cells of an input workbook."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs

from multisector.workbook.layout import SYMBOLS

LONGEST_INLINE = 255
"""Excel holds a list in the rule itself as one text of at most this length, with commas between."""
_PLAIN = re.compile(r"[^\W\d_][\w ()./-]*")
"""A word that Excel takes from such a text as it stands, and not as a number, a formula or two words."""
_FIRST_COLUMN = 10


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
