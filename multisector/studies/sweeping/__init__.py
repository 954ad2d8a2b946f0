"""`sweep` makes a `design` of `factors`, has it run, and adds the `analysis` and the `ranking`."""
