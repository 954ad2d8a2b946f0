"""From a spreadsheet file to sheets of cells, whatever they hold. It starts in `sheets`."""
