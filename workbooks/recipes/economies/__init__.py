"""The recipe of the shipped economies: python -m workbooks.recipes.economies"""
