"""Two pieces of algebra that several equations use."""

from __future__ import annotations

import pyomo.core as pyo

from multisector.modelling import Term


def dot(coefficients: list[Term], variables: list[Term]) -> Term:
    return pyo.quicksum(a * x for a, x in zip(coefficients, variables, strict=True))


def ratio(top: Term, bottom: Term, *, where: Term, otherwise: Term) -> Term:
    """top / bottom, where that is defined. `pyo.value` takes both branches, so neither may divide by 0."""
    return pyo.Expr_if(where, top / pyo.Expr_if(where, bottom, 1), otherwise)
