"""Bergman-Por: general equilibrium as an optimisation problem, with submodels (Lundgren, 1982)."""

from bergman_por.api import build, calibrate, example, load, run, solve, submodel

__all__ = ["build", "calibrate", "example", "load", "run", "solve", "submodel"]
