"""Structural matrices projected by Stone's RAS method: (10), with A(t) = r A(t-1) s."""

from __future__ import annotations

from multisector.modelling import Model, Term, Year
from nessy.equations.links import in_use


def declare(m: Model) -> None:
    rows, columns = {}, {}
    if m.inputs.array("A_past").any() or in_use(m, "r_A", "s_A"):
        rows["A"], rows["Az"], columns["A"] = m.r_A, m.r_A, m.s_A
    if in_use(m, "r_D", "s_D"):
        rows["D"], rows["Dz"], columns["D"] = m.r_D, m.r_D, m.s_D

    def row_factor(matrix: str, d: str, i: str, t: Year) -> Term:
        return rows[matrix][d, i] ** (t - m.years.first()) if matrix in rows else 1

    def column_factor(matrix: str, d: str, j: str, t: Year) -> Term:
        return columns[matrix][d, j] ** (t - m.years.first()) if matrix in columns else 1

    if rows:
        m.row_factors["ras"], m.column_factors["ras"] = row_factor, column_factor
