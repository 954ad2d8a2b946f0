"""Optimal control and estimation."""
