"""The variables and derived coefficients that several files share.

Variables are indexed by district, then sector or indicator, then year. Stocks (K, Kz, Ka, KT, R) are those
at the start of a year and run over `m.dates`, one year longer than `m.years`. Whatever results report is
a Var, so that earlier years keep their values when a parameter is changed part of the way.
"""

from __future__ import annotations

import numpy as np
import pyomo.core as pyo

from multisector.modelling import Model, Sector, Term, add_param, keep_names
from nessy.inputs.symbols import RESOURCE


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
    for d in D:
        for p in m.flows:
            m.R[d, p, m.dates.last()].fix()  # with no value: there is no flow after the last year

    elapsed = np.arange(len(T))
    add_param(m, "years_elapsed", ["years"], elapsed, "Years since the base year: t - t0", mutable=False)
    harm = np.where(m.inputs.array("kind") == RESOURCE, -1, 1)
    doc = "1 if a load raises the indicator, -1 if it lowers it: the paper's -J"
    add_param(m, "harm", ["indicators"], harm, doc, mutable=False)
    keep_names(m, "years_elapsed", "harm")

    @m.Expression(D, I, doc="Absolute value of C0")
    def C0_size(m: Model, d: str, i: Sector) -> Term:
        return abs(m.C0[d, i])

    @m.Expression(D, I, doc="Share in the base year's consumption")
    def C0_share(m: Model, d: str, i: Sector) -> Term:
        return m.C0[d, i] / sum(m.C0[d, j] for j in I)


def declare_restoration(m: Model) -> None:
    D, Z, T, money = m.districts, m.restorers, m.years, m.inputs.unit("{money}")
    m.z = pyo.Var(D, Z, T, doc="Restoration [the indicator's unit]")
    m.Fz = pyo.Var(D, Z, T, doc="Capacity for restoration [the indicator's unit]")
    m.Kz = pyo.Var(D, Z, m.dates, doc=f"Fixed assets of restoration at the start of the year [{money}]")
    m.Iz = pyo.Var(D, Z, T, doc=f"Investment in restoration [{money}]")
    m.Iz_budget = pyo.Var(D, Z, T, doc=f"The same, with the part that goes to technology [{money}]")
    m.Lz = pyo.Var(D, Z, T, doc=f"Labour in restoration [{m.inputs.unit('{labour}')}]")
