"""The optimal-control mode: its rules, its start, its diagnosis and its report."""
