"""Where on a page the square of flows stands."""
