"""Bergman-Por: general equilibrium as an optimisation problem, with activity-analysis submodels (Lundgren, 1982)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build"]

if TYPE_CHECKING:
    from bergman_por.equations import build

export(__name__, {"build": "bergman_por.equations"})
