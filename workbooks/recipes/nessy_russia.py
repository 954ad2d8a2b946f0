"""Russia in 2010-2030: the paper's nature-economy model, with a measured economy and an assumed nature."""

from pathlib import Path

import pandas as pd

import nessy
from multisector.accounts.calibration import Calibrated, split
from multisector.inputs import About, Inputs
from multisector.inputs.changes import Change
from nessy.inputs.parameters import SCHEMA
from workbooks.recipes.russian_nature import indicators, sectors
from workbooks.recipes.russian_nature.indicators import BUDGET, DISTRICT, INDICATORS, PROGRAMME_YEARS
from workbooks.recipes.russian_nature.sectors import CONSTRUCTION, SERVICES
from workbooks.recipes.sources import find, wiod

YEAR, HORIZON, GROWTH, TECHNOLOGY = 2010, 20, 0.03, 0.15
PWT = "Penn World Table 8.1 (Feenstra, Inklaar and Timmer)"
DESCRIPTION = (
    "The nature-economy model (4)-(10), with the paper's 13 sectors, 8 indicators and three scenarios. The "
    "economy starts from Russia's input-output table of 2010, and is in its prices. Every figure on nature, "
    "restoration and technology is invented: the runs illustrate the paper, and say nothing about Russia's "
    "environment."
)


CEILINGS = {"Water pollution": 3, "Air pollution": 2}
FLOORS = {"Soil quality": 97, "Timber": 97, "Wildlife": 97}


def _from_then_on(levels: dict[str, int]) -> dict[tuple[str, str, int], float]:
    """Limits for optimise, from the end of the paper's five-year programme."""
    years = range(YEAR + PROGRAMME_YEARS, YEAR + HORIZON + 1)
    return {(DISTRICT, p, t): level for p, level in levels.items() for t in years}


def build(data: Path) -> Inputs:
    """The inputs. Without a scenario they are the paper's Scenario 0."""
    table = wiod.national_table(data, "RUS", YEAR, "RUB").convert(1e-3, "billion RUB")
    table = table.aggregate(sectors.groups(table.sectors))
    totals = pd.read_csv(find(data, "other/russia_totals.csv"), index_col="year").loc[YEAR].to_dict()
    value_added = table.primary_inputs.loc["value_added"]
    satellite = pd.DataFrame(
        {
            "employment": 1000 * totals["emp"] * value_added / value_added.sum(),
            "depreciation": totals["delta"],
            "capital_share": 1 - totals["labsh"],
        }
    )
    whole = f"data: {PWT}, {YEAR}, for the whole economy\nassumption: "
    sources = dict.fromkeys(satellite, f"{whole}it holds in every sector")
    sources["employment"] = f"{whole}employment is spread like value added"
    base = nessy.calibrate(
        table, satellite, sources=sources, horizon=HORIZON, growth=GROWTH, district=DISTRICT
    )

    X0, I0, C0 = (base[symbol].loc[DISTRICT] for symbol in ("X0", "I0", "C0"))
    found: Calibrated = {s: (values, base.sources[s]) for s, values in base.values.items() if values.size}
    found |= {
        "g_I": (GROWTH, "paper: Scenario 0"),
        "sector_meaning": (sectors.MEANINGS, "paper: Table 1\nassumption: its match with WIOD's industries"),
        "N0": (totals["pop"], f"data: {PWT}, {YEAR}"),
        **indicators.nature(X0, I0, C0, totals["pop"], value_added.sum()),
        **indicators.restoration(),
        "I_rise": (0.06, "assumption: twice the growth in Scenario 0"),
        "I_fall": (0, "assumption: in a growing economy no sector's investment falls"),
        "R_max": (_from_then_on(CEILINGS), "assumption: pollution is back at its level of 2010"),
        "R_min": (_from_then_on(FLOORS), "assumption: these resources lose at most 3%"),
    }
    values, sources = split(found)
    return Inputs.create(
        SCHEMA,
        {
            "districts": [DISTRICT],
            "sectors": table.sectors,
            "indicators": list(INDICATORS),
            "restorers": [row.restorer for row in INDICATORS.values()],
        },
        values,
        sources=sources,
        about=About("Russia, 2010-2030", DESCRIPTION, base.about.units, f"{wiod.CREDIT}\n{PWT}"),
        scenarios=_scenarios(base),
    )


def _scenarios(base: Inputs) -> dict[str, list[Change]]:
    first, after = YEAR + 1, YEAR + 1 + PROGRAMME_YEARS
    programme = [
        Change(
            "Iz_set",
            "set",
            round(BUDGET * row.budget),
            row.restorer,
            f"{first}:{after - 1}",
            "Assumed",
        )
        for row in INDICATORS.values()
    ]
    programme.append(Change("Iz_set", "set", 0, "", str(after), "Paper: the programme lasts five years"))

    # Construction sells next to nothing to consumers, so it can only serve the programme by growing.
    X0, L0, beta = (base[symbol].loc[DISTRICT] for symbol in ("X0", "L0", "beta"))
    extra = indicators.CAPITAL_GOODS[CONSTRUCTION] * BUDGET / (X0[CONSTRUCTION] * (1 + GROWTH))
    moved = round(L0[CONSTRUCTION] * ((1 + extra) ** (1 / beta[CONSTRUCTION]) - 1), -1)
    for sector, step in ((CONSTRUCTION, moved), (SERVICES, -moved)):
        note = f"Assumed: {moved:.0f} thousand workers move from services to build the new plant"
        programme += [
            Change("L_set", "set", round(L0[sector] + step, 3), sector, str(first), note),
            Change("L_set", "set", round(L0[sector], 3), sector, str(after), "They return"),
        ]
    return {
        "0 Inertia": [Change("g_I", "set", GROWTH, note="Paper: investment grows 3%, none in restoration")],
        "1 Stabilisation": programme,
        "2 Technology": [*programme, Change("tau", "set", TECHNOLOGY, note="Paper: 15% goes to technology")],
    }
