"""What `calibrate` and the command `new` need."""
