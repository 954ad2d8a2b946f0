"""Funds from outside a sector, and a financial limit by year. The paper's (4) has neither."""

from __future__ import annotations

from dimitri.equations.variables import last_output
from multisector.modelling import Model, Sector, Term, Year


def limit(m: Model, i: Sector, k: str, t: Year) -> Term:
    """alpha in (4)."""
    return m.alpha_t[i, k, t] if "yearly limits" in m.extensions else m.alpha[i, k]


def means(m: Model, i: Sector, t: Year) -> Term:
    """r in (4)."""
    return m.r[i, t] + m.funds[i] * last_output(m, i, t) if "funds" in m.extensions else m.r[i, t]
