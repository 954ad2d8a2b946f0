"""What the models share: workbooks, solvers, input-output tables, results and the command line."""

from typing import TYPE_CHECKING

from multisector.errors import InputError, InputWarning, SolveError
from multisector.lazy import export

__version__ = "0.1.0"
__all__ = [
    "IOTable",
    "InputError",
    "InputWarning",
    "Inputs",
    "Results",
    "SolveError",
    "compare",
    "equations",
    "explain",
    "gras",
    "read_table",
    "sweep",
]

if TYPE_CHECKING:
    from multisector.importer.reading import read_table
    from multisector.inputs import Inputs
    from multisector.inspection.explain import explain
    from multisector.inspection.listing import equations
    from multisector.iotable import IOTable
    from multisector.operations.scaling import gras
    from multisector.results import Results
    from multisector.studies.compare import compare
    from multisector.studies.sweep import sweep

export(
    __name__,
    {
        "IOTable": "multisector.iotable",
        "Inputs": "multisector.inputs",
        "Results": "multisector.results",
        "compare": "multisector.studies.compare",
        "equations": "multisector.inspection.listing",
        "explain": "multisector.inspection.explain",
        "gras": "multisector.operations.scaling",
        "read_table": "multisector.importer.reading",
        "sweep": "multisector.studies.sweep",
    },
)
