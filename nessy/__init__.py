"""NESSY: simulation, estimation and optimal control of an economy and its natural environment (Safonov)."""

from nessy.api import build, calibrate, example, fit, load, optimise, run, solve

__all__ = ["build", "calibrate", "example", "fit", "load", "optimise", "run", "solve"]
