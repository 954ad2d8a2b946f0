"""TEB-4: a linear programme of growth, employment and pollution (Berends and Veeneklaas, 1988)."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["build", "calibrate", "example", "explore", "frontier", "load", "payoff", "run", "solve"]

if TYPE_CHECKING:
    from teb4.api import example, load, run
    from teb4.calibrate import calibrate
    from teb4.equations import build
    from teb4.explore import explore
    from teb4.frontier import frontier
    from teb4.payoff import payoff
    from teb4.solve import solve

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "teb4.api"),
        **{name: f"teb4.{name}" for name in ("calibrate", "explore", "frontier", "payoff", "solve")},
        "build": "teb4.equations",
    },
)
