"""The variables that several blocks share. The others are declared by their own block."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Model, Sector
from nessy.equations.forms import harm


def declare(m: Model) -> None:
    m.dates = pyo.Set(initialize=[*m.years, m.years.last() + 1], doc="The years, and the one after the last")
    money, labour = m.inputs.unit("{money}"), m.inputs.unit("{labour}")
    D, I, P, T = m.districts, m.sectors, m.indicators, m.years

    m.X = pyo.Var(D, I, T, doc=f"Gross output [{money}]")
    m.C = pyo.Var(D, I, T, doc=f"Final consumption [{money}]")
    m.S = pyo.Var(D, I, T, doc=f"Net exports out of the region, and additions to stocks [{money}]")
    m.I = pyo.Var(D, I, T, doc=f"Gross investment in the sector [{money}]")
    m.I_total = pyo.Var(D, T, doc=f"Gross investment in all sectors [{money}]")
    m.K = pyo.Var(D, I, m.dates, doc=f"Fixed assets at the start of the year [{money}]")
    m.L = pyo.Var(D, I, T, doc=f"Labour [{labour}]")
    m.N = pyo.Var(D, T, doc=f"Population [{m.inputs.unit('{population}')}]")
    m.R = pyo.Var(D, P, m.dates, doc="A stock at the start of the year, or a flow during it [its own unit]")
    m.net_load = pyo.Var(D, P, T, doc="Loads less restoration [the indicator's unit]")
    for name, sets, value, doc in (  # worked out when asked for, as `multisector.equations` does
        ("harm", [P], harm, "1 if a load raises the indicator, -1 if it lowers it: the paper's -J"),
        ("C0_size", [D, I], lambda m, d, i: abs(m.C0[d, i].value), "Absolute value of C0"),
        ("C0_share", [D, I], _consumption_share, "Share in the base year's consumption"),
    ):
        m.add_component(name, pyo.Param(*sets, default=value, within=pyo.Any, doc=doc))
    for d in D:
        for p in m.flows:
            m.R[d, p, m.dates.last()].fix()  # with no value: there is no flow after the last year


def _consumption_share(m: Model, d: str, i: Sector) -> float | None:
    total = sum(m.C0[d, j].value for j in m.sectors)
    return float(m.C0[d, i].value / total) if total > 0 else None
