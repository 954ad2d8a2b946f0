"""A plan's reported tables as arrays, from which its checks start."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from multisector.inputs import Array
from multisector.modelling import Model, array


class Plan:
    """The tables as arrays over the years of the plan. The first `n` sectors are the industries."""

    def __init__(self, m: Model, tables: Mapping[str, pd.DataFrame]) -> None:
        self.model, self.tables, self.n = m, tables, len(m.industries)
        self.years = np.array(list(m.years))
        self.p = cache(lambda symbol: array(m.component(symbol)))
        self.x, self.c = self.now("x"), self.now("c")
        self.money, self.persons = (tables[name].to_numpy().max() for name in "xl")
        """The largest output and employment. The base year counts, since a plan may close everything."""
        intensity = np.hstack([self.p("q_VX"), self.p("q_VC")]).max(axis=(1, 2), initial=0)
        self.emitted = np.maximum(self.now("v").max(axis=1), 1e-3 * intensity * self.money)
        """By pollutant, the size of its emission, which is well above rounding even if none is left."""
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

    def rows(self, members: str) -> Array:
        """The positions of a set's sectors in the tables."""
        return self.tables["x"].index.get_indexer(list(self.model.component(members)))
