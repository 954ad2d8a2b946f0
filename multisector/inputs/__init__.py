"""A model's parameter table, its checked values, and changes to them."""

from multisector.inputs.inputs import About, Array, Inputs
from multisector.inputs.scenarios import BASE

__all__ = ["BASE", "About", "Array", "Inputs"]
