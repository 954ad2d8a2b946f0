"""A ceiling on the emission curve of (11), which without a3 has no bound as air-cleaning assets wear out."""

from __future__ import annotations

from multisector.modelling import Model, Term, Year


def under_ceiling(m: Model, d: str, p: str, g: str, t: Year) -> Term:
    """The curve, or EX_max times its value in the base year if that is less."""
    divisor = m.Ka[d, g, t] ** m.a2[d, p, g] + m.a3[d, p, g]
    least = (m.Ka0[d, g] ** m.a2[d, p, g] + m.a3[d, p, g]) / m.EX_max[d, p, g]
    return 2 * m.a1[d, p, g] / (divisor + least + abs(divisor - least))  # the larger, as a solver can read it
