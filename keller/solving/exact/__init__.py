"""Solving the economy in levels."""
