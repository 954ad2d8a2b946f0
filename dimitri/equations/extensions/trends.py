"""Trends in the physical rows of V, which reach old and new capacity alike. The paper has none."""

from __future__ import annotations

from dimitri.equations.variables import lookup
from multisector.modelling import Model, Sector, Term, Year


def declare(m: Model) -> None:
    base = m.years.first() - 1
    elapsed = {t: t - base for t in m.years}
    m.elapsed = lookup(elapsed, m.years, doc="Years since the base year")

    @m.Expression(m.physical_rows, m.sectors, m.years, doc="A row of V, as a multiple of the base year's")
    def V_trend(m: Model, row: str, i: Sector, t: Year) -> Term:
        common = m.V_exempt[row, i] + (1 - m.V_exempt[row, i]) * m.V_factor[row, t]
        return common * (1 + m.V_drift[row, i]) ** m.elapsed[t]


def trended(m: Model, V: Term, row: str, n: str, t: Year) -> Term:
    """A coefficient V of technology n, as it is in t."""
    return V * m.V_trend[row, m.sector_of[n], t] if "trends" in m.extensions and row in m.physical_rows else V
