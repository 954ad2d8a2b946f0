"""The technologies of a run, the variables, and their values before the first simulated year."""

from __future__ import annotations

from typing import Any

import pyomo.core as pyo

from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Sector, Term, Year, keep_names


def declare(m: Model) -> None:
    _declare_database(m)
    money = m.inputs.unit("{money}")
    I, K, N, T = m.sectors, m.kinds, m.usable, m.years

    m.x = pyo.Var(I, T, doc=f"Output [{money}]")
    m.x_tech = pyo.Var(N, T, doc=f"Output made with a technology [{money}]")
    m.z = pyo.Var(I, T, doc=f"Investment, by the sector that makes the goods [{money}]")
    m.v = pyo.Var(m.rows, T, doc="Total of a row of V [the row's unit]")
    m.r = pyo.Var(I, T, doc=f"Resources for investment [{money}]")
    m.gx = pyo.Var(I, T, doc="Growth of output [share per year]")
    m.c = pyo.Var(I, K, T, doc=f"Capacity [{money} of output]")
    m.c_star = pyo.Var(I, K, T, doc=f"Capacity planned for theta years ahead [{money} of output]")
    m.c_wanted = pyo.Var(I, K, T, doc=f"New capacity that the plan calls for [{money} of output]")
    m.c_delta = pyo.Var(I, K, T, doc=f"New capacity, in use from next year [{money} of output]")
    m.share = pyo.Var(N, T, doc="A technology's part of its sector's capacity [share]")
    m.chosen = pyo.Var(N, T, doc="A technology's part of its sector's new capacity [0 or 1]")


def last_output(m: Model, i: Sector, t: Year) -> Term:
    """x(t-1)."""
    return m.x[i, t - 1] if t - 1 in m.years else m.x0[i]


def past_growth(m: Model, i: Sector, t: Year) -> Term:
    """gx(t), also before the first simulated year."""
    return m.gx[i, t] if t in m.years else m.gx0[i, m.years.first() - t]


def _declare_database(m: Model) -> None:
    """What each sector can install, and whose coefficients a technology runs on."""
    db = Database(m.inputs)
    usable = [n for n in m.technologies if n in db.options[db.sector[n]]]
    m.usable = pyo.Set(initialize=usable, dimen=1, doc="Technologies that this run can install")
    supplying = m.inputs.filled("B").any(axis=2)
    supplies = [(k, i) for a, k in enumerate(m.kinds) for b, i in enumerate(m.sectors) if supplying[a, b]]
    m.supplies = pyo.Set(initialize=supplies, dimen=2, doc="Kind and supplier: the rows of B that are not 0")

    options = {i: tuple(db.options[i]) for i in m.sectors}
    original = {n: db.installed[db.sector[n]] for n in usable}
    rivals = {n: tuple(rival for rival in options[db.sector[n]][1:] if rival != n) for n in usable}
    columns = {(n, row): db.column(n, row) for n in usable for row in m.rows}
    share0 = {n: int(n == original[n]) for n in usable}
    m.installed = lookup(db.installed, m.sectors, doc="A sector's technology in the base year")
    m.options = lookup(options, m.sectors, doc="The technologies that a sector can install")
    m.original = lookup(original, m.usable, doc="The base year's technology in the same sector")
    m.rivals = lookup(rivals, m.usable, doc="The sector's other new technologies")
    m.column = lookup(columns, m.usable, m.rows, doc="Whose coefficient in a row of V a technology runs on")
    m.share0 = lookup(share0, m.usable, doc="1 for the base year's technology, else 0")
    keep_names(m, "share0")


def lookup(table: dict[Any, Any], *index: pyo.Set, doc: str) -> pyo.Param:
    """A Param of labels or lags, which say what a rule sums over."""
    return pyo.Param(*index, initialize=table, within=pyo.Any, doc=doc)


def runs_on(m: Model, n: str) -> str:
    """Whose column of A and B a technology runs on: its own, unless the structure is fixed."""
    return m.original[n] if m.structure.value == "fixed" else n
