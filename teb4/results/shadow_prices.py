"""The tables of the limits that bind a plan and of what they cost."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from multisector.results import Results
from multisector.solvers.expressions.matrix import LOWER, UPPER, Floats, Side
from multisector.solvers.lp import Solution
from multisector.solvers.lp.general import whole_names
from multisector.solvers.lp.slopes import Slope
from multisector.support.labels import year_runs
from teb4.inputs.parameters import MONEY
from teb4.results.limits import GOAL_LIMITS, YEARLY_LIMITS, Limit, Limits, cells, limit_table
from teb4.results.plan import Plan
from teb4.results.slack import largest_room

ON_SCREEN = 6
"""How many limits the screen shows besides those on goals."""
_REACHED = 1e-9


def add_shadow_prices(results: Results, solution: Solution) -> None:
    """Add the tables `main_limits`, `limits` and `product_prices`."""
    m, goal = results.model, solution.aim.name
    if whole := whole_names(solution.programme):
        results.notes.append(
            f"With integer variables ({whole}) there are no shadow prices. Those in tables limits and "
            "product_prices and in model.dual are blank, and table main_limits is empty. For the prices at "
            "these whole numbers, fix the variables and solve again."
        )
    price = solution.shadow_price
    solution = replace(solution, duals=np.nan_to_num(solution.duals))
    catalogue = Limits(solution.programme, solution.lower, solution.upper)
    sizes = solution.programme.matrix.sizes(solution.x)
    scales = np.maximum(sizes, solution.programme.units)
    limits = catalogue.describe(_binding(catalogue, solution, scales))
    distance = np.minimum(np.abs(solution.levels - solution.upper), np.abs(solution.levels - solution.lower))
    reached = [solution.programme.components[k] for k in np.flatnonzero(distance <= _REACHED * scales)]
    room = largest_room(Plan(m, results.tables), results.summary, reached)
    results.add_check("binding", room, "The limits that hold the plan back are reached")
    priced = [limit for limit in limits if solution.duals[limit.side[0]] and (limit.symbol or limit.is_own)]
    effects = {k: _effect(solution, s) for k, s in zip(priced, catalogue.slopes(priced), strict=True)}
    goal_unit = catalogue.goal_unit(goal) if goal in m.goals else ""
    measure = f"{goal} ({goal_unit})" if goal_unit else goal

    if goal == "C" and any(limit.symbol in YEARLY_LIMITS for limit in priced):
        results.notes.append(
            f"C is an average over {len(m.years)} years, so a limit costs {len(m.years)} times the "
            "change in C over the whole plan. Table indicators has the price of an emission per tonne."
        )

    main = _main_limits(effects, sizes, goal)
    unit = f"{goal_unit}{'; ' if goal_unit else ''}at the margin, so a larger change may yield less"
    title = "The limits that matter most"
    results.add_table("main_limits", main, title, unit, sheet="Main limits", show=not main.empty)

    table = limit_table(limits)
    table.insert(4, "shadow price", [price(k.component) + 0.0 for k in limits])
    table.insert(5, "unit", [f"{measure} per {k.unit or 'unit'}" for k in limits])
    table["per unit of value"] = [
        effects.get(k, 0.0) if (k.symbol or k.is_own) and not whole else math.nan for k in limits
    ]
    unit = (
        f"Shadow price: the change in {goal} per unit by which the limit is loosened (for an equality: "
        f"raised); 0 where the limit only holds back other goals. Last column: the change in {goal} per "
        "unit added to the value. Both hold at the margin"
    )
    results.add_table("limits", table, "Limits that bind", unit, sheet="Limits")

    rows = [[m.output_balance[i, t] for t in m.years] for i in m.industries]
    prices = pd.DataFrame(
        [[price(row) + 0.0 if row.active else math.nan for row in line] for line in rows],
        pd.Index(list(m.industries), name="sector"),
        pd.Index(list(m.years), name="year"),
    )
    title = f"Shadow prices of (1): the change in {goal} if given demand r_star for a product rises by one"
    results.add_table("product_prices", prices, title, f"{measure} per {MONEY}", sheet="Product prices")


def _binding(catalogue: Limits, solution: Solution, sizes: Floats) -> list[Side]:
    """The limits with a price, and the others that the plan reaches."""
    programme, m = solution.programme, catalogue.model
    duals = solution.aim.sign * solution.duals
    tolerance = _REACHED * sizes
    at_upper, at_lower = (np.abs(solution.levels - b) <= tolerance for b in (solution.upper, solution.lower))
    upper = np.where(duals != 0, duals > 0, at_upper)
    # A floor on consumption that only the rise of F has reached does not bind.
    raised_by_f = solution.value(m.F) > _REACHED
    sides = []
    for k in np.flatnonzero((duals != 0) | at_upper | at_lower).tolist():
        side = k, UPPER if upper[k] else LOWER
        idle = raised_by_f and programme.components[k].parent_component() is m.consumption_floor
        if not catalogue.is_fact(side) and (duals[k] or not (idle or catalogue.is_natural(side))):
            sides.append(side)
    return sides


def _effect(solution: Solution, slopes: Sequence[Slope]) -> float:
    """The change in the aim per unit rise of a parameter: its slopes at the prices of their bounds."""
    effect = 0.0
    for slope in slopes:
        dual = float(solution.duals[slope.side[0]])
        if solution.aim.sign * dual * slope.side[1] > 0:
            effect += dual * slope.at(solution.x)
    return effect


def _main_limits(effects: dict[Limit, float], sizes: Floats, goal: str) -> pd.DataFrame:
    """The limits on goals, and those whose easing by a small step in all binding years yields most."""
    found = []
    for _, group in groupby(effects, lambda limit: (limit.family, limit.label)):
        limits = list(group)
        first, effect = limits[0], sum(effects[limit] for limit in limits)
        step = max(limit.step(sizes[limit.side[0]]) for limit in limits)
        move = (first.direction or 1) * 10.0 ** round(math.log10(step))
        name = f"{first.symbol} {first.label}" if first.symbol else f"{first.meaning} {first.label}"
        years = year_runs([limit.year for limit in limits if limit.year])
        row = name.strip(), first.equation, years, cells(limits, 1), f"{move:+g}", effect * move
        if effect:
            found.append((first.symbol not in GOAL_LIMITS, -abs(effect * step), row))
    found.sort()
    rows = [row for *_, row in found[: ON_SCREEN + sum(not other for other, *_ in found)]]
    columns = ["limit", "equation", "years", "cell", "if changed by", f"{goal} changes by"]
    return pd.DataFrame(rows, columns=columns).set_index("limit")
