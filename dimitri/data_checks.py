"""What DIMITRI asks of its inputs beyond the range of each parameter."""

CHECKS = ()
