"""The equations of a simulation, worked out again from its reported tables.

They use the model's present parameter values, and evaluate none of its equations. A row that a user has
deactivated is left out.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dimitri.results.coefficients import Coefficients
from dimitri.results.tables import ROLE_TABLES
from multisector.inputs import Array
from multisector.modelling import Model, array, in_force, relative_gap, worst


def residuals(
    m: Model, tables: Mapping[str, pd.DataFrame], coefficients: Coefficients | None = None
) -> dict[str, tuple[float, str]]:
    """By name, each identity's largest relative residual and its meaning."""
    run = _Run(m, tables, coefficients or Coefficients(m))
    checks = {
        "output": (run.output(), "(1) Output equals its uses"),
        "rows": (run.rows(), "(2) The rows of V follow from output, and add up over sectors"),
        "investment": (run.investment(), "(3) Investment by origin equals investment by destination"),
        "capacity": (run.capacity(), "(7), (8) Capacity is the vintages still in use"),
        "technology": (run.technology(), "(9) Technologies have the shares of their vintages"),
        "prices": (run.prices(), "Prices have risen by as much as costs"),
        "value_added": (run.value_added(), "Value added equals expenditure less imports"),
    }
    if "embodied" in tables:
        checks["embodied"] = (
            run.embodied(),
            "Final demand embodies all that sectors use and emit",
        )
    return checks


def _gap(left: Array, right: Array, counts: Any = True, scale: Any = None) -> float:
    """The largest gap among the figures that count, relative to `scale` or the largest figure of its year."""
    if scale is None:
        scale = np.abs(left).reshape(-1, left.shape[-1]).max(axis=0)
    return relative_gap(np.where(counts, left, 0), np.where(counts, right, 0), scale)


class _Run:
    """The tables as arrays over the simulated years."""

    def __init__(self, m: Model, tables: Mapping[str, pd.DataFrame], co: Coefficients) -> None:
        self.m, self.tables, self.co, self.years = m, tables, co, list(m.years)
        self.x, self.z, self.y = self.now("x"), self.now("z"), array(m.y).sum(axis=0)
        self.size = np.abs(self.x).max(axis=0)
        self.share, self.chosen = (
            tables[name].droplevel("sector").loc[list(m.usable), self.years].to_numpy()
            for name in ("share", "chosen")
        )
        self.x_tech = self.share * self.x[co.owner]
        self.c, self.c_delta = (self.now(n).reshape(len(self.x), len(m.kinds), -1) for n in ("c", "c_delta"))
        self.dep = array(m.dep)
        age = np.arange(1, len(m.ages) + 1)[:, None] + np.arange(len(self.years))
        surviving = (array(m.S0)[..., None] * (age <= self.dep[..., None, None])).sum(axis=2)
        self.inherited = array(m.c0)[..., None] * surviving
        age = np.arange(len(self.years)) - np.arange(len(self.years))[:, None]
        self.in_use = (age >= 1) & (age <= self.dep[..., None, None])
        """By sector, kind, year of installation and year."""
        self.vintages = self.inherited + np.einsum("iks,ikst->ikt", self.c_delta, self.in_use)

    def now(self, name: str) -> Array:
        return self.tables[name][self.years].to_numpy()

    def output(self) -> float:
        return _gap(self.x, self.co.A @ self.x_tech + self.y + self.z, in_force(self.m.output_balance))

    def rows(self) -> float:
        v, kept = self.now("v"), in_force(self.m.value_added)
        scale = np.abs(self.co.V) @ np.abs(self.x_tech)
        gaps = [_gap(v, self.co.V @ self.x_tech, kept, scale)]
        for role, name in ROLE_TABLES.items():
            if (at := self.co.roles == role).any():
                by_sector = self.now(name).reshape(at.sum(), *self.x.shape)
                gaps.append(_gap(v[at], by_sector.sum(axis=1), kept[at], scale[at]))
        return worst(*gaps)

    def investment(self) -> float:
        kept, installing = in_force(self.m.investment), self.chosen[:, None] * self.c_delta[self.co.owner]
        domestic = (self.now("investment") - self.now("imported_investment")).sum(axis=0)
        return worst(
            _gap(self.z, np.einsum("kin,nkt->it", self.co.B, installing), kept, self.size),
            _gap(self.z.sum(axis=0), domestic, kept.all(axis=0), self.size),
        )

    def capacity(self) -> float:
        kept = np.logical_and.accumulate(in_force(self.m.present_capacity), axis=2)
        return _gap(self.c, self.vintages, kept, np.maximum.accumulate(np.abs(self.c).max(axis=(0, 1))))

    def technology(self) -> float:
        m, co = self.m, self.co
        at = co.owner, np.array([list(m.kinds).index(m.kappa[i]) for i in m.sectors])[co.owner]
        own = np.einsum("ns,nst->nt", self.chosen * self.c_delta[at], self.in_use[at])
        own[co.installed] += self.inherited[at][co.installed]
        bearing = self.vintages[at]
        return worst(
            _gap(self.share * bearing, own, in_force(m.technology_mix), bearing),
            relative_gap(co.belongs @ self.share, 1),
        )

    def prices(self) -> float:
        m, co, rho = self.m, self.co, float(array(self.m.rho))
        annuity = (1 / self.dep if rho < 1e-9 else rho / (1 - (1 + rho) ** -self.dep))[co.owner].T
        money = np.array([row in m.money_rows for row in m.rows])
        goods = co.A + np.einsum("kn,kin->in", annuity, co.B)
        given = co.V[money].sum(axis=0) + (annuity * co.B_M).sum(axis=0)
        p = self.now("p")
        cost = goods.T @ p + given[:, None] + co.V[~money].T @ array(m.levy)
        rise = co.belongs @ (self.share * cost) - (goods.sum(axis=0) + given)[co.installed, None]
        costed = co.belongs @ ~in_force(m.unit_cost) == 0
        return _gap(p, 1 + rise, in_force(m.price) & costed)

    def value_added(self) -> float:
        m, total = self.m, self.tables["totals"][self.years].T
        spent = total["final demand"] + total["investment"]
        imports = total["imported inputs"] + total["imported investment"]
        kept = np.vstack([in_force(e) for e in (m.output_balance, m.investment, m.value_added)]).all(axis=0)
        return _gap(self.now("value_added").sum(axis=0), (spent - imports).to_numpy(), kept, self.size)

    def embodied(self) -> float:
        physical = np.array([row in self.m.physical_rows for row in self.m.rows])
        embodied = self.now("embodied").reshape(physical.sum(), -1, len(self.years))
        kept, scale = in_force(self.m.value_added)[physical], np.abs(embodied).sum(axis=1)
        return _gap(self.now("v")[physical], embodied.sum(axis=1), kept, scale)
