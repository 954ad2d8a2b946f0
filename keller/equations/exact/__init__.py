"""The economy in levels, for changes of any size. The paper has only its linearisation."""
