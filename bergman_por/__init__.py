"""Bergman-Por: general equilibrium as an optimisation problem, with submodels (Lundgren, 1982)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build", "calibrate", "example", "load", "run", "solve", "submodel"]

if TYPE_CHECKING:
    from bergman_por.api import example, load, run
    from bergman_por.calibrate import calibrate
    from bergman_por.equations import build
    from bergman_por.solve import solve
    from bergman_por.submodels.results import submodel

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "bergman_por.api"),
        **{name: f"bergman_por.{name}" for name in ("calibrate", "solve")},
        "build": "bergman_por.equations",
        "submodel": "bergman_por.submodels.results",
    },
)
