"""The steps of `nessy.calibrate`."""
