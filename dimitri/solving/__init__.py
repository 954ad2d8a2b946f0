"""The solve, its diagnosis, and solving again."""
