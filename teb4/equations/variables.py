"""The variables (Annex 4)."""

from __future__ import annotations

from typing import Any

import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term, Year
from teb4.inputs.goals import PAPER_GOALS, describe_goal


def declare(m: Model) -> None:
    base_year = m.base_year.value
    m.periods = pyo.Set(initialize=[base_year, *m.years], doc="The base year and the years of the plan")
    money, labour = m.inputs.unit("[{money}]"), m.inputs.unit("[{labour}]")

    def lagged(sectors: Any, base: Any, doc: str) -> Any:
        def bounds(m: Model, i: Sector, t: Year) -> tuple[Term, Term]:
            if t > base_year:
                return 0, None
            return (base[i], base[i]) if i in m.industries else (0, 0)

        return pyo.Var(sectors, m.periods, bounds=bounds, doc=doc)

    def quantity(*sets: Any, doc: str) -> Any:
        return pyo.Var(*sets, m.years, bounds=(0, None), doc=doc)

    m.x = lagged(m.sectors, m.x0, f"Gross output {money}")
    m.w = lagged(m.sectors, m.w0, f"Capacity at the end of the year {money}")
    m.c = lagged(m.industries, m.c0, f"Consumption of domestic products {money}")
    m.e = lagged(m.industries, m.e0, f"Exports {money}")
    m.l = lagged(m.sectors, m.l0, f"Demand for labour {labour}")
    m.m = quantity(m.sectors, doc=f"Imports, other than non-competing consumer goods {money}")
    m.e_total = quantity(doc=f"Total exports {money}")
    m.m_total = quantity(doc=f"Total imports {money}")
    m.l_total = quantity(doc=f"Total demand for labour {labour}")
    m.v = quantity(m.pollutants, doc="Emission before abatement [the pollutant's unit]")
    m.z = quantity(m.pollutants, doc="Emission after abatement [the pollutant's unit]")

    for name in (g for g in PAPER_GOALS if g in m.goals):
        goal = describe_goal(m.inputs, name)
        bounds = (0, 1) if name == "F" else (None, None)
        m.add_component(name, pyo.Var(bounds=bounds, doc=f"{goal.meaning} [{goal.unit}]"))
    m.own_goals = pyo.Set(initialize=[g for g in m.goals if g not in PAPER_GOALS], dimen=1)
    m.own_goal = pyo.Var(m.own_goals, doc="The workbook's own goals [their own units]")
