"""The static Leontief model: the least that a model's package needs. See docs/contributing.md."""

from multisector.lazy import export

__all__ = ["build", "calibrate", "example", "load", "run", "solve"]

export(
    __name__,
    {
        **dict.fromkeys(("example", "load", "run"), "toy.api"),
        "build": "toy.model",
        "calibrate": "toy.calibrate",
        "solve": "toy.solve",
    },
)
