"""Input-output tables, what can be done to them, and the satellite data that go with them."""
