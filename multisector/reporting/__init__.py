"""Results for people to read: on the screen, in Excel, as a page and as plots."""
