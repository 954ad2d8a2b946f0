"""Errors, labels, numbers, files and progress: what every other room uses."""
