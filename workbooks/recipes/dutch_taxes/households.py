"""The paper's kinds of household, by status, size and income class, with invented weights."""

import pandas as pd

from keller.calibration.names import FACTORS

INCOMES = [*FACTORS, "transfers"]
SELF_EMPLOYED = "Self-employed"
# fmt: off
STATUS = pd.DataFrame.from_dict({
    "Private employees":  (70, 68, 66, 10,  9, 12),
    "Public employees":   (18, 24, 27,  3,  3,  4),
    "Pensioners":         ( 3,  2,  2,  4, 20, 52),
    "Benefit recipients": ( 5,  2,  0,  0,  1, 29),
    SELF_EMPLOYED:        ( 4,  4,  5, 83,  7,  3),
}, orient="index", columns=INCOMES)
"""Per cent of each income. The funds have the rest of capital income."""
CLASSES = pd.DataFrame.from_dict({
    "Q1": (20,  4,  0,  4,  4, 32),
    "Q2": (32, 22,  6, 10, 12, 30),
    "Q3": (28, 38, 26, 22, 24, 22),
    "Q4": (20, 36, 68, 64, 60, 16),
}, orient="index", columns=INCOMES)
"""Per cent of each income within a status, from the poorest quarter of households to the richest."""
SIZES = pd.DataFrame.from_dict({
    "1":  (0.70, 0.40, 0.15, 0.05),
    "2":  (0.18, 0.38, 0.40, 0.37),
    "3+": (0.12, 0.22, 0.45, 0.58),
}, orient="index", columns=CLASSES.index)
"""By number of persons, the share of a class's income."""
# fmt: on
PERSONS = {"1": 1, "2": 2, "3+": 3.8, "": 2.8}
SPENDING = {"Q1": 0.45, "Q2": 0.75, "Q3": 1.1, "Q4": 1.7}
"""Per household, over the mean."""
SAVING = {"Q1": 0.01, "Q2": 0.04, "Q3": 0.08, "Q4": 0.16}
FUNDS = {"Retained profits": 40, "Pension funds": 20}
"""The paper's two fictitious households, which save all of their per cent of capital income."""


def households() -> pd.DataFrame:
    rows = {}
    for status, of_status in STATUS.iterrows():
        for size in [""] if status == SELF_EMPLOYED else SIZES.index:
            for quarter, of_class in CLASSES.iterrows():
                weights = of_status * of_class / 100 * (SIZES.loc[size, quarter] if size else 1)
                rows[" ".join(filter(None, (status, size and f"{size}p", quarter)))] = {
                    "group": status,
                    **weights,
                    "saving": SAVING[quarter],
                    "affluence": SPENDING[quarter] / (PERSONS[size] / 2.2) ** 0.5,
                }
    for fund, share in FUNDS.items():
        weights = dict.fromkeys(INCOMES, 0) | {"capital": share}
        rows[fund] = {"group": "Funds", **weights, "saving": 1, "affluence": 1}
    return pd.DataFrame.from_dict(rows, orient="index")
