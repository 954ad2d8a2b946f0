"""The functional forms that the model uses and `fit` estimates."""

from __future__ import annotations

from collections.abc import Sequence

import pyomo.core as pyo
from pyomo.core.expr import Expr_if

from multisector.modelling import Model, Term, Year
from nessy.inputs.symbols import CES, FIXED, LINEAR, MEAN, OPENING, RESOURCE


def branches(
    form: str, k: Term, l: Term, alpha: Term, beta: Term, es: float, constant: Term = 0
) -> list[Term]:
    """Smooth functions of assets k and labour l, of which f(k, l) is the least."""
    if form == FIXED:
        return [k, l]
    if form == LINEAR:
        return [constant + alpha * k + beta * l]
    if form == CES and es != 1:
        power, scale = (es - 1) / es, alpha + beta
        return [((alpha * k**power + beta * l**power) / scale) ** (scale / power)]
    return [k**alpha * l**beta]


def least(terms: Sequence[Term]) -> Term:
    """The smaller of one or two terms."""
    return terms[0] if len(terms) == 1 else Expr_if(terms[0] <= terms[1], terms[0], terms[1])


def working(capital: str, opening: Term, closing: Term) -> Term:
    """The assets that produce in a year, from those at its start and its end."""
    return opening if capital == OPENING else (opening + closing) / 2 if capital == MEAN else closing


def accumulated(assets: Term, investment: Term, mu: Term, eta: Term) -> Term:
    """Next year's fixed assets: (2), (5), (6) and (11)."""
    return (1 - mu) * assets + eta * investment


def falling(cause: Term, scale: Term, power: Term, shift: Term) -> Term:
    """An emission coefficient of (11), which falls with air-cleaning assets or with time."""
    return scale / (cause**power + shift)


def harm(m: Model, p: str) -> int:
    """The sign with which a load enters R: the paper's -J."""
    return -1 if m.kind[p] == RESOURCE else 1


def efficiency(m: Model, gamma: Term, omega: Term | None, d: str, sector: str, t: Year) -> Term:
    """Technical progress, less what the worsening of nature since the base year costs."""
    exponent = gamma[d, sector] * (t - m.years.first())
    if omega is not None:
        exponent -= sum(omega[d, p, sector] * harm(m, p) * (m.R[d, p, t] - m.R0[d, p]) for p in m.indicators)
    return pyo.exp(exponent)
