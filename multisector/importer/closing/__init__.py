"""What the rows and columns around the flows hold, by the accounts that they close."""
