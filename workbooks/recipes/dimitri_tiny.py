"""An invented economy in round numbers, small enough to check DIMITRI with a pencil."""

from pathlib import Path

from dimitri.inputs.parameters import PAPER_WEIGHTS, SCHEMA
from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change

DESCRIPTION = (
    "Two sectors, one kind of capital good and five years, all invented. Until 2020 nothing grows: Industry "
    "makes 200 (40 for itself, 40 of machines, 120 for consumers) and Services 100 (20 for Industry, 80 for "
    "consumers), and each replaces a quarter of its capacity a year. In 2021 demand rises, and Industry "
    "starts to install a technology that needs half the energy. In 2022 it wants more new capacity than it "
    "can pay for."
)

SETS = {
    "sectors": ["Industry", "Services"],
    "kinds": ["machines"],
    "technologies": ["Old industry", "Services as usual", "New industry", "Clean industry"],
    "rows": ["Imports", "Wages", "Employment", "Energy", "CO2"],
    "categories": ["Consumption"],
}

# Lists follow the order of the sets.
VALUES = {
    "base_year": 2020,
    "last_year": 2025,
    "longest_life": 4,
    "w": PAPER_WEIGHTS,
    "x0": [200, 100],
    "z0": [40, 0],
    "g": 0,
    "kappa": "machines",
    "y": [[136, 88]],
    "theta": 1,
    "dep": 4,
    "alpha": [[0.6], [None]],
    "sector_of": ["Industry", "Services", "Industry", "Industry"],
    "status": ["installed", "installed", "prescribed", "candidate"],
    "first_year": [None, None, 2021, 2021],
    "A": [[0.2, 0, 0.2, 0.2], [0.1, 0, 0.2, 0.2]],
    "role": ["imports", "wages", "employment", "energy", "emission"],
    "row_unit": [None, None, "persons", "TJ", "million kg"],
    "V": [
        [0.1, 0, 0.1, 0.1],
        [0.4, 0.7, 0.28, 0.3],
        [10, 20, 7, 7.5],
        [20, 4, 10, 10],
        [1, 0.2, 0.5, 0],
    ],
    "B": [[[0.4, 0.8, 0.4, 0.4], [0, 0, 0, 0]]],
}

LEAST_COST = Change("choice", "set", "least cost", note="Clean industry costs 0.02 more than New industry")
SCENARIOS = {
    "Least cost": [LEAST_COST],
    "Carbon levy": [
        LEAST_COST,
        Change("levy", "set", 0.1, "CO2", "2023:2025", note="100 EUR a tonne adds 0.05 to New industry"),
    ],
}


def build(data: Path) -> Inputs:
    """The inputs. They need nothing from the data folder."""
    about = About("A tiny economy", DESCRIPTION, {"money": "million EUR"})
    sources = dict.fromkeys(VALUES, "assumption: invented") | {"w": "paper: equation (6)"}
    return Inputs.create(SCHEMA, SETS, VALUES, sources=sources, about=about, scenarios=SCENARIOS)
