"""What a run found: figures, checks, tables, and charts as data."""

from multisector.results.results import CHECK_TOLERANCE, MOST_CHANGES, Entry, Results, table_to_dict

__all__ = ["CHECK_TOLERANCE", "MOST_CHANGES", "Entry", "Results", "table_to_dict"]
