"""What the OECD's .csv files leave to their documentation: the unit, and the names of the industries."""

from __future__ import annotations

from dataclasses import replace

from multisector.importer.page import Cell, Page

# The 50 industries of the 2025 edition: the code with the letter of ISIC, the code without, and a short name.
_INDUSTRIES = (
    ("A01", "D01", "Agriculture"),
    ("A02", "D02", "Forestry"),
    ("A03", "D03", "Fishing"),
    ("B05", "D05", "Coal mining"),
    ("B06", "D06", "Oil and gas extraction"),
    ("B07", "D07", "Metal ore mining"),
    ("B08", "D08", "Other mining"),
    ("B09", "D09", "Mining support"),
    ("C10T12", "D10T12", "Food, drink and tobacco"),
    ("C13T15", "D13T15", "Textiles, clothing and leather"),
    ("C16", "D16", "Wood products"),
    ("C17_18", "D17T18", "Paper and printing"),
    ("C19", "D19", "Coke and refined petroleum"),
    ("C20", "D20", "Chemicals"),
    ("C21", "D21", "Pharmaceuticals"),
    ("C22", "D22", "Rubber and plastics"),
    ("C23", "D23", "Non-metallic mineral products"),
    ("C24A", "D24A", "Iron and steel"),
    ("C24B", "D24B", "Non-ferrous metals"),
    ("C25", "D25", "Metal products"),
    ("C26", "D26", "Computers, electronics and optics"),
    ("C27", "D27", "Electrical equipment"),
    ("C28", "D28", "Machinery"),
    ("C29", "D29", "Motor vehicles"),
    ("C301", "D301", "Ships and boats"),
    ("C302T309", "D302T309", "Other transport equipment"),
    ("C31T33", "D31T33", "Other manufacturing and repair"),
    ("D", "D35", "Electricity, gas and steam"),
    ("E", "D36T39", "Water and waste"),
    ("F", "D41T43", "Construction"),
    ("G", "D45T47", "Wholesale and retail trade"),
    ("H49", "D49", "Land transport and pipelines"),
    ("H50", "D50", "Water transport"),
    ("H51", "D51", "Air transport"),
    ("H52", "D52", "Warehousing and transport support"),
    ("H53", "D53", "Post and couriers"),
    ("I", "D55T56", "Hotels and restaurants"),
    ("J58T60", "D58T60", "Publishing and broadcasting"),
    ("J61", "D61", "Telecommunications"),
    ("J62_63", "D62T63", "IT and information services"),
    ("K", "D64T66", "Finance and insurance"),
    ("L", "D68", "Real estate"),
    ("M", "D69T75", "Professional and technical services"),
    ("N", "D77T82", "Administrative and support services"),
    ("O", "D84", "Public administration and defence"),
    ("P", "D85", "Education"),
    ("Q", "D86T88", "Health and social work"),
    ("R", "D90T93", "Arts and recreation"),
    ("S", "D94T96", "Other services"),
    ("T", "D97T98", "Households as employers"),
)
_ROWS = {"TTL_INT_FNL", "VALU", "OUTPUT"}
_HEAD = 12  # rows in which the header is looked for


def annotated(page: Page) -> Page:
    """A file of the OECD with its unit, and with names beside the codes of the 2025 edition."""
    top = next((r for r, row in enumerate(page.rows[:_HEAD]) if "HFCE" in map(_code, row)), None)
    if top is None or not {_code(cell) for row in page.rows for cell in row[:3]} >= _ROWS:
        return page
    rows = list(page.rows)
    for spelling in (0, 1):
        names = {line[spelling]: f"{line[spelling]}: {line[2]}" for line in _INDUSTRIES}
        if names.keys() <= set(map(_code, rows[top])):
            rows[top] = [names.get(_code(cell), cell) for cell in rows[top]]
    return replace(page, rows=rows, context=(*page.context, "million USD"))


def _code(cell: Cell) -> str:
    return cell.upper() if isinstance(cell, str) else ""
