"""The parameter table, and the checks on the data."""
