"""Thousands of outcomes in little memory: their names and labels are held once, their series as arrays."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from multisector.results.outcome import Outcome
from multisector.support.labels import Label

Layout = dict[str, tuple[int, tuple[Label, ...]]]
"""By series: where its numbers start, and its labels."""


class Paths(Mapping[str, dict[Label, float]]):
    """Reads as the `paths` of an outcome."""

    def __init__(self, layout: Layout, numbers: array[float]) -> None:
        self._layout, self._numbers = layout, numbers

    def __getitem__(self, name: str) -> dict[Label, float]:
        start, labels = self._layout[name]
        return dict(zip(labels, self._numbers[start : start + len(labels)], strict=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout)

    def __len__(self) -> int:
        return len(self._layout)

    def __repr__(self) -> str:
        return repr(dict(self))


class Shelf:
    """What the outcomes of one study have in common."""

    def __init__(self) -> None:
        self._shared: dict[Hashable, Any] = {}

    def lean(self, outcome: Outcome) -> Outcome:
        """An equal outcome that takes less room."""
        layout: Layout = {}
        numbers = array("d")
        for name, path in outcome.paths.items():
            layout[name] = len(numbers), tuple(path)
            numbers.extend(path.values())
        paths: Any = Paths(self._once(layout), numbers)
        return replace(
            outcome,
            summary={self._shared.setdefault(name, name): value for name, value in outcome.summary.items()},
            paths=paths,
            titles=self._once(outcome.titles),
            units=self._once(outcome.units),
        )

    def _once(self, table: Mapping[str, Hashable]) -> Any:
        return self._shared.setdefault(tuple(table.items()), table)
