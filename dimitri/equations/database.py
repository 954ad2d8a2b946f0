"""The technology database on the model: what a sector can install, and whose coefficients it runs on."""

from __future__ import annotations

from typing import Any

import pyomo.core as pyo

from dimitri.inputs.technologies import Database
from multisector.modelling import Model, keep_names


def declare(m: Model) -> None:
    db = Database(m.inputs)
    usable = [n for n in m.technologies if n in db.options[db.sector[n]]]
    m.usable = pyo.Set(initialize=usable, dimen=1, doc="Technologies that this run can install")
    supplying = m.inputs.array("B").any(axis=2)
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
