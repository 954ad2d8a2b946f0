"""The accounting identities of a plan, worked out again from its reported tables.

They use the model's present parameter values, and evaluate none of its equations.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.modelling import Model, array, relative_gap, worst
from teb4.equations.goals import FINAL_YEARS
from teb4.inputs.goals import own_goals

TOTAL_ROWS = {"e_total": "exports", "m_total": "imports", "l_total": "employment"}


def _any_active(rows: Any) -> bool:
    return any(row.active for row in rows.values())


def _in_force(rows: Any, shape: tuple[int, ...]) -> Array:
    """Which rows of (20) or (35) define their goal: the active ones, or all if a user left none."""
    active = np.array([row.active for row in rows.values()], dtype=bool).reshape(shape)
    return active if active.any() else ~active


def largest_shortfall(m: Model, employment: Array) -> float:
    """Goal W: the most that total employment falls short of its target in any year."""
    shortfall = array(m.l_star) - employment
    return float(shortfall[_in_force(m.shortfall_goal, shortfall.shape)].max())


def consumption_balance(m: Model, c: pd.DataFrame) -> float:
    """Goal F: the least share of the room between its two limits that any sector's consumption takes."""
    rows = c.index.get_indexer(list(m.non_trade))
    c0, levels = array(m.c0)[rows, None], c.to_numpy()[rows]
    floor, room = array(m.gamma_L) * c0, (array(m.gamma_U) - array(m.gamma_L)) * c0
    above = np.diff(levels) - floor
    # A difference of two rounded figures is not exactly 0 where consumption is on its floor.
    above[np.abs(above) <= 1e-12 * levels[:, 1:]] = 0
    counts = (room > 0) & _in_force(m.consumption_floor, room.shape)
    return float((above[counts] / room[counts]).min(initial=1))


def residuals(
    m: Model, tables: Mapping[str, pd.DataFrame], summary: pd.Series
) -> dict[str, tuple[float, str]]:
    """By name, each identity's largest relative residual and its meaning."""
    plan = _Plan(m, tables)
    return {
        "output": (plan.output(), "(1) Output equals its uses"),
        "investment": (plan.investment(), "(1a) Investment follows from output and capacity"),
        "imports": (plan.imports(), "(13) Imports follow from production, investment and consumption"),
        "labour": (plan.labour(), "(22) Employment follows from output"),
        "emissions": (plan.emissions(), "(25), (28) Emissions follow from activity and abatement"),
        "totals": (plan.totals(), "The totals are the sums over sectors"),
        "value_added": (plan.value_added(), "Value added equals expenditure"),
        "goals": (plan.goals(summary), "(32)-(40) The goals follow from the plan"),
    }


