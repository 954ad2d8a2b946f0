"""The steps of `bergman_por.calibrate`."""
