"""The technology of new capacity. The paper prescribes it; the choice at least cost is ours."""

from __future__ import annotations

import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import MaxExpression

from dimitri.inputs.technologies import Database
from multisector.modelling import Model, Relation, Term, Year

TIE = 1e-12
"""Costs per unit of output that differ by less are equal, so that rounding decides nothing."""


def declare(m: Model, db: Database) -> None:
    if m.choice.value == "least cost":
        _least_cost(m, db)
    else:
        _prescribed(m, db)


def _available(m: Model, db: Database, n: str, t: Year) -> Term:
    return 1 if n == db.installed[db.sector[n]] else pyo.Expr_if(m.first_year[n] <= t, 1, 0)


def _none(events: list[Term]) -> Term:
    """1 if all the events are 0, and 0 if any is 1."""
    return MaxExpression((0, 1 - sum(events))) if events else 1


def _prescribed(m: Model, db: Database) -> None:
    @m.Constraint(m.usable, m.years, doc="New capacity takes the latest prescribed technology available")
    def prescribed_choice(m: Model, n: str, t: Year) -> Relation:
        original = m.share0[n]

        def supersedes(rival: str) -> Term:
            later = 1 if original else pyo.Expr_if(m.first_year[rival] > m.first_year[n], 1, 0)
            return _available(m, db, rival, t) * later

        latest = _none([supersedes(rival) for rival in m.rivals[n]])
        return m.chosen[n, t] == _available(m, db, n, t) * latest


def _least_cost(m: Model, db: Database) -> None:
    @m.Expression(m.usable, m.years, doc="A technology's cost at last year's prices and this year's levies")
    def expected_cost(m: Model, n: str, t: Year) -> Term:
        cost = m.cost[n, t - 1] if t - 1 in m.years else m.base_cost[n]
        return cost + sum(m.levy[row, t] * m.V[row, n] for row in m.physical_rows)

    @m.Constraint(m.usable, m.years, doc="New capacity takes the cheapest technology available")
    def least_cost_choice(m: Model, n: str, t: Year) -> Relation:
        original, earlier, later = m.original[n], m.earlier[n], m.later[n]

        def beats(rival: str) -> Term:
            """A tie goes to the installed technology, and then to the first listed."""
            saving = m.expected_cost[n, t] - m.expected_cost[rival, t]
            wins = saving > TIE if rival in later else saving >= -TIE
            return _available(m, db, rival, t) * pyo.Expr_if(wins, 1, 0)

        rivals = later if m.share0[n] else (original, *earlier, *later)
        cheapest = _none([beats(rival) for rival in rivals])
        return m.chosen[n, t] == _available(m, db, n, t) * cheapest
