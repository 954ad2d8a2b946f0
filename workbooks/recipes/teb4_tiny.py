"""An invented economy in round numbers, small enough to check TEB-4 with a pencil."""

from pathlib import Path

from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change
from teb4.inputs.goals import PAPER_GOALS
from teb4.inputs.parameters import SCHEMA

DESCRIPTION = (
    "Three sectors, one pollutant and three years, all invented. In 2020 Industry makes 400: 100 for "
    "other producers, 40 for investment, 160 for consumers and 100 for export. Trade makes 100: 40 for "
    "Industry, and margins of 50 on consumer goods and 10 on exports. Government makes 100, all consumed. "
    "There is no technical progress, so employment is output over mu0."
)

SETS = {
    "industries": ["Industry", "Trade", "Government"],
    "abatement": ["Filters"],
    "pollutants": ["Acid"],
    "goals": list(PAPER_GOALS),
}

# Lists follow the order of the sets. Filters comes after the three industries.
VALUES = {
    "base_year": 2020,
    "last_year": 2023,
    "goal": "C",
    "y0": 400,
    "sense": [goal.sense for goal in PAPER_GOALS.values()],
    "goal_meaning": [goal.meaning for goal in PAPER_GOALS.values()],
    "priority": list(range(1, len(PAPER_GOALS) + 1)),
    "role": ["goods", "trade", "services"],
    "investment": ["planned", "planned", "programme"],
    "x0": [400, 100, 100],
    "w0": [440, 110, 110],
    "c0": [160, 50, 100],
    "e0": [100, 10, 0],
    "l0": [200, 100, 100],
    "gamma_L": 0,
    "gamma_U": [0.05, 0.02],
    "epsilon_L": 0,
    "epsilon_U": [0.1, 0],
    "q_CT": 0.25,
    "q_ET": 0.1,
    "a": [[0.2, 0.1, 0.1, 0.5], [0.1, 0, 0, 0], [0, 0, 0, 0]],
    "omega": 0.1,
    "phi": [0.9, 0.9, 0, 0.5],
    "d": [[0.05, 0.05, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]],
    "k": [[0.5, 0.5, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]],
    "w_star": 110,
    "io_star": [15, 0, 0],
    "q_MI": [0.15, 0, 0, 0],
    "q_MD": 0,
    "q_MK": 0,
    "q_MC": [0.25, 0, 0],
    "q_MN": 0,
    "delta_L": 0,
    "delta_U": 30,
    "delta_L_mean": 10,
    "ls_star": 460,
    "uf_star": 20,
    "l_star": 440,
    "lambda_D": 0,
    "lambda_E": 0,
    "alpha": 0.1,
    "mu0": [2, 1, 1, 2],
    "theta": 10,
    "emission_unit": "million mol H+",
    "counts_in": "Z",
    "q_VX": [[0.5, 0, 0, 0]],
    "abates": "Acid",
    "q_Z": 10,
    "pi": 0.5,
    "omega_abatement": 5,
}

SCENARIOS = {
    "Clean air": [Change("goal_U", "set", 160, "Z", note="A fifth below the 200 of the base year")],
}


def build(data: Path) -> Inputs:
    """The inputs. They need nothing from the data folder."""
    about = About("A tiny economy", DESCRIPTION, {"money": "million EUR", "labour": "thousand persons"})
    sources = dict.fromkeys(VALUES, "assumption: invented")
    sources |= dict.fromkeys(("sense", "goal_meaning"), "paper: section 2.9")
    return Inputs.create(SCHEMA, SETS, VALUES, sources=sources, about=about, scenarios=SCENARIOS)
