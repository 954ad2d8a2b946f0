"""DIMITRI's back-test: a country's history in constant prices, and the command that tests the model on it."""
