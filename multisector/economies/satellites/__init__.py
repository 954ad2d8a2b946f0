"""A user's better figures: our sheet, or a file by industry from Eurostat or the OECD."""
