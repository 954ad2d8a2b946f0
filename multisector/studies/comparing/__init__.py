"""`compare` solves the scenarios, and `comparison` puts their `tables` and `charts` together."""
