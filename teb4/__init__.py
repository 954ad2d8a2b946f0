"""TEB-4: a linear programme of growth, employment and pollution (Berends and Veeneklaas, 1988)."""

from teb4.api import build, calibrate, example, explore, frontier, load, payoff, run, solve

__all__ = ["build", "calibrate", "example", "explore", "frontier", "load", "payoff", "run", "solve"]
