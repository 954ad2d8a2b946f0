"""Harberger's economy of two sectors and two factors, in round numbers that a pencil can follow."""

from pathlib import Path

from keller.inputs.parameters import SCHEMA
from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change

DESCRIPTION = (
    "Harberger's tax on corporate capital, with invented figures. Labour and capital are in fixed supply, "
    "there are no taxes at the start, the yield goes back to the household, and the wage is the numeraire. "
    "A tax of 1% lowers the price of capital by 8/15%: capital loses 0.32 of the 0.40 that the tax raises."
)
X, Y, L, K = "Manufactures", "Services", "Labour", "Capital"
SETS = {
    "agents": ["Corporate", "Unincorporated", "Household"],
    "goods": [X, Y, L, K],
    "nests": ["Corporate technology", "Other technology", "Tastes"],
    "instruments": ["Corporate tax", "Tax on manufactures", "Payroll tax"],
}
VALUES = {
    "first_year": 2020,
    "last_year": 2020,
    "kind": ["firm", "firm", "household"],
    "tree": SETS["nests"],
    "yield_share": {"Household": 1},
    "good_kind": ["product", "product", "labour", "capital services"],
    "w": {L: 1},
    "e": [[-100, 0, 60, 40], [0, -100, 80, 20], [100, 100, -140, -60]],
    "sigma": [0.5, 1, 1],
    "members": [f"{L}; {K}", f"{L}; {K}", f"{X}; {Y}"],
    "dt": [1, 0, 0],
    "form": "ad valorem",
    "side": "purchases",
    "on_agents": ["Corporate", "Household", "all firms"],
    "on_goods": [K, X, L],
}
SCENARIOS = {
    "Cobb-Douglas": [
        Change("sigma", "set", 1, note="Capital bears exactly the whole tax: its price falls by 2/3%"),
    ],
    "Fixed proportions": [
        Change("sigma", "set", 0, "Corporate technology", note="Only the output effect is left: -2/9%"),
    ],
}


def build(data: Path) -> Inputs:
    return Inputs.create(
        SCHEMA,
        SETS,
        VALUES,
        sources=dict.fromkeys(VALUES, "assumption: invented"),
        about=About("Two sectors, two factors", DESCRIPTION, {"money": "coins"}),
        scenarios=SCENARIOS,
    )
