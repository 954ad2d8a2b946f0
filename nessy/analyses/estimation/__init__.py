"""The parts of `fit`: what is regressed on what, least squares, and where the estimates go."""
