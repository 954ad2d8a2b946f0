"""The outlook of the shipped economies: its rule, and the back-test of that rule."""
