"""Supply and use tables: finding the pair, and taking it to basic prices."""
