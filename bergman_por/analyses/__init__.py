"""What can be asked of the model besides its equilibrium."""
