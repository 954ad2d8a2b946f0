"""What a command found: headline figures, checks, tables and charts."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from multisector.charts import Chart
from multisector.inputs import Inputs
from multisector.labels import unknown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHECK_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Entry:
    """A figure, check or table with the words that go with it."""

    value: Any
    title: str
    unit: str = ""
    sheet: str = ""


@dataclass(eq=False, repr=False)
class Results:
    """The outcome of a solve or an analysis. `results["x"]` is a table."""

    inputs: Inputs
    model: Any
    title: str
    """What was done: "Plan that maximises C"."""
    solver: str
    charts: list[Chart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What the reader must know before trusting the figures."""
    figure_entries: dict[str, Entry] = field(default_factory=dict)
    check_entries: dict[str, Entry] = field(default_factory=dict)
    table_entries: dict[str, Entry] = field(default_factory=dict)
    on_screen: list[str] = field(default_factory=list)
    """The tables that the command line prints."""

    def add_figure(self, name: str, value: float, title: str, unit: str = "") -> None:
        """Add a headline figure. Units may use `{money}` and the like."""
        self.figure_entries[name] = Entry(float(value), title, self._unit(unit))

    def add_check(self, name: str, residual: float, title: str) -> None:
        """Add a relative residual that must be near 0. One that is not becomes a note."""
        self.check_entries[name] = Entry(float(residual), title)
        if not abs(residual) <= CHECK_TOLERANCE:
            self.notes.append(f'The check "{title}" is off by {residual:.2g}. Do not rely on these results.')

    def add_table(
        self, name: str, table: pd.DataFrame, title: str, unit: str = "", *, sheet: str, show: bool = False
    ) -> None:
        """Add a table, for its own sheet of the results workbook and, with `show`, for the screen."""
        self.table_entries[name] = Entry(table, title, self._unit(unit), sheet)
        if show:
            self.on_screen.append(name)

    def _unit(self, unit: str) -> str:
        try:
            return self.inputs.unit(unit)
        except (KeyError, ValueError, IndexError, AttributeError):  # a user's own unit, with braces in it
            return unit

    @property
    def summary(self) -> pd.Series:
        """The headline figures."""
        return pd.Series({n: e.value for n, e in self.figure_entries.items()}, dtype=float, name="summary")

    @property
    def checks(self) -> pd.Series:
        """Residuals that must be near 0, each relative to its natural scale."""
        return pd.Series({n: e.value for n, e in self.check_entries.items()}, dtype=float, name="checks")

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: entry.value for name, entry in self.table_entries.items()}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.table_entries:
            raise KeyError(unknown("table", name, self.table_entries))
        return self.table_entries[name].value

    def provenance(self) -> dict[str, str]:
        """What is needed to make these results again."""
        from multisector import __version__

        inputs = self.inputs
        return {
            "Model": inputs.schema.title,
            "Input": inputs.path.name if inputs.path else "made in Python",
            "SHA-256 of the input": inputs.sha256 or "none",
            "Scenario": inputs.scenario_name or "none",
            "Changes": "\n".join(map(str, inputs.changes)) or "none",
            "Solver": self.solver,
            "Version of multisector": __version__,
        }

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "model": self.inputs.schema.model,
            "status": "ok",
            "summary": {name: _plain(entry.value) for name, entry in self.figure_entries.items()},
            "checks": {name: _plain(entry.value) for name, entry in self.check_entries.items()},
            "tables": {name: table_to_dict(table) for name, table in self.tables.items()},
            "solver": self.solver,
            "notes": self.notes,
        }

    def to_excel(self, path: str | PathLike[str]) -> Path:
        """Write a results workbook."""
        from multisector.workbook.results import write_results

        return write_results(self, Path(path))

    def to_html(self, path: str | PathLike[str]) -> Path:
        """Write one self-contained page."""
        from multisector.report import write_report

        return write_report(self, Path(path))

    def plot(self) -> Figure:
        """The charts, as one matplotlib figure."""
        from multisector.plotting import draw

        return draw(self.charts)

    def __repr__(self) -> str:
        from multisector.screen import results_text

        return results_text(self)


def table_to_dict(table: pd.DataFrame) -> dict[str, Any]:
    """A table for JSON, with null where there is no finite number."""
    return {
        "index": [_plain(label) for label in table.index.tolist()],
        "columns": [_plain(label) for label in table.columns.tolist()],
        "data": [[_plain(value) for value in row] for row in table.to_numpy(dtype=object).tolist()],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    if hasattr(value, "item"):
        value = value.item()
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value
