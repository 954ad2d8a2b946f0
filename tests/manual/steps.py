"""What a page has its reader do by hand. `<!-- test: NAME -->` calls NAME with the page's text."""

import re
from pathlib import Path

import openpyxl
from python_calamine import CalamineWorkbook

from tests.manual.pages import blocks, prose
from tests.new.made_up import SECTORS, write_csv, write_table


def table_above(text, step):
    """The rows of the last table before a step, without its header."""
    table = re.findall(r"(?:^\|.*\n)+", text.partition(f"<!-- test: {step} -->")[0], re.M)[-1]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    return [[int(cell) if cell.isdigit() else cell or None for cell in row] for row in rows]


def sheet_names(path):
    with CalamineWorkbook.from_path(path) as book:
        return book.sheet_names


def add_scenario(text):
    book = openpyxl.load_workbook("plan.xlsx")
    for row in table_above(text, "add_scenario"):
        book["Scenarios"].append(row)
    book.save("plan.xlsx")


def check_response(text):
    rows = list(openpyxl.load_workbook("plan.sweep.xlsx")["Response"].values)
    column = next(row.index("C") for row in rows if "C" in row)
    found = {row[0]: round(row[column]) for row in rows if isinstance(row[0], int | float)}
    assert found == dict(table_above(text, "check_response"))


def check_figures_in_prose(text):
    """Each figure of three digits or more, and each sheet, is one that the commands took or gave."""
    figure = r"(?<![\w.])\d{3,}(?:\.\d+)?"
    sentences = re.sub(r"(?m)^\|.*", "", prose(text))
    checked = "".join(block.body for block in blocks(text))
    assert set(re.findall(figure, sentences)) <= set(re.findall(figure, checked))
    sheets = {name for path in Path().glob("*.xlsx") for name in sheet_names(path)}
    assert set(re.findall(r"sheets? (?:such as )?`([^`]+)`", sentences)) <= sheets


def provide_table(text):
    write_table(Path("table.csv"))


def fill_in_satellite(text):
    book = openpyxl.load_workbook("extra.xlsx")
    rows = list(book.active.rows)
    column = next(cell.column for row in rows for cell in row if cell.value == "employment")
    for row in rows:
        if row[0].value in SECTORS:
            row[column - 1].value = 0 if row[0].value == "B" else 25
    book.save("extra.xlsx")


def fill_in_better(text):
    book = openpyxl.load_workbook("better.xlsx")
    rows = list(book.active.rows)
    column = next(cell.column for row in rows for cell in row if cell.value == "employment")
    next(row for row in rows if row[1].value == "Refining")[column - 1].value = 16
    book.save("better.xlsx")


def fill_in_groups(text):
    rows = [[code, name, "Goods" if code < "G" else "Services"] for code, name in SECTORS.items()]
    write_csv(Path("groups.csv"), [["code", "sector", "group"], *rows])


def make_two_slips(text):
    book = openpyxl.load_workbook("mine.xlsx")
    book["Labour"]["A16"], book["Demand"]["C6"] = "Trede", 0.08
    book.save("mine.xlsx")
