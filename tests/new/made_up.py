"""A small balanced table, laid out as an office would, with one empty industry."""

import csv

import numpy as np

SECTORS = {
    "A01": "Farming",
    "B": "Mining",
    "C19": "Refining",
    "C29_30": "Vehicles",
    "D35": "Power",
    "F": "Construction",
    "G45T47": "Trade",
    "L68": "Housing",
    "O84": "Administration",
}
FINAL = {
    "P3_S14": "Final consumption expenditure by households",
    "P3_S13": "Final consumption expenditure by government",
    "P51G": "Gross fixed capital formation",
    "P52": "Changes in inventories",
    "P6": "Exports",
}
_ACTIVE = np.array([code != "B" for code in SECTORS])
_FLOWS = np.random.default_rng(7).integers(1, 9, (9, 9)) * np.outer(_ACTIVE, _ACTIVE)
_USES = np.array(
    [
        [40, 0, 2, -1, 30],
        [0, 0, 0, 0, 0],
        [30, 0, 0, 2, 40],
        [20, 0, 30, 1, 70],
        [50, 0, 0, 0, 10],
        [5, 0, 100, 0, 2],
        [90, 0, 8, 0, 20],
        [110, 5, 3, 0, 0],
        [5, 130, 0, 0, 0],
    ]
)
OUTPUT = _FLOWS.sum(axis=1) + _USES.sum(axis=1)


def write_table(path):
    imports, taxes = OUTPUT // 8, OUTPUT // 50
    added = OUTPUT - _FLOWS.sum(axis=0) - imports - taxes
    rows = [
        ["Input-output table of domestic output at basic prices, 2020, million EUR"],
        ["", "", *SECTORS, *FINAL, "TU"],
        ["", "", *SECTORS.values(), *FINAL.values(), "Total use"],
        *([*pair, *_FLOWS[n], *_USES[n], OUTPUT[n]] for n, pair in enumerate(SECTORS.items())),
        ["P7", "Use of imported products", *imports, 30, 0, 15, 0, 0, imports.sum() + 45],
        ["D21X31", "Taxes less subsidies on products", *taxes, 40, 0, 6, 0, 0, taxes.sum() + 46],
        ["B1G", "Gross value added", *added],
        ["P1", "Output at basic prices", *OUTPUT],
    ]
    return write_csv(path, rows)


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path
