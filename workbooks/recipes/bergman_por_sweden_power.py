"""Sweden in 8 sectors, with the generation of electricity as an activity-analysis submodel."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from bergman_por.inputs.submodel_structure import CAPITAL, LABOUR
from multisector.inputs import Array, Inputs
from multisector.inputs.changes import Change
from workbooks.recipes import bergman_por_sweden as economy
from workbooks.recipes.sources import find, wiod

CREDIT = "PyPSA technology-data, costs for 2020"
PERIODS = ("Winter peak", "Winter", "Spring and autumn", "Summer")
HOURS = np.array([200, 1960, 4392, 2208])
DEMAND = (4.9, 41.2, 72.0, 26.9)
"""TWh, 145 in all."""

# The share of its capacity that a plant delivers in each period.
NUCLEAR = np.array([0.80, 0.78, 0.70, 0.60])
WIND = np.array([0.11, 0.30, 0.24, 0.16])
HEAT_DEMAND = np.array([0.85, 0.80, 0.45, 0.20])
BASE_LOAD = np.array([0.95, 0.95, 0.90, 0.80])
GAS_BURNT = (0.9, 0.95, 1.0, 1.1)
"""Against the plant's rating: the colder it is, the more of the fuel goes to heat that is sold."""
EUR_PER_MWH = {"Gas": 21.0, "Oil": 50.0, "Uranium": 1.6}
"""Of fuel, at about the prices of 2010."""

GW, TWH = "GW", "TWh"
CAPACITIES = {
    "Water": (66.8, TWH),
    "Reactors": (9.15, GW),
    "Wind turbines": (1.75, GW),
    "Biomass plants": (3.0, GW),
    "Reactor sites": (3.0, GW),
    "Good wind sites": (7.0, GW),
    "Other wind sites": (20.0, GW),
    "Gas pipeline": (20.0, "TWh of gas"),
    **{
        f"{plant} in {period.lower()}": (size, GW)
        for plant, size in (("Hydro power", 13.0), ("Gas power", 1.2), ("Oil power", 2.5))
        for period in PERIODS
    },
}
UPKEEP = {LABOUR: 0.35, "Manufacturing": 0.2, "Building and services": 0.45}
SUPPLIER = {
    "Gas": economy.FUELS,
    "Oil": economy.FUELS,
    "Uranium": "Basic industry",
    "Wood fuel": "Basic industry",
}

_NO_NUCLEAR = [
    Change("S", "set", 0, "Reactors", note="Every reactor closes, and there is time to build other plants"),
    Change("S", "set", 0, "Reactor sites", note="No new one is built"),
]
SCENARIOS = {
    "Dearer oil": economy.SCENARIOS["Dearer oil"],
    "Nuclear phase-out": _NO_NUCLEAR,
    "Ten years on": economy.SCENARIOS["Ten years on"],
    "Ten years on without nuclear": [*economy.SCENARIOS["Ten years on"], *_NO_NUCLEAR],
}
DESCRIPTION = (
    f"{economy.DESCRIPTION} The generation of power is a submodel. Activities are in TWh a year, and those "
    'that start with "Build" in GW. Existing plants earn rents; new ones must earn the return on capital. '
    "Grids, retail and heat are what the activities leave of the sector's inputs."
)
_SPLIT = "assumption: the split by technology and period, in the magnitudes of Sweden in 2010"
SOURCES = {
    **dict.fromkeys(("activity_of", "product_of", "b0", "S0", "h_use"), _SPLIT),
    **dict.fromkeys(("external_unit", "internal_unit", "capacity_unit"), "assumption: a choice of units"),
    "g": f"data: {CREDIT} (investment, upkeep, efficiency)\nassumption: those costs, not deflated, stand "
    "for 2010's; when each plant delivers; the fixed upkeep of existing plants other than reactors is left "
    "with the rest of the sector",
    "R": f"data: {CREDIT} (the price of wood fuel)\nassumption: the prices of gas, oil and uranium in 2010; "
    "who supplies each fuel and the upkeep; gas follows the price of oil products",
}


