"""The parts of `dimitri.calibrate`."""
