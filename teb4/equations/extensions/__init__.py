"""What the paper lacks. These equations are ours, and do nothing until a workbook asks for them."""
