"""The tables, checks and charts of a solved model."""
