"""From a file, a DataFrame or a long form to pages of cells."""
