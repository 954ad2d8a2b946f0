"""The optional sheet Sweep. `multisector.studies.sheet` interprets its rows."""

from multisector.inputs.changes import TARGET_COLUMNS
from multisector.inputs.schema import Column, RecordTable

ARGUMENTS = {
    "normal": ("mean", "sd"),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "lognormal": ("mean", "sd"),
}
"""What each distribution takes: its columns on the sheet, and their order in `normal(1,0.1)`."""
GRID = ("low", "high", "steps")

SWEEP = RecordTable(
    "sweep",
    "Sweep",
    "What the command sweep varies",
    (
        *TARGET_COLUMNS,
        Column("distribution", "Blank for a grid", tuple(ARGUMENTS), optional=True),
        Column("low", "Grid, uniform, triangular", optional=True),
        Column("high", "Grid, uniform, triangular", optional=True),
        Column("steps", "Grid: how many values", optional=True),
        Column("mode", "Triangular: most likely", optional=True),
        Column("mean", "Normal, lognormal", optional=True),
        Column("sd", "Standard deviation", optional=True),
        Column("runs", "How many draws; type once", optional=True),
        Column("seed", "Of the draws; type once", optional=True),
        Column("note", "Why", optional=True),
    ),
    note="A row is a grid (low, high, steps) or a random draw (a distribution and its figures). "
    "Only the command sweep uses this sheet, and it may be deleted. Every figure here is an assumption.",
)
