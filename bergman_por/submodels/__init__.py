"""Activity-analysis submodels (section 3): solved alone, fitted to the base year, checked and reported."""

from typing import TYPE_CHECKING

from multisector.lazy import export

__all__ = ["add_results", "base_rents"]

if TYPE_CHECKING:
    from bergman_por.submodels.fit import base_rents
    from bergman_por.submodels.results import add_results

export(__name__, {"base_rents": f"{__name__}.fit", "add_results": f"{__name__}.results"})
