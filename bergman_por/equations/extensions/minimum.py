"""A minimum consumption that grows with the population and its habits. With dq at 0 it is the paper's q."""

from __future__ import annotations

from multisector.modelling import Model, Term


def declare(m: Model) -> None:
    @m.Expression(m.goods, doc="Minimum consumption in the year that is solved")
    def minimum(m: Model, s: str) -> Term:
        return m.q[s] + m.dq[s]
