"""The steps from an input-output table to Total Accounts."""
