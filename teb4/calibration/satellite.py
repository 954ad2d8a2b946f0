"""What an input-output table does not hold: the user's figures by sector, or else a default.

`FORM` is the sheet on which users give them, with the roles that sectors get from their activities.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from multisector.accounts.calibration import Allowed, Satellite, label_problems, value_problems
from multisector.accounts.classification import GOODS, MINING, UTILITIES, Activities
from multisector.accounts.iotable import VALUE_ADDED_PARTS
from multisector.accounts.satellite import Form
from multisector.inputs import Inputs
from multisector.inputs.changes import Change
from multisector.inputs.schema import NON_NEGATIVE, Range
from multisector.support.errors import InputError, Problem
from multisector.support.labels import listing
from teb4.calibration.accounts import Accounts
from teb4.inputs.parameters import SCHEMA

HOUSEHOLDS, OTHER = "households", "other"
"""Rows for the emissions that no sector causes."""

CHOICES = ("role", "investment")
EMISSIONS = ("acid", "hydrocarbons")
AMOUNTS = ("employment", "capital_formation", "depreciation", "capital", *EMISSIONS)
GROWTH = {"output": 0.02, "productivity": 0.015, "consumption": 0.02, "export": 0.03}
COLUMNS: dict[str, Allowed] = {
    **{name: SCHEMA.parameters[name].choices for name in CHOICES},
    **dict.fromkeys(AMOUNTS, NON_NEGATIVE),
    **{f"{name}_growth": Range(-0.5, 0.5) for name in GROWTH},
}

REPLACED, LIFE, LEAST_WEIGHT, GOODS_INTENSITY = 0.75, 20, 0.05, 5


def complete(
    base: Accounts, given: pd.DataFrame | None, sources: Mapping[str, str], *, without_capital: bool = False
) -> Satellite:
    """Check the user's columns and supply the rest. Raises InputError.

    An economy may have sectors that produce `without_capital`, as households' own staff do.
    """
    needed = ["employment"] if without_capital else ["employment", "capital"]
    given = pd.DataFrame(index=base.sectors) if given is None else given
    if problems := list(_label_problems(base, given, sources)) or list(_value_problems(base, given, needed)):
        raise InputError(problems)
    extra = Satellite.of(base.sectors, given, sources, COLUMNS)
    default = extra.default
    default("role", "services", "no sector earns a trade margin")
    default("investment", "planned", "no sector has an investment programme")
    weight = np.maximum(base.value_added, LEAST_WEIGHT * base.output)
    shares = weight / weight.sum()
    default("employment", 100 * shares, "employment is spread like value added")
    total = base.investment.sum() + base.imported_investment
    formation = default("capital_formation", total * shares, "investment is spread like value added")
    if "capital" in given:
        default("depreciation", extra["capital"] / LIFE, f"capital lasts {LIFE} years")
    worn = default("depreciation", REPLACED * formation, f"{REPLACED:.0%} of investment is replacement")
    default("capital", LIFE * worn, f"capital is {LIFE} years of depreciation")
    dirt = pollution_shares(base, extra["role"])
    for name in EMISSIONS:
        default(name, 100 * dirt, f"{name}: {POLLUTION_RULE}")
    for name, rate in GROWTH.items():
        default(f"{name}_growth", rate, f"{name} growth of {rate:.1%} a year")
    return extra


POLLUTION_RULE = f"spread like output, with goods {GOODS_INTENSITY} times as polluting as the rest"


def pollution_shares(base: Accounts, roles: Any) -> Any:
    weight = base.output * np.where(roles == "goods", GOODS_INTENSITY, 1)
    return weight / weight.sum()


def _label_problems(base: Accounts, given: pd.DataFrame, sources: Mapping[str, str]) -> Iterator[Problem]:
    yield from label_problems(given, sources, base.sectors, COLUMNS, (HOUSEHOLDS, OTHER))
    texts = []
    if set(EMISSIONS) & set(given) and (taken := {HOUSEHOLDS, OTHER} & set(base.sectors)):
        texts.append(f"{listing(sorted(taken))} stands for emissions outside the sectors. Rename the sector.")
    if "capital_formation" not in given and {"capital", "depreciation"} & set(given):
        texts.append("capital and depreciation are valued by capital_formation. Give that column too.")
    yield from (Problem("satellite", text) for text in texts)


def _value_problems(base: Accounts, given: pd.DataFrame, needed: list[str]) -> Iterator[Problem]:
    empty = pd.Series(base.output == 0, base.sectors)
    for name in given:
        cells = given[name] if name in EMISSIONS else given.loc[base.sectors, name]
        numbers = pd.to_numeric(cells, errors="coerce").astype(float)
        faults = {}
        if name in AMOUNTS:
            faults["must be 0 without output"] = empty & (numbers[base.sectors] > 0)
            if name != "employment" and numbers.sum() == 0:
                faults["is 0 throughout"] = numbers == 0
        if name in needed:
            faults["must be above 0 where there is output"] = ~empty & (numbers[base.sectors] == 0)
        yield from value_problems(cells, COLUMNS[name], faults)


LARGEST_SHORTFALL = 0.03
"""Of base-year employment. Steady growth at the default rates falls short by about 0.02."""
MANY_SECTORS = 70
"""With more, a plan can take minutes."""
RATES = [f"{name}_growth" for name in GROWTH]


def _propose(sectors: Activities) -> dict[str, pd.Series]:
    """As in sections 2.3 and 2.6 of the paper."""
    programme = sectors.mostly(*MINING, *UTILITIES, "real estate", "public administration")
    return {
        "role": sectors.label("services", goods=sectors.mostly(*GOODS), trade=sectors.mostly("trade")),
        "investment": sectors.label("planned", programme=programme),
    }


def _limit_shortfall(inputs: Inputs) -> Inputs:
    """No goal values capacity after the horizon, so an unlimited plan ends in a slump.

    At the user's own rates of growth, nothing says what limit can be met.
    """
    if not set(RATES) <= set(inputs.defaults):
        text = "no goal has a limit, so a plan may run down capital and employment in its last years."
        return replace(inputs, notes=[*inputs.notes, Problem("Goals", f"{text} Give W an upper limit.")])
    rule = f"employment stays within {LARGEST_SHORTFALL:.0%} of its target, or a plan would end in a slump"
    limit = Change("goal_U", "set", round(LARGEST_SHORTFALL * float(inputs["l0"].sum()), 6), "W")
    return replace(
        inputs.changed(limit),
        changes=(),
        unchanged=None,
        notes=inputs.notes,
        sources=inputs.sources | {"goal_U": f"assumption: {rule}"},
        defaults=inputs.defaults | {"limit on goal W": rule},
    )


def note_size(inputs: Inputs) -> Inputs:
    if (count := len(inputs.sets["industries"])) > MANY_SECTORS:
        text = f"a plan for {count} sectors can take minutes to solve. For quick runs, add --groups."
        inputs = replace(inputs, notes=[*inputs.notes, Problem("", text)])
    return inputs


def finish(inputs: Inputs) -> Inputs:
    return _limit_shortfall(note_size(inputs))


FORM = Form(
    {
        "role": "Trade earns its margins on goods",
        "investment": "Chosen by the plan, or given as a programme",
        "employment": "Thousand persons",
        "capital_formation": "Investment by the sector that uses it, in any unit",
        "depreciation": "In the unit of capital_formation",
        "capital": "The stock, in the unit of capital_formation",
        "acid": "Emission, million mol H+",
        "hydrocarbons": "Emission, million kg",
        **dict.fromkeys(RATES, "Real, per year: 0.02 is 2%"),
    },
    {name: SCHEMA.parameters[name].choices for name in CHOICES},
    _propose,
    (HOUSEHOLDS, OTHER),
    EMISSIONS,
    finish,
    alike=[("households", "government"), ("product_taxes", *VALUE_ADDED_PARTS)],
)
