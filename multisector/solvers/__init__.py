"""Solving a Pyomo model as it stands, and verifying the answer."""
