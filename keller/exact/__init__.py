"""The economy in levels, for changes of any size. The paper has only its linearisation."""

from keller.exact.equations import build_exact, is_changed
from keller.exact.solve import solve_exact

__all__ = ["build_exact", "is_changed", "solve_exact"]
