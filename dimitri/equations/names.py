"""What the rules take from the technology database, as Params that `multisector.equations` can name.

An element is worked out when it is asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pyomo.core as pyo

from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Sector, Year


def declare(m: Model, db: Database) -> None:
    I, K, N, T, first = m.sectors, m.kinds, m.usable, m.years, m.years.first()

    def add(name: str, index: list[Any], value: Callable[..., Any], doc: str) -> None:
        m.add_component(name, pyo.Param(*index, default=lambda m, *at: value(*at), within=pyo.Any, doc=doc))

    def rivals(n: str, listed: Callable[[int, int], bool]) -> tuple[str, ...]:
        options = db.options[db.sector[n]]
        return tuple(rival for at, rival in enumerate(options) if at and listed(at, options.index(n)))

    def in_use(i: Sector, t: Year) -> tuple[Year, ...]:
        return tuple(range(t - m.dep[i, m.kappa[i]], t))

    def built(n: str, t: Year) -> tuple[Year, ...]:
        return tuple(s for s in in_use(db.sector[n], t) if s >= first)

    def inherited(n: str, t: Year) -> tuple[Year, ...]:
        return tuple(s for s in in_use(db.sector[n], t) if s < first and m.share0[n])

    def retiring(i: Sector, k: str, t: Year) -> tuple[Year, ...]:
        return tuple(range(t - m.dep[i, k], t)[: m.theta[i, k]])

    add("installed", [I], db.installed.get, "A sector's technology in the base year")
    add("options", [I], lambda i: tuple(db.options[i]), "The technologies that a sector can install")
    add(
        "share0",
        [N],
        lambda n: int(n == m.installed[db.sector[n]]),
        "1 for the base year's technology, else 0",
    )
    add("original", [N], lambda n: m.installed[db.sector[n]], "The base year's technology in the same sector")
    add(
        "earlier",
        [N],
        lambda n: rivals(n, int.__lt__),
        "The sector's new technologies that are listed before it",
    )
    add(
        "later",
        [N],
        lambda n: rivals(n, int.__gt__),
        "The sector's new technologies that are listed after it",
    )
    add("rivals", [N], lambda n: rivals(n, int.__ne__), "The sector's other new technologies")
    add("column", [N, m.rows], db.column, "Whose coefficient in a row of V a technology runs on")
    add("kind_of", [N], lambda n: m.kappa[db.sector[n]], "The kind of capital that carries a technology")
    add("in_use", [I, T], in_use, "The years in which the capacity that carries the technology was installed")
    add("built", [N, T], built, "The simulated years of which a technology's sector has a vintage in use")
    add("inherited", [N, T], inherited, "The earlier years of which a vintage with this technology is in use")
    add("retiring", [I, K, T], retiring, "The years of the vintages that retire within the lead time")
