"""The tiny workbooks, edited as a user would, with a library that the product does not use."""

import functools
import importlib
import io
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

MODELS = ("teb4", "dimitri", "bergman_por", "keller", "nessy")


@functools.cache
def tiny(model="teb4"):
    """TEB-4's has Industry, Trade and Government; Filters; the years 2021 to 2023."""
    return importlib.import_module(f"workbooks.recipes.{model}_tiny").build(Path())


@functools.cache
def tiny_bytes(model="teb4"):
    with tempfile.TemporaryDirectory() as folder:
        return tiny(model).to_excel(Path(folder) / "tiny.xlsx").read_bytes()


class Editor:
    """Finds cells by table, row label and heading, so that tests do not depend on the layout."""

    def __init__(self, folder, model="teb4"):
        self.package = importlib.import_module(model)
        self.book = openpyxl.load_workbook(io.BytesIO(tiny_bytes(model)))
        self.path = folder / "book.xlsx"

    def title(self, table):
        cells = (cell for sheet in self.book for cell in sheet["A"])
        return next(cell for cell in cells if str(cell.value).startswith(f"Table {table}:"))

    def header(self, table):
        title = self.title(table)
        return next(row for row in title.parent.iter_rows(min_row=title.row + 1) if row[0].font.b)

    def heading(self, table, text):
        return next(cell for cell in self.header(table) if cell.value == text)

    def cell(self, table, label, heading):
        top = self.heading(table, heading)
        row = next(cell.row for cell in top.parent["A"][top.row :] if cell.value == label)
        return top.parent.cell(row, top.column)

    def put(self, table, label, heading, value):
        """Type a value, and return its place."""
        cell = self.cell(table, label, heading)
        cell.value = value
        return place(cell)

    def add_row(self, table, *values):
        """Insert a row under the header, and return the places of its cells."""
        top = self.header(table)[0]
        top.parent.insert_rows(top.row + 1)
        return [place(top.parent.cell(top.row + 1, n, value)) for n, value in enumerate(values, 1)]

    def fact(self, label):
        return next(cell for cell in self.book["About"]["A"] if cell.value == label).offset(0, 1)

    def save(self):
        self.book.save(self.path)
        return self.path


def place(cell):
    name = cell.parent.title
    return f"'{name}'!{cell.coordinate}" if " " in name else f"{name}!{cell.coordinate}"


def assert_same(found, expected):
    assert found.sets == expected.sets
    for symbol, parameter in expected.schema.parameters.items():
        left, right = found.array(symbol), expected.array(symbol)
        if parameter.is_text:
            assert np.all((left == right) | (pd.isna(left) & pd.isna(right))), symbol
        else:  # a workbook holds 16 significant digits
            np.testing.assert_allclose(left, right, rtol=1e-15, err_msg=symbol)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
