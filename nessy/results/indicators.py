"""Table `indicators`, which has the same meaning in every model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from multisector.inputs import Array
from multisector.modelling import Model, array
from multisector.results import Results
from multisector.results.indicators import Pollutant, add_indicators
from nessy.inputs.symbols import RESOURCE
from nessy.results.charts import unit_of
from nessy.results.tables import Tables


def indicators(results: Results, m: Model, tables: Tables, prices: Mapping[str, Array]) -> None:
    """The region as a whole. A pollutant's emission is its load less restoration, before any migration."""
    total = tables["totals"]
    years = list(total.columns)

    def path(name: str) -> Array:
        return array(m.component(name))[..., : len(years)]

    other_imports = (array(m.A_other)[..., None] * path("X")).sum(axis=(0, 1))
    add_indicators(
        results,
        years,
        gdp=total.loc["final product"] - other_imports if "final product" in total.index else np.nan,
        consumption=total.loc["consumption"],
        employment=sum(path(name).sum(axis=(0, 1)) for name in ("L", "Lz") if getattr(m, name, ())),
        pollutants={
            p: Pollutant(
                path("net_load")[:, n].sum(axis=0), unit_of(m, p) or "its own unit", prices.get(p, np.nan)
            )
            for n, p in enumerate(m.indicators)
            if m.kind[p] != RESOURCE
        },
    )
