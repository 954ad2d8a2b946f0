"""Limits in single years, on what the paper's goals limit only on average."""

from __future__ import annotations

from multisector.modelling import Model, Relation, Term, Year
from teb4.inputs.goals import YEARLY_TOTALS, pollutants_limited


def declare(m: Model) -> None:
    counted = pollutants_limited(m.inputs)

    @m.Expression(m.limited, m.years, doc="A year's consumption C, employment L, exports E or emission")
    def yearly(m: Model, g: str, t: Year) -> Term:
        if g in YEARLY_TOTALS:
            return m.component(YEARLY_TOTALS[g])[t]
        return sum(m.z[k, t] for k in counted[g])

    @m.Constraint(m.limited, m.years, doc="Lower limit in a year")
    def yearly_floor(m: Model, g: str, t: Year) -> Relation:
        return m.yearly[g, t] >= m.yearly_L[g, t]

    @m.Constraint(m.limited, m.years, doc="Upper limit in a year")
    def yearly_ceiling(m: Model, g: str, t: Year) -> Relation:
        return m.yearly[g, t] <= m.yearly_U[g, t]