class _Plan:
    """The tables as arrays over the years of the plan. The first `n` sectors are the industries."""

    def __init__(self, m: Model, tables: Mapping[str, pd.DataFrame]) -> None:
        self.model, self.tables, self.n = m, tables, len(m.industries)
        self.years = np.array(list(m.years))
        self.p = cache(lambda symbol: array(m.component(symbol)))
        self.x, self.c = self.now("x"), self.now("c")
        self.dw = self.now("w") - self.before("w")
        self.total = dict(zip(tables["totals"].index, self.now("totals"), strict=True))
        self.replacement = self.p("d").sum(axis=0) * self.x
        self.expansion = self.p("k").sum(axis=0) * self.dw
        self.capital_imports = self.p("q_MD") * self.replacement + self.p("q_MK") * self.expansion

    def now(self, name: str) -> Array:
        return self._in_years(name, self.years)

    def before(self, name: str) -> Array:
        return self._in_years(name, self.years - 1)

    def _in_years(self, name: str, years: Array) -> Array:
        table = self.tables[name]
        return table.to_numpy()[:, [table.columns.get_loc(year) for year in years.tolist()]]

    def through(self, symbol: str, activity: Array) -> Array:
        """Coefficients by row, sector and year, times an activity by sector and year."""
        return (self.p(symbol) * activity).sum(axis=1)

    def output(self) -> float:
        uses = self.through("a", self.x) + self.c + self.now("e") + self.now("i") + self.p("r_star")
        return relative_gap(self.x[: self.n], uses)

    def investment(self) -> float:
        by_origin = self.through("d", self.x) + self.through("k", self.dw) + self.p("io_star")
        by_destination = self.replacement + self.expansion + self.capital_imports
        return worst(
            relative_gap(self.now("i"), by_origin, self.x.max()),
            relative_gap(self.now("investment"), by_destination, self.x.max()),
        )

    def imports(self) -> float:
        imports = self.p("q_MI") * self.x + self.capital_imports
        imports[: self.n] += self.p("q_MC") * self.c
        imports[self.tables["x"].index.get_indexer(list(self.model.programmes))] += self.p("mo_star")
        return relative_gap(self.now("m"), imports, self.x.max())

    def labour(self) -> float:
        disembodied, embodied, theta = (
            1 + self.p("lambda_D"),
            1 + self.p("lambda_E"),
            self.p("theta")[:, None],
        )
        vintages = sum(np.where(age < theta, embodied**-age, 0) for age in range(int(theta.max())))
        progress = (disembodied * embodied) ** (self.years - self.p("base_year"))
        productivity = self.p("mu0")[:, None] * theta * progress / vintages
        new_output = self.x - self.before("x") * (1 - self.p("alpha") * (1 - embodied**theta))
        return relative_gap(self.now("l"), self.before("l") / disembodied + new_output / productivity)

    def emissions(self) -> float:
        m, abating = self.model, self.x[self.n :]
        gross = self.through("q_VX", self.x) + self.through("q_VC", self.c) + self.p("v_star")
        abated = (self.p("q_ZH") * abating[:, None]).sum(axis=0)
        targets = self.tables["v"].index.get_indexer([m.abates[i] for i in m.abatement])
        np.add.at(abated, targets, self.p("q_Z") * abating)
        abated[:, 0] = 0
        scale = np.maximum(np.abs(gross), np.abs(abated)).max(axis=1, keepdims=True)
        return worst(
            relative_gap(self.now("v"), gross, scale),
            relative_gap(self.now("z"), self.now("v") - abated, scale),
        )

    def totals(self) -> float:
        p, total = self.p, self.total
        non_competing = p("q_MN") * self.c.sum(axis=0)
        programmes = p("io_star").sum(axis=0) + p("mo_star").sum(axis=0)
        money = {
            "value added": ((1 - p("q_MI") - p("a").sum(axis=0)) * self.x).sum(axis=0),
            "consumption": ((1 + p("q_MC")) * self.c).sum(axis=0) + non_competing,
            "investment": self.now("investment").sum(axis=0) + programmes,
            "abatement": self.x[self.n :].sum(axis=0),
            "other demand": p("r_star").sum(axis=0),
            "exports": self.now("e").sum(axis=0),
            "imports": self.now("m").sum(axis=0) + non_competing,
            "balance": total["exports"] - total["imports"],
        }
        labour = {"employment": self.now("l").sum(axis=0), "unemployment": p("ls_star") - total["employment"]}
        return worst(*(relative_gap([total[row] for row in s], list(s.values())) for s in (money, labour)))

    def value_added(self) -> float:
        uses = ("consumption", "investment", "abatement", "other demand", "exports")
        expenditure = sum(self.total[row] for row in uses) - self.total["imports"]
        return relative_gap(self.total["value added"], expenditure)

    def goals(self, summary: pd.Series) -> float:
        m, p, total = self.model, self.p, self.total
        money, labour = total["value added"].max(), total["employment"].max()
        value_added, employment = (total[row][-FINAL_YEARS:].mean() for row in ("value added", "employment"))
        values_and_scales = {
            "C": (total["consumption"].mean(), money),
            "F": (consumption_balance(m, self.tables["c"]), 1),
            "L": (total["employment"].mean(), labour),
            "W": (largest_shortfall(m, total["employment"]), labour),
            "E": (total["exports"].mean(), money),
            "P": (value_added / p("y0") - employment / p("l0").sum(), 1),
        }
        for goal in "ZHG":
            counted = [n for n, k in enumerate(m.pollutants) if m.counts_in[k] == goal]
            values_and_scales[goal] = (
                self.now("z")[counted].sum() / len(self.years),
                self.size("v", counted),
            )
        for goal, terms in own_goals(m.inputs).items():
            value = sum(weight * self.element(name, index) for weight, name, index in terms)
            sizes = {name: self.size(name) for name in {name for _, name, _ in terms}}
            values_and_scales[goal] = (value, max(abs(weight) * sizes[name] for weight, name, _ in terms))
        gaps = [relative_gap(summary[g], *pair) for g, pair in values_and_scales.items()]
        # The summary's F and W come from these same tables, so hold them against the solver's as well.
        if _any_active(m.consumption_floor) and m.F.value is not None:
            gaps.append(m.F.value - summary["F"])
        if _any_active(m.shortfall_goal) and m.W.value is not None:
            gaps.append((summary["W"] - m.W.value) / (labour or 1))
        return worst(*gaps)

    def size(self, name: str, rows: list[int] | slice = slice(None)) -> float:
        values = self.total[TOTAL_ROWS[name]] if name in TOTAL_ROWS else self.now(name)[rows]
        return float(np.abs(values).max(initial=0))

    def element(self, name: str, index: tuple[str | int, ...]) -> float:
        if name in TOTAL_ROWS:
            return self.tables["totals"].at[TOTAL_ROWS[name], index[0]]
        return self.tables[name].at[index]
