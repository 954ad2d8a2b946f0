"""The static Leontief model: the least that a model's package needs. See docs/contributing.md."""

from toy.api import build, calibrate, example, load, run, solve

__all__ = ["build", "calibrate", "example", "load", "run", "solve"]
