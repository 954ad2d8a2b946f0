"""Several goals at once: the pay-off table, trade-off curves and the interactive procedure."""
