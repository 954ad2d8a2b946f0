"""A model's parameter table, its checked values, and changes to them."""

from multisector.inputs.inputs import BASE, About, Array, Inputs

__all__ = ["BASE", "About", "Array", "Inputs"]
