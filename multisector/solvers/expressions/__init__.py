"""A model's rows as numbers: matrices, values and derivatives."""
