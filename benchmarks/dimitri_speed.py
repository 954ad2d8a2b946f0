"""DIMITRI on the Dutch workbook, against the horizon, and at 100 sectors over 50 years."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import dimitri
from benchmarks.measure import Measurement, beside_imports, megabytes_of
from dimitri.inputs import SCHEMA
from multisector.inputs import Inputs


def economy(sectors: int, years: int) -> Inputs:
    """Two technologies per sector that compete under a levy. No element of A or B is 0."""
    rng = np.random.default_rng(0)
    names = [f"Sector {i + 1}" for i in range(sectors)]
    sets = {
        "sectors": names,
        "kinds": ["Buildings", "Machines", "Vehicles"],
        "technologies": [f"{name}, {age}" for age in ("old", "new") for name in names],
        "rows": ["Imports", "Wages", "Energy", "CO2"],
        "categories": ["Consumption", "Exports"],
    }
    values = {
        "base_year": 2000,
        "last_year": 2000 + years,
        "choice": "least cost",
        "x0": 100,
        "g": 0.02,
        "kappa": "Machines",
        "y": np.broadcast_to(28 * 1.02 ** np.arange(1, years + 1), (2, sectors, years)),
        "theta": np.tile([5, 2, 2], (sectors, 1)),
        "dep": np.tile([40, 12, 8], (sectors, 1)),
        "alpha": 0.25,
        "sector_of": names * 2,
        "status": ["installed"] * sectors + ["candidate"] * sectors,
        "A": rng.uniform(0.1, 0.6, (sectors, 2 * sectors)) / sectors,
        "role": ["imports", "wages", "energy", "emission"],
        "row_unit": {"Energy": "PJ", "CO2": "kt"},
        "V": rng.uniform(0.15, 0.25, (4, 2 * sectors)),
        "B": rng.uniform(0.2, 0.4, (3, sectors, 2 * sectors)) / sectors,
        "levy": 0.05,
    }
    return Inputs.create(SCHEMA, sets, values)


def cpu_seconds(inputs: Inputs) -> float:
    start = time.process_time()
    dimitri.solve(dimitri.build(inputs))
    return time.process_time() - start


def measure(folder: Path) -> Iterator[Measurement]:
    output = folder / "dimitri.xlsx"
    run = ["-m", "dimitri", "run"]
    yield beside_imports(
        "`dimitri run`, Dutch workbook", [*run, dimitri.example(), "-o", output], 2.5, repeats=5
    )

    books = [economy(20, years) for years in (25, 100)]
    rounds = [[cpu_seconds(inputs) for inputs in books] for _ in range(2)]
    short, long = map(min, zip(*rounds, strict=True))
    what = "DIMITRI, 20 sectors over 100 years, CPU time to build and solve"
    yield Measurement(what, long, None, "25 years", long / short, 5)

    book = economy(100, 50).to_excel(folder / "dimitri_large.xlsx")
    start = time.perf_counter()
    megabytes = megabytes_of([*run, book, "-o", output])
    what = "`dimitri run`, 100 sectors over 50 years"
    yield Measurement(what, time.perf_counter() - start, megabytes, most_megabytes=2000)
