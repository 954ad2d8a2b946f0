"""What the paper names without giving a formula. These forms are ours."""
