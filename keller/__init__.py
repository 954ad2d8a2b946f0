"""Keller: tax incidence in general equilibrium with rationed households (Cornielje and Zeelenberg, 1989)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build", "calibrate", "elasticities", "example", "load", "run", "solve", "virtual_taxes"]

if TYPE_CHECKING:
    from keller.api import example, load, run
    from keller.calibrate import calibrate
    from keller.elasticities import elasticities
    from keller.equations import build
    from keller.solve import solve
    from keller.virtual_taxes import virtual_taxes

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "keller.api"),
        **{name: f"keller.{name}" for name in ("calibrate", "elasticities", "solve", "virtual_taxes")},
        "build": "keller.equations",
    },
)
