"""NESSY: simulation, estimation and optimal control of an economy and its natural environment (Safonov)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build", "calibrate", "example", "fit", "load", "optimise", "run", "solve"]

if TYPE_CHECKING:
    from nessy.api import example, load, run
    from nessy.calibrate import calibrate
    from nessy.equations import build
    from nessy.fit import fit
    from nessy.optimise import optimise
    from nessy.solve import solve

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "nessy.api"),
        **{name: f"nessy.{name}" for name in ("calibrate", "fit", "optimise", "solve")},
        "build": "nessy.equations",
    },
)
