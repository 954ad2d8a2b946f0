"""What every model's `api.py` shares: `example` and `load`."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from multisector.errors import InputError
from multisector.labels import key, unknown

if TYPE_CHECKING:
    from multisector.changes import Change
    from multisector.inputs import Inputs

Book: TypeAlias = str | PathLike[str]
Texts: TypeAlias = str | Iterable[str]
"""What a repeatable option takes in Python: one text, or several."""


def several(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


@dataclass(frozen=True, repr=False)
class Workbooks:
    """A model's workbooks. Its package offers the two methods as functions."""

    model: str
    examples: Mapping[str, str]
    """What each shipped workbook holds, the main one first."""

    def example(self, name: str | None = None) -> Path:
        """The path of a shipped workbook: the main one, or the one named, such as `"tiny"`."""
        wanted = key(name).removesuffix(".xlsx").removeprefix(f"{self.model}_") if name else None
        for example in self.examples:
            if wanted in (None, example.removeprefix(f"{self.model}_")):
                package = Path(__file__).resolve().parent
                installed = package / "workbooks"
                return (installed if installed.is_dir() else package.parent / "workbooks") / f"{example}.xlsx"
        raise InputError(unknown("example", name, self.examples))

    def load(
        self, path: Book, scenario: str | None = None, *, changes: str | Iterable[str | Change] = ()
    ) -> Inputs:
        """Read and check a workbook, under a scenario and changes such as `"name[Chemicals]*=1.1"`.

        Raises `multisector.InputError` with every problem.
        """
        from multisector.workbook import reader

        return reader.load(importlib.import_module(f"{self.model}.inputs").SCHEMA, path, scenario, changes)
