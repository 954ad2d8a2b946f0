"""The command line that all models share. Nothing heavy is imported until a command runs."""
