"""What the inputs must satisfy beyond the ranges in the parameter table."""

from __future__ import annotations

from multisector.schema import Check

CHECKS: tuple[Check, ...] = ()
