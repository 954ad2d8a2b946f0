"""The paper's 8 indicators (its Table 2) and their restoration. Every figure here is an assumption."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from multisector.accounts.calibration import Calibrated
from nessy.inputs.symbols import POLLUTION, RESOURCE
from workbooks.recipes.russian_nature.sectors import CONSTRUCTION, MEANINGS, SERVICES

DISTRICT = "Russia"
MPC, INDEX = "maximum permissible concentrations", "index, 2010 = 100"
PEOPLE, INVESTMENT, CONSUMPTION = "people", "investment", "consumption"


class Indicator(NamedTuple):
    """`load` is the base year's, `causes` its split, and `budget` the share in all restoration."""

    restorer: str
    unit: str
    state: float
    undisturbed: float
    recovery: float
    load: float
    budget: float
    causes: Mapping[str, float]


# fmt: off
INDICATORS = {
    "Water pollution": Indicator("Water treatment", MPC, 3, 0.5, 0.1, 0.28, 0.25, {
        PEOPLE: 0.3, "Agriculture": 0.15, "Chemicals": 0.15, "Wooden materials": 0.1, "Fuel": 0.1,
        "Electricity": 0.1, "Other manufacturing": 0.1}),
    "Air pollution": Indicator("Air cleaning", MPC, 2, 0.2, 0.5, 0.95, 0.25, {
        "Fuel": 0.25, "Electricity": 0.2, "Other manufacturing": 0.15, "Transport": 0.15, CONSUMPTION: 0.15,
        "Chemicals": 0.05, "Construction materials": 0.05}),
    "Soil quality": Indicator("Soil improvement", INDEX, 100, 120, 0.02, 0.7, 0.1, {
        "Agriculture": 0.8, "Fuel": 0.1, "Chemicals": 0.1}),
    "Farmland": Indicator("Land reclamation", INDEX, 100, 105, 0.01, 0.3, 0.05, {
        INVESTMENT: 0.4, "Agriculture": 0.3, "Fuel": 0.2, PEOPLE: 0.1}),
    "Timber": Indicator("Forest care", INDEX, 100, 130, 0.02, 0.9, 0.05, {
        "Wooden materials": 0.8, CONSTRUCTION: 0.1, PEOPLE: 0.1}),
    "Forest area": Indicator("Replanting", INDEX, 100, 110, 0.02, 0.35, 0.05, {
        "Wooden materials": 0.6, INVESTMENT: 0.2, "Fuel": 0.1, PEOPLE: 0.1}),
    "Minerals": Indicator("Prospecting", INDEX, 100, 100, 0.005, 1, 0.2, {
        "Fuel": 0.8, "Other manufacturing": 0.15, "Construction materials": 0.05}),
    "Wildlife": Indicator("Restocking", INDEX, 100, 140, 0.04, 1.6, 0.05, {
        "Agriculture": 0.4, "Food": 0.3, PEOPLE: 0.3}),
}
# fmt: on
INFLUENCES = {
    ("Soil quality", "Air pollution"): -0.05,
    ("Wildlife", "Water pollution"): -0.1,
    ("Wildlife", "Forest area"): 0.02,
}
FAILING = {"Water pollution": 8, "Wildlife": 100}
"""The distance from the undisturbed state at which self-restoration is halved."""
HARVEST_LOSS = {"Soil quality": 0.005, "Farmland": 0.005}
"""The share of agriculture's capacity that goes with each point lost."""
LOSS_OF_WELFARE, MINERALS_DISTANCE = 0.04, 25
"""The base year's distances from Rbar (for minerals, this one) cost this share of value added a year."""

BUDGET, PROGRAMME_YEARS = 1500, 5
"""Billion roubles a year."""
REACH = 0.8
"""The whole programme's assets, all new, would undo this part of the base year's load each year."""
WEAR = 0.1
CAPITAL_GOODS = {"Machinery": 0.5, CONSTRUCTION: 0.2, SERVICES: 0.3}
RUNNING_COSTS = {"Electricity": 0.01, "Chemicals": 0.01, SERVICES: 0.03}
"""Yearly inputs per unit of assets."""


def nature(X0: pd.Series, I0: pd.Series, C0: pd.Series, population: float, value_added: float) -> Calibrated:
    """Equation (7). A load is divided by the base year's level of whatever causes it."""
    rows, d = INDICATORS.items(), DISTRICT

    def load(p: str, cause: str) -> float:
        return INDICATORS[p].load * INDICATORS[p].causes.get(cause, 0)

    def penalty(row: Indicator) -> float:
        distance = abs(row.state - row.undisturbed) or MINERALS_DISTANCE
        return LOSS_OF_WELFARE * value_added * row.budget / distance**2

    values = {
        "R0": {(d, p): row.state for p, row in rows},
        "Rbar": {(d, p): row.undisturbed for p, row in rows},
        "R_crit": {(d, p): distance for p, distance in FAILING.items()},
        "penalty": {(d, p): penalty(row) for p, row in rows},
        "Q": {(d, p, p): -row.recovery for p, row in rows} | {(d, *pq): q for pq, q in INFLUENCES.items()},
        "E": {(d, p, i): load(p, i) / X0[i] for p in INDICATORS for i in X0.index},
        "EI": {(d, p, i): load(p, INVESTMENT) / I0.sum() for p in INDICATORS for i in X0.index},
        "EC": {(d, p, i): load(p, CONSUMPTION) / C0.sum() for p in INDICATORS for i in X0.index},
        "EN": {(d, p): load(p, PEOPLE) / population for p in INDICATORS},
        "omega": {(d, p, "Agriculture"): loss for p, loss in HARVEST_LOSS.items()},
    }
    return _assumed(values) | {
        "kind": ([POLLUTION if row.unit == MPC else RESOURCE for _, row in rows], "paper: Table 2"),
        "indicator_unit": ([row.unit for _, row in rows], "assumption: resources are indices"),
    }


def restoration() -> Calibrated:
    """Equations (6) and (9): a sector per indicator, without assets until a scenario invests.

    Technology can lower inputs, capital goods and loads by their `fall`. `KT_half` brings half of that.
    """
    d, total = DISTRICT, BUDGET * PROGRAMME_YEARS
    effect = {row.restorer: REACH * row.load / (row.budget * total) for row in INDICATORS.values()}
    return _assumed(
        {
            "mu_z": WEAR,
            "sigma_z": {(d, k): value for k, value in effect.items()},
            "Az": {(d, i, k): cost / effect[k] for i, cost in RUNNING_COSTS.items() for k in effect},
            "Dz": {(d, i, k): share for i, share in CAPITAL_GOODS.items() for k in effect},
            "KT_half": 1000,
            "fall_A": 0.02,
            "fall_D": 0.02,
            "fall_E": 0.5,
            "DT": [[CAPITAL_GOODS.get(i, 0) for i in MEANINGS]],
        }
    ) | {"restores": (list(INDICATORS), "paper: equations (6) and (7)")}


def _assumed(values: Mapping[str, object]) -> Calibrated:
    return {symbol: (value, "assumption: invented, not measured") for symbol, value in values.items()}
