"""From the sheets of a model's workbook to its inputs. It starts in `reader`."""
