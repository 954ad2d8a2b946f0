"""Looking into a model: its inputs, its equations in general form, and one row with its values."""
