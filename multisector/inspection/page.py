"""The HTML that a notebook shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import jinja2


class Cells(NamedTuple):
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]


def render(view: str, **values: Any) -> str:
    return _templates().get_template(f"{view}.html.jinja").render(**values)


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("multisector.inspection"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
