"""Nonlinear programmes and square systems, solved by Ipopt or POUNCE."""

from multisector.solvers.nlp.solve import TOLERANCE, NonlinearProgramme, Solution, solve_nlp

__all__ = ["TOLERANCE", "NonlinearProgramme", "Solution", "solve_nlp"]
