"""From the table that a statistics office publishes to an IOTable.

`reading.py` leads the way. `opening/` turns the source into pages, `finding/` looks for a square of flows on
them, and `closing/` works out from the accounts what the lines around it hold, with names from `wording/`.
`symmetric/`, `supply_use/` and `sam/` then each make the table from one kind of source.
"""
