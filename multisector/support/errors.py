"""The two errors that users meet, and the warning for input that is usable but doubtful."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["infeasible", "unbounded", "failed"]


@dataclass(frozen=True)
class Problem:
    """One fault: where it is, and what is wrong and how to mend it."""

    place: str
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


class InputError(ValueError):
    """The input cannot be used. `problems` lists every fault that was found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem("", problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        return "\n".join([f"{len(self.problems)} problems:", *(f"  {p}" for p in self.problems)])


class SolveError(RuntimeError):
    """The model has no solution. `diagnosis` says why in words, `tables` in figures."""

    def __init__(
        self, status: Status, diagnosis: str, tables: Mapping[str, pd.DataFrame] | None = None
    ) -> None:
        self.status = status
        self.diagnosis = diagnosis
        self.tables = dict(tables or {})
        super().__init__(diagnosis)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.status, self.diagnosis, self.tables)


class ChecksFailed(SolveError):
    """A command has delivered results that fail their own checks. Only its exit status is left to give."""


class InputWarning(UserWarning):
    """Something in a workbook was passed over, or looks like a slip."""
