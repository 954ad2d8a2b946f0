"""Two invented districts in round numbers, small enough to check NESSY with a pencil."""

from pathlib import Path

from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change
from nessy.inputs.parameters import SCHEMA
from nessy.inputs.symbols import LINEAR, POLLUTION

DESCRIPTION = (
    "Two districts, two sectors and five years, all invented. North supplies a fifth of the goods that South "
    "uses, and South a fifth of North's services: 25 each way in 2020. Making goods pollutes the river, and "
    "each year a tenth of North's pollution flows to South, which has a treatment plant. Investment just "
    "replaces worn assets in 2020, and then grows by 10% a year in North."
)

SETS = {
    "districts": ["North", "South"],
    "sectors": ["Goods", "Services"],
    "indicators": ["River"],
    "restorers": ["Treatment"],
}

# Lists follow the order of the sets.
VALUES = {
    "base_year": 2020,
    "last_year": 2024,
    "rho": 0.05,
    "X0": [[200, 100], [100, 100]],
    "C0": [[95, 85], [73, 43]],
    "S0": 0,
    "I0": [[20, 10], [10, 10]],
    "K0": [[200, 100], [100, 100]],
    "L0": [[2, 2], [1, 2]],
    "mu": 0.1,
    "form": LINEAR,
    "alpha": 0.5,
    "beta": 0.5,
    "A": 2 * [[[0.2, 0.1], [0.1, 0.2]]],
    "D": 2 * [[[1, 1], [0, 0]]],
    "g_I": [0.1, 0],
    "trade": {("North", "South", "Goods"): 0.2, ("South", "North", "Services"): 0.2},
    "kind": POLLUTION,
    "indicator_unit": "tonnes",
    "R0": [[20], [10]],
    "Rbar": 0,
    "penalty": 0.01,
    "Q": -0.2,
    "E": 2 * [[[0.05, 0]]],
    "migration": {("North", "South", "River"): 0.1},
    "restores": "River",
    "Kz0": [[0], [20]],
    "Iz0": [[0], [2]],
    "mu_z": 0.1,
    "sigma_z": 0.1,
    "Az": 2 * [[[0], [1]]],
    "Dz": 2 * [[[1], [0]]],
    # Rules for `optimise`, loose enough for the paths of `run` to keep to them.
    **dict.fromkeys(("I_rise", "I_fall", "C_fall", "C_shift"), 0.1),
    **dict.fromkeys(("C_floor", "env_step", "env_max"), 0.5),
}

SCENARIOS = {
    "Treatment upstream": [
        Change("Iz_set", "set", 10, "North, Treatment", "2021:2024", note="North builds a plant of its own")
    ],
    "Limit downstream": [Change("R_max", "set", 17, "South, River", note="For the command optimise")],
}


def build(data: Path) -> Inputs:
    """The inputs. They need nothing from the data folder."""
    about = About("Two tiny districts", DESCRIPTION, {"money": "million EUR"})
    sources = dict.fromkeys(VALUES, "assumption: invented")
    return Inputs.create(SCHEMA, SETS, VALUES, sources=sources, about=about, scenarios=SCENARIOS)
