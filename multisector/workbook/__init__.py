"""Excel workbooks.

`opening` turns any spreadsheet file into sheets of cells, `reading` turns those into a model's inputs, and
`writing` turns inputs into a workbook. `layout` is the format on which the last two agree.
"""
