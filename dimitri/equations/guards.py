"""The divisions in the equations, each with what stands for it where the divisor is 0.

The paper leaves those cases open.
"""

from __future__ import annotations

from math import inf

import pyomo.core as pyo

from multisector.modelling import Term


def unlimited_if_free(budget: Term, unit_cost: Term) -> Term:
    """budget / unit_cost in (4). Capacity that takes no domestic capital goods has no financial limit."""
    return quotient(budget, unit_cost, where=unit_cost > 0, otherwise=inf)


def unlimited_if_blank(alpha: Term, limit: Term) -> Term:
    """A blank alpha in (4) is infinite, and means no limit even where the resources are 0 or negative."""
    return pyo.Expr_if(alpha < inf, limit, inf)


def growth_rate(now: Term, before: Term, nothing: Term) -> Term:
    """(now - before) / before in (6). Growth from no output is 0."""
    return quotient(now - before, before, where=abs(before) > nothing, otherwise=0)


def share_of_capacity(part: Term, capacity: Term, last_share: Term) -> Term:
    """part / capacity in (8) and (9). A sector with no capacity keeps its last mix."""
    return quotient(part, capacity, where=capacity > 0, otherwise=last_share)


def quotient(top: Term, bottom: Term, *, where: Term, otherwise: Term) -> Term:
    """top / bottom, where that is defined. `pyo.value` takes both branches, so neither may divide by 0."""
    return pyo.Expr_if(where, top / pyo.Expr_if(where, bottom, 1), otherwise)
