"""DIMITRI: a dynamic input-output model of technology diffusion (Idenburg and Wilting, 2000)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build", "calibrate", "decompose", "example", "load", "run", "solve", "validate"]

if TYPE_CHECKING:
    from dimitri.api import example, load, run
    from dimitri.calibrate import calibrate
    from dimitri.decompose import decompose
    from dimitri.equations import build
    from dimitri.solve import solve
    from dimitri.validate import validate

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "dimitri.api"),
        **{name: f"dimitri.{name}" for name in ("calibrate", "decompose", "solve", "validate")},
        "build": "dimitri.equations",
    },
)
