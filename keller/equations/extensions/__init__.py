"""What the paper lacks: the economy in levels, which is built only with `exact=True`."""
