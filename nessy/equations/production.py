"""Production functions of the sectors, (3), (8) and the line for X in (11), and of restoration, (9).

With Cobb-Douglas, the only form that the paper prints, F = sigma X0 exp(gamma (t - t0)) k^alpha l^beta, where
k and l are assets and labour relative to the base year's.
"""

from __future__ import annotations

from collections.abc import Sequence

import pyomo.core as pyo
from pyomo.core.expr import Expr_if

from multisector.inputs import Array, Inputs
from multisector.modelling import Model, Relation, Sector, Term, Year, add_param, keep_names
from nessy.equations.blocks import in_use
from nessy.equations.extensions.damage import damage
from nessy.inputs.symbols import CES, FIXED, LINEAR, MEAN, OPENING


def declare(m: Model) -> None:
    D, I, T = m.districts, m.sectors, m.years
    money, capital = m.inputs.unit("{money}"), m.inputs["capital"]
    m.F = pyo.Var(D, I, T, doc=f"Capacity: the most that can be produced [{money}]")
    doc = f"Fixed assets that produce in the base year [{money}]"
    add_param(m, "K_base", ("districts", "sectors"), base_assets(m.inputs), doc, mutable=False)
    keep_names(m, "K_base", "es")
    damaged, uneven = in_use(m, "omega"), in_use(m, "theta")

    def capacities(d: str, i: Sector, t: Year) -> list[Term]:
        # A factor that the base year does without has no elasticity, which the data checks see to.
        K = working(capital, m.K[d, i, t], m.K[d, i, t + 1])
        k = K / m.K_base[d, i] if pyo.value(m.K_base[d, i]) else 1
        l = m.L[d, i, t] / m.L0[d, i] if pyo.value(m.L0[d, i]) else 1
        alpha, beta = m.alpha[d, i], m.beta[d, i]
        loss = damage(m, m.omega, d, i, t) if damaged else 0
        level = m.sigma[d, i] * m.X0[d, i] * pyo.exp(m.gamma[d, i] * m.years_elapsed[t] - loss)
        if uneven:  # ours
            level = level * m.theta[d, i, t]
        return [level * f for f in branches(m.form[d, i], k, l, alpha, beta, m.es[d, i], 1 - alpha - beta)]

    F = {index: capacities(*index) for index in m.F}

    @m.Constraint(D, I, T, doc="(3), (8) Capacity is a function of time, fixed assets, labour and nature")
    def production_function(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.F[d, i, t] == least(F[d, i, t])

    @m.Constraint(D, I, T, doc="(3), (8) In supply mode, output is the part of capacity that is used")
    def output(m: Model, d: str, i: Sector, t: Year) -> Relation:
        return m.X[d, i, t] == m.u[d, i, t] * m.F[d, i, t]

    @m.Constraint(D, I, (1, 2), T, doc="(3), (8) As a smooth ceiling; fixed proportions have two")
    def output_ceiling(m: Model, d: str, i: Sector, n: int, t: Year) -> Relation:
        return m.X[d, i, t] <= F[d, i, t][n - 1] if n <= len(F[d, i, t]) else pyo.Constraint.Skip


def declare_restoration(m: Model) -> None:
    D, Z, T = m.districts, m.restorers, m.years
    capital, damaged = m.inputs["capital"], in_use(m, "omega_z")
    keep_names(m, "es_z")

    def capacities(d: str, j: str, t: Year) -> list[Term]:
        k, l = working(capital, m.Kz[d, j, t], m.Kz[d, j, t + 1]), m.Lz[d, j, t] / m.l_z[d, j]
        loss = damage(m, m.omega_z, d, j, t) if damaged else 0
        level = m.sigma_z[d, j] * pyo.exp(m.gamma_z[d, j] * m.years_elapsed[t] - loss)
        forms = branches(m.form_z[d, j], k, l, m.alpha_z[d, j], m.beta_z[d, j], m.es_z[d, j])
        return [level * f for f in forms]

    Fz = {index: capacities(*index) for index in m.Fz}

    @m.Constraint(D, Z, T, doc="(9) Capacity for restoration")
    def restoration_function(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.Fz[d, j, t] == least(Fz[d, j, t])

    @m.Constraint(D, Z, T, doc="(9) Restoration is the part of capacity that is used")
    def restoration_output(m: Model, d: str, j: str, t: Year) -> Relation:
        return m.z[d, j, t] == m.u_z[d, j, t] * m.Fz[d, j, t]

    @m.Constraint(D, Z, (1, 2), T, doc="(9) As a smooth ceiling; fixed proportions have two")
    def restoration_ceiling(m: Model, d: str, j: str, n: int, t: Year) -> Relation:
        return m.z[d, j, t] <= Fz[d, j, t][n - 1] if n <= len(Fz[d, j, t]) else pyo.Constraint.Skip


def branches(
    form: str, k: Term, l: Term, alpha: Term, beta: Term, es: Term, constant: Term = 0
) -> list[Term]:
    """Smooth functions of assets k and labour l, of which f(k, l) is the least."""
    if form == FIXED:
        return [k, l]
    if form == LINEAR:
        return [constant + alpha * k + beta * l]
    if form == CES and pyo.value(es) != 1:
        power, scale = (es - 1) / es, alpha + beta
        return [((alpha * k**power + beta * l**power) / scale) ** (scale / power)]
    return [k**alpha * l**beta]


def least(terms: Sequence[Term]) -> Term:
    """The smaller of one or two terms."""
    return terms[0] if len(terms) == 1 else Expr_if(terms[0] <= terms[1], terms[0], terms[1])


def working(capital: str, opening: Term, closing: Term) -> Term:
    """The assets that produce in a year, from those at its start and its end."""
    return opening if capital == OPENING else (opening + closing) / 2 if capital == MEAN else closing


def base_assets(inputs: Inputs) -> Array:
    """The fixed assets that produce in the base year."""
    K0, I0, mu, eta = (inputs.array(symbol) for symbol in ("K0", "I0", "mu", "eta"))
    return working(inputs["capital"], K0, (1 - mu) * K0 + eta * I0)
