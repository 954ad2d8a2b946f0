"""Social accounting matrices: finding one, telling its accounts apart, and deriving its table."""
