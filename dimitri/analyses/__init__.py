"""The back-test, and the decomposition of change."""
