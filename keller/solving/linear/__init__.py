"""The log-linear model: its rows as a system, and its answers to the policy and to every instrument."""
