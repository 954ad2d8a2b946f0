"""What can be done to an input-output table: check, balance, aggregate and deflate it."""
