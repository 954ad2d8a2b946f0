"""Making an economy: from the shipped countries, or from a table and its satellites."""
