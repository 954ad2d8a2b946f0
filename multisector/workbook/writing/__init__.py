"""From a model's inputs to its workbook. It starts in `writer`."""
