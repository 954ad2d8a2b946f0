"""Recursive models, solved year by year from their own equations."""

from multisector.solvers.recursive.solve import SOLVER, Breach, breach_notes, solve_by_year

__all__ = ["SOLVER", "Breach", "breach_notes", "solve_by_year"]
