"""Invented social accounting matrices. Each is given as what every account pays, and to whom."""

import warnings

import pandas as pd

import multisector

# In the codes of IFPRI: with margins, home consumption, exports from an activity, a secondary product, a good
# that is only imported, a subsidy, a group that borrows, and factor income to and from abroad.
DETAILED = {
    "afarm": {
        "cfood": 10,
        "cmanu": 15,
        "cserv": 5,
        "coils": 4,
        "flab-p": 40,
        "flab-t": 5,
        "flnd": 25,
        "atax": -4,
    },
    "amanu": {
        "cfood": 30,
        "cmanu": 60,
        "cserv": 30,
        "coils": 20,
        "flab-p": 30,
        "flab-t": 20,
        "fcap": 54,
        "atax": 6,
    },
    "aserv": {
        "cfood": 5,
        "cmanu": 35,
        "cserv": 40,
        "coils": 6,
        "flab-p": 30,
        "flab-t": 95,
        "fcap": 81,
        "atax": 8,
    },
    "cfood": {"afarm": 80, "trc": 10, "stax": 3, "mtax": 2, "etax": 1, "row": 14},
    "cmanu": {"amanu": 230, "trc": 30, "stax": 20, "mtax": 8, "row": 92},
    "cserv": {"amanu": 10, "aserv": 300, "stax": 10, "row": 10},
    "coils": {"stax": 6, "row": 34},
    "trc": {"cserv": 40},
    "flab-p": {"hhd-r": 70, "hhd-u": 30},
    "flab-t": {"hhd-r": 10, "hhd-u": 98, "ftax": 12, "row": 4},
    "flnd": {"hhd-r": 25},
    "fcap": {"ent": 110, "hhd-u": 15, "gov": 5, "row": 5},
    "ent": {"hhd-r": 5, "hhd-u": 50, "gov": 4, "dtax": 16, "s-i": 35},
    "hhd-r": {"afarm": 20, "cfood": 30, "cmanu": 50, "cserv": 30, "coils": 2, "dtax": 3, "s-i": -5},
    "hhd-u": {"cfood": 15, "cmanu": 55, "cserv": 65, "coils": 8, "hhd-r": 4, "dtax": 25, "row": 2, "s-i": 24},
    "gov": {"cserv": 80, "hhd-r": 10, "hhd-u": 5, "row": 3, "s-i": 29},
    "atax": {"gov": 10},
    "stax": {"gov": 39},
    "mtax": {"gov": 10},
    "etax": {"gov": 1},
    "ftax": {"gov": 12},
    "dtax": {"gov": 44},
    "s-i": {"cmanu": 105, "cserv": 10, "dstk": 3},
    "dstk": {"cfood": -2, "cmanu": 5},
    "row": {"amanu": 10, "cfood": 22, "cmanu": 55, "cserv": 30, "flab-t": 4, "hhd-r": 6, "gov": 2, "s-i": 35},
}

# As in a textbook, with one account for a sector and its product.
MERGED = {
    "RICE": {"RICE": 12, "TOOL": 18, "CAP": 25, "LAB": 35, "IDT": 10, "TRF": 2, "EXT": 18},
    "TOOL": {"RICE": 30, "TOOL": 20, "CAP": 60, "LAB": 85, "IDT": 5, "TRF": 4, "EXT": 36},
    "CAP": {"HOH": 85},
    "LAB": {"HOH": 120},
    "IDT": {"GOV": 15},
    "TRF": {"GOV": 6},
    "HOH": {"RICE": 50, "TOOL": 90, "GOV": 30, "INV": 35},
    "GOV": {"RICE": 8, "TOOL": 37, "INV": 6},
    "INV": {"RICE": 10, "TOOL": 45},
    "EXT": {"RICE": 10, "TOOL": 30, "INV": 14},
}


def matrix(payments):
    frame = pd.DataFrame(payments).reindex(list(payments)).fillna(0.0)
    assert (frame.sum() == frame.sum(axis="columns")).all(), frame.sum() - frame.sum(axis="columns")
    return frame


def renamed(frame, names):
    return frame.rename(index=names, columns=names)


def table_of(source, mapping=""):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", multisector.InputWarning)
        return multisector.read_table(source, year=2020, mapping=f"unit=EUR {mapping}")
