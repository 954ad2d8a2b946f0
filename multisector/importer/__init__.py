"""From the table that a statistics office publishes to an IOTable."""