@dataclass
class _Activities:
    """Columns of g and h_use. `costs` is by technology and parameter, in euros."""

    costs: pd.Series
    kronor: float
    g: dict[tuple[str, str], float] = field(default_factory=dict)
    h_use: dict[tuple[str, str], float] = field(default_factory=dict)

    def add(self, name: str, g: dict[str, float], h_use: dict[str, float]) -> None:
        for table, column in ((self.g, g), (self.h_use, h_use)):
            table |= {(row, name): float(value) for row, value in column.items() if value}

    def uses(
        self, kind: str, fuel: str = "", *, twh: float = 1, kept: float = 0, built: float = 0
    ) -> dict[str, float]:
        """What it takes to make `twh`, to keep `kept` GW open, and to own `built` GW."""
        cost = self.costs[kind]
        upkeep = twh * cost.get("VOM", 0) + kept * cost["investment"] * cost["FOM"] / 100
        burnt = {fuel: -twh / cost["efficiency"]} if fuel else {}
        return {"Upkeep": -self.kronor * upkeep, "Plant": -self.kronor * built * cost["investment"], **burnt}

    def all_year(self, name: str, kind: str, fuel: str, delivery: Array, capacity: str = "") -> None:
        """A TWh from a plant that does not follow the load."""
        gw, is_new = 1000 / (delivery @ HOURS), name.startswith("New")
        made = dict(zip(PERIODS, gw * delivery * HOURS / 1000, strict=True))
        uses = self.uses(kind, fuel, kept=gw * (is_new or kind == "nuclear"), built=gw * is_new)
        self.add(name, made | uses, {capacity: gw} if capacity else {})


def _activities(costs: pd.Series, kronor: float) -> _Activities:
    plants = _Activities(costs, kronor)
    plants.all_year("Nuclear", "nuclear", "Uranium", NUCLEAR, "Reactors")
    plants.all_year("Wind", "onwind", "", WIND, "Wind turbines")
    plants.all_year("Biomass", "biomass", "Wood fuel", HEAT_DEMAND, "Biomass plants")
    for plant in ("Hydro", "Gas", "Oil"):
        for period, hours, burnt in zip(PERIODS, HOURS, GAS_BURNT, strict=True):
            uses, takes = {}, {f"{plant} power in {period.lower()}": 1000 / hours}
            if plant == "Hydro":
                takes["Water"] = 1
            else:
                uses = plants.uses("CCGT" if plant == "Gas" else "OCGT", plant)
            if plant == "Gas":
                uses["Gas"] *= burnt
                takes["Gas pipeline"] = -uses["Gas"]
            plants.add(f"{plant} in {period.lower()}", {period: 1, **uses}, takes)
    plants.all_year("New nuclear", "nuclear", "Uranium", BASE_LOAD, "Reactor sites")
    plants.all_year("New wind on good sites", "onwind", "", 1.5 * WIND, "Good wind sites")
    plants.all_year("New wind on other sites", "onwind", "", 1.25 * WIND, "Other wind sites")
    plants.all_year("New biomass", "biomass", "Wood fuel", BASE_LOAD)
    for plant, kind in (("Gas", "CCGT"), ("Oil", "OCGT")):
        adds = {f"{plant} power in {p.lower()}": -share for p, share in zip(PERIODS, BASE_LOAD, strict=True)}
        plants.add(f"Build {plant.lower()} power", plants.uses(kind, twh=0, kept=1, built=1), adds)
    return plants


def build(data: Path) -> Inputs:
    inputs = economy.build(data)
    costs = pd.read_csv(find(data, "other/power_costs_2020.csv"), index_col=[0, 1])["value"].sort_index()
    euro, krona = (wiod.dollars_per_unit(data, country, economy.BASE_YEAR) for country in ("NLD", "SWE"))
    kronor = euro / krona
    plants = _activities(costs, kronor)
    fuel_prices = EUR_PER_MWH | {"Wood fuel": costs["solid biomass", "fuel"]}
    R = {(SUPPLIER[fuel], fuel): kronor * price for fuel, price in fuel_prices.items()}
    R |= {(name, "Upkeep"): share for name, share in UPKEEP.items()} | {(CAPITAL, "Plant"): 1.0}
    money = inputs.unit("{money}")
    units = dict.fromkeys(fuel_prices, "TWh of fuel") | {"Upkeep": money, "Plant": f"{money} of capital"}
    sets = {
        "activities": list(dict.fromkeys(name for _, name in plants.g)),
        "external": list(units),
        "internal": PERIODS,
        "capacities": list(CAPACITIES),
    }
    values = {
        "activity_of": economy.ELECTRICITY,
        "external_unit": units,
        "product_of": economy.ELECTRICITY,
        "b0": DEMAND,
        "internal_unit": TWH,
        "S0": [size for size, _ in CAPACITIES.values()],
        "capacity_unit": [unit for _, unit in CAPACITIES.values()],
        "g": plants.g,
        "h_use": plants.h_use,
        "R": R,
    }
    about = replace(
        inputs.about,
        title=f"{inputs.about.title}, with a submodel of electricity",
        description=DESCRIPTION,
        credits=f"{CREDIT}\n{inputs.about.credits}",
    )
    return Inputs.create(
        inputs.schema,
        {**inputs.sets, **sets},
        {symbol: array for symbol, array in inputs.values.items() if array.size} | values,
        sources=inputs.sources | SOURCES,
        about=about,
        scenarios=SCENARIOS,
    )
