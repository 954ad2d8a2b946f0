"""Keller: tax incidence in general equilibrium with rationed households (Cornielje and Zeelenberg, 1989)."""

from keller.api import build, calibrate, elasticities, example, load, run, solve, virtual_taxes

__all__ = ["build", "calibrate", "elasticities", "example", "load", "run", "solve", "virtual_taxes"]
