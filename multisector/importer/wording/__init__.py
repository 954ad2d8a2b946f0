"""What labels and titles say: roles, units, years and prices."""
