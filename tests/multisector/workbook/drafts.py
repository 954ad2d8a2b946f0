"""A workbook as lists of cells, table by table: quick to rearrange, and to save without its formats."""

import copy
import functools
import importlib
import io
import warnings
from dataclasses import dataclass

import openpyxl
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.multisector.editing import assert_same, tiny, tiny_bytes


@dataclass(frozen=True)
class Formula:
    text: str
    value: object


@dataclass
class Piece:
    """A table: its title, the rows of words under that, its header and its rows."""

    sheet: str
    title: str
    legend: list
    header: list
    body: list

    @property
    def rows(self):
        return [[self.title], *self.legend, self.header, *self.body]

    def insert_column(self, at, heading=None, cells=()):
        cells = [*[None] * len(self.legend), heading, *cells, *[None] * len(self.body)]
        for row, cell in zip(self.rows[1:], cells, strict=False):
            row.insert(at, cell)


def cut_up(content):
    """The rows of the sheet About, and each table by name."""
    book, tables = openpyxl.load_workbook(io.BytesIO(content)), {}
    for sheet in book:
        rows = list(sheet.iter_rows())
        for top in (n for n, row in enumerate(rows) if str(row[0].value).startswith("Table ")):
            head = next(n for n in range(top + 1, len(rows)) if rows[n][0].font.b)
            width = sum(cell.value is not None for cell in rows[head])
            end = next((n for n in range(head, len(rows)) if rows[n][0].value is None), len(rows))
            title, *cells = [[cell.value for cell in row[:width]] for row in rows[top:end]]
            legend, (header, *body) = cells[: head - top - 1], cells[head - top - 1 :]
            tables[title[0].split(":")[0][6:]] = Piece(sheet.title, title[0], legend, header, body)
    return [list(row) for row in book["About"].values], tables


@functools.cache
def _tiny_parts(model):
    return cut_up(tiny_bytes(model))


class Draft:
    def __init__(self, folder, model="teb4"):
        self.model, self.path = model, folder / "book.xlsx"
        self.package = importlib.import_module(model)
        self.about, self.tables = copy.deepcopy(_tiny_parts(model))
        self.merged = []

    def sheets(self, gap=2):
        """Each sheet's rows, with its tables one below the other."""
        sheets = {"About": self.about}
        for piece in self.tables.values():
            sheets.setdefault(piece.sheet, []).extend([*piece.rows, *([] for _ in range(gap))])
        return sheets

    def place(self, table, row, column):
        """Of a cell in one of the table's rows."""
        name = self.tables[table].sheet
        at = next(n for n, cells in enumerate(self.sheets()[name]) if cells is row)
        return (f"'{name}'!" if " " in name else f"{name}!") + xl_rowcol_to_cell(at, column)

    def save(self, sheets=None):
        with xlsxwriter.Workbook(self.path, {"in_memory": True, "strings_to_urls": False}) as book:
            for name, rows in (sheets or self.sheets()).items():
                sheet = book.add_worksheet(name)
                for where in (where for on, where in self.merged if on == name):
                    sheet.merge_range(where, "")
                for r, row in enumerate(rows):
                    for c, cell in enumerate(row):
                        if isinstance(cell, Formula):
                            sheet.write_formula(r, c, cell.text, None, cell.value)
                        elif cell is not None:
                            sheet.write(r, c, cell)
        return self.path

    def load(self, sheets=None):
        """The inputs, and the text of each warning."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            inputs = self.package.load(self.save(sheets))
        return inputs, [str(warning.message) for warning in caught]

    def reads_as_clean(self, sheets=None):
        """Check that the values are those of the tiny workbook, and return the warnings."""
        inputs, notes = self.load(sheets)
        assert_same(inputs, tiny(self.model))
        assert inputs.scenarios.keys() == tiny(self.model).scenarios.keys()
        return notes


def beside(left, right, gap=1):
    """Two lists of rows, side by side."""
    width = max(map(len, left), default=0) + gap
    left, right = [*left, *[[]] * (len(right) - len(left))], [*right, *[[]] * (len(left) - len(right))]
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]
