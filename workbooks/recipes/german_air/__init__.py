"""NESSY's German model: its statistics, the rule that estimates it, and its back-test."""
