"""Symmetric tables: choosing one, assembling it, or saying what the file is instead."""
