"""How the figures of an input table are shown."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from multisector.inputs.schema import Parameter
from multisector.support.numbers import decimals


def number_formats(parameter: Parameter, values: Sequence[object]) -> Callable[[object], str]:
    """The format of each of a parameter's values: decimals in line, and only a zero shown as zero."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value]
    largest = max(sizes, default=1)
    places = max(decimals(largest), 2 - math.floor(math.log10(largest)))
    # Round figures get no fixed decimals, or 0.85 typed over 0.9 would still show as 0.9.
    if parameter.kind != "number" or (largest < 1e4 and all(round(size, places) == size for size in sizes)):
        return lambda _: "General"

    def of(value: object) -> str:
        needed = places
        if isinstance(value, float) and value and not round(value, places):
            needed = -math.floor(math.log10(abs(value)))
        if isinstance(value, float) and abs(round(value, needed) - value) > 0.05 * abs(value):
            needed += 1  # or 1.6 would show as 2, in a table that also holds thousands
        shown = "#,##0" + ("." + "0" * needed if needed else "")
        return "0.0E+00" if needed > 6 else f"{shown};-{shown};0"

    return of
