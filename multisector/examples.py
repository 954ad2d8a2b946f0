"""The example workbooks that ship with the package."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from multisector.errors import InputError
from multisector.labels import key, unknown


def find_example(model: str, examples: Mapping[str, str], name: str | None) -> Path:
    """The path of one of a model's `examples`; of the first if there is no name."""
    wanted = key(name).removesuffix(".xlsx").removeprefix(f"{model}_") if name else None
    for example in examples:
        if wanted in (None, example.removeprefix(f"{model}_")):
            package = Path(__file__).resolve().parent
            installed = package / "workbooks"
            return (installed if installed.is_dir() else package.parent / "workbooks") / f"{example}.xlsx"
    raise InputError(unknown("example", name, examples))
