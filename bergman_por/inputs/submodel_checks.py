"""What the submodels ask of the inputs beyond the range of each parameter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bergman_por.inputs.submodel_fit import TECHNOLOGY, fit
from bergman_por.inputs.submodel_structure import CAPITAL, IMPORTS, LABOUR, structure_problems, switched_off
from multisector.inputs import Inputs
from multisector.inputs.checks import offenders
from multisector.inputs.schema import Check, CheckWarning
from multisector.support.errors import Problem, SolveError
from multisector.support.labels import listing

_ACCOUNT_OF = {LABOUR: "labour_income", CAPITAL: "capital_income", IMPORTS: "complementary_imports"}
VISIBLE_STEP = 1e-4
WITHOUT = " without submodel"
"""Ends the name of the scenario for a later year in which the submodels are off."""


def submodels_fit_the_base_year(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.sets["activities"]:
        return
    try:
        base = fit(inputs)
    except SolveError as error:
        sheet = inputs.schema.table_of["g" if error.status == "unbounded" else "S0"].sheet
        yield Problem(sheet, f"the base year cannot be reproduced. {error.diagnosis}")
        return
    for row, n in np.argwhere(base.rest < 0):
        i, j = inputs.sets["resources"][row], inputs.sets["sectors"][n]
        used, available = base.used[row, n], base.available[row, n]
        place = inputs.place(_ACCOUNT_OF[str(i)], j) if i in _ACCOUNT_OF else inputs.place("flows", (i, j))
        text = f"the activities of {j} use {used:,.6g} of {i} in the base year, but the accounts have "
        text += f"only {available:,.6g}. Lower their use in g or R, and check its units."
        if i == CAPITAL:
            income, rents = inputs.array("capital_income")[n], base.rents[n]
            cost = used * (inputs.array("Q0") + inputs.array("delta")[n])
            text = (
                f"in the base year the capacities of {j} earn rents of {rents:,.6g} and its activities' "
                f"capital costs {cost:,.6g}, together more than its capital income of {income:,.6g}. Lower "
                "the use of capital, or lower the rents by more capacity (S0) for the cheap activities."
            )
        yield Problem(place, text)
    for n in np.flatnonzero(base.step > VISIBLE_STEP):
        j, step = inputs.sets["sectors"][n], base.step[n]
        more = f"costs {100 * step:.3g}% of the price more" if np.isfinite(step) else "cannot be made"
        text = (
            f"in the base year the submodel of {j} is exactly at a limit: one more unit {more}. Rents are "
            "those of the last unit made, and demand will raise the price before output. If that is not "
            "meant, leave the dearest activity in use some spare capacity."
        )
        yield CheckWarning(inputs.schema.table_of["S0"].sheet, text)


def purchases_have_a_market(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.sets["activities"]:
        return
    supply = inputs.array("output") - inputs.array("exports") + inputs.array("imports")
    absent = np.append(supply <= 1e-12 * inputs.array("output"), [False] * len(_ACCOUNT_OF))
    for place, what, _ in offenders(inputs, "R", absent[:, None] & (inputs.array("R") > 0)):
        text = f"{what} must be 0, as that product is not sold at home. Put it in the row {IMPORTS}."
        yield Problem(place, text)


def every_part_is_used(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.sets["activities"]:
        return
    g, h, first = inputs.array("g"), inputs.array("h_use"), len(inputs.sets["external"])
    free = g[:first].any(axis=1) & ~inputs.array("R").any(axis=0)
    idle = ~(g > 0).any(axis=0) & ~(h < 0).any(axis=0)
    for symbol, name, mask, text in (
        ("R", "external", free, "these commodities take no input in R, so they cost nothing"),
        ("h_use", "capacities", ~(h > 0).any(axis=1), "no activity uses these capacities"),
        ("g", "activities", idle, "these activities make nothing and add no capacity, so they never run"),
    ):
        if mask.any():
            labels = listing(np.array(inputs.sets[name])[mask])
            yield CheckWarning(
                inputs.schema.table_of[symbol].sheet, f"{text}: {labels}. Check the cells and signs."
            )


def changes_are_shocks(inputs: Inputs) -> Iterator[Problem]:
    for change in inputs.changes:
        if change.parameter in TECHNOLOGY:
            text = (
                f"{change.parameter} describes the base year, so this change fits the submodel anew and is "
                "no shock: alone, it leaves the economy as it was. For a shock, change S or input_factor."
            )
            yield CheckWarning(change.place(), text)


def the_switch_loses_nothing(inputs: Inputs) -> Iterator[Problem]:
    if not inputs.sets["activities"]:
        return
    if switched_off(inputs):
        ready = "".join(
            f' Or run the scenario "{name}".' for name in inputs.scenarios if name.endswith(WITHOUT)
        )
        for symbol, usual in (("S", inputs.array("S0")), ("input_factor", 1)):
            for place, what, _ in offenders(inputs, symbol, inputs.filled(symbol) != usual):
                yield Problem(place, f"{what} needs its submodel. Remove it, or set submodels to on.{ready}")
    # Plants that earn rents are no part of the stock of capital, so the switch moves its base-year value.
    order, before = [change.parameter for change in inputs.changes], inputs.unchanged
    if "submodels" in order and before is not None and switched_off(before) != switched_off(inputs):
        anew = {c.parameter for c in inputs.changes[order.index("submodels") :] if c.operation == "set"}
        for symbol in (symbol for symbol in ("K_total", "I") if symbol not in anew):
            if symbol in order[: order.index("submodels")] or not np.isnan(before.array(symbol)):
                text = (
                    f"{symbol} was given before submodels was switched, which changes what counts as capital."
                )
                remedy = f"Switch it on the sheet Settings, or before any change to {symbol}."
                yield Problem(inputs.place(symbol), f"{text} {remedy}")


SUBMODEL_CHECKS: tuple[Check, ...] = (
    the_switch_loses_nothing,
    structure_problems,
    submodels_fit_the_base_year,
    purchases_have_a_market,
    every_part_is_used,
    changes_are_shocks,
)
