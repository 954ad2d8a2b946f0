"""Seeded rectangular economies, built up from basic prices, and the sheets on which offices print them."""

from types import SimpleNamespace

import numpy as np
import openpyxl

USES = ["Households", "Government", "Gross fixed capital formation", "Changes in inventories", "Exports"]


def economy(seed, products=9, industries=6):
    """The last product is wholly imported, and the one before it is trade, which earns the margins."""
    random = np.random.default_rng(seed)
    users = industries + 5
    domestic = random.uniform(5, 60, (products, users))
    domestic[:, industries:] *= industries
    domestic[:, -2] = random.uniform(-8, 12, products)
    domestic[0, -2] = -6
    domestic[-1] = 0
    imported = random.uniform(0, 20, (products, users))
    imported[-2] = imported[:, -2] = imported[:, -1] = 0
    margins = np.abs(domestic + imported) * random.uniform(0, 0.08, domestic.shape)
    margins[-2] = 0
    margins[-2] = -margins.sum(axis=0)
    domestic[-2] -= margins[-2]
    taxes = np.abs(domestic + imported) * random.uniform(0, 0.1, domestic.shape)
    shares = random.uniform(0, 0.3 / industries, (products, industries))
    shares[np.arange(products), np.arange(products) * industries // (products - 1) % industries] = 1
    made = shares / shares.sum(axis=1, keepdims=True) * domestic.sum(axis=1, keepdims=True)
    added = made.sum(axis=0) - (domestic + imported + taxes).sum(axis=0)[:industries]
    wages, levies = (
        added * random.uniform(0.4, 0.7, industries),
        added * random.uniform(0.01, 0.04, industries),
    )
    return SimpleNamespace(
        products=[f"Product {chr(97 + n % 26) * 3}{'x' * (n // 26)}" for n in range(products)],
        industries=[f"Branch {chr(97 + n % 26) * 3}{'x' * (n // 26)}" for n in range(industries)],
        made=made,
        domestic=domestic,
        imported=imported,
        margins=margins,
        taxes=taxes,
        purchasers=domestic + imported + margins + taxes,
        added=added,
        parts=np.array([wages, levies, added - wages - levies]),
    )


def labelled(title, rows, columns, figures):
    return [[title], [None, *columns], *([r, *map(float, f)] for r, f in zip(rows, figures, strict=True))]


def supply(e, year=2019):
    output, imports = e.made.sum(axis=1), e.imported.sum(axis=1)
    figures = np.column_stack(
        [e.made, output, imports, output + imports, e.margins.sum(1), e.taxes.sum(1), e.purchasers.sum(1)]
    )
    columns = [
        "Output",
        "Imports",
        "Supply at basic prices",
        "Trade margins",
        "Taxes less subsidies",
        "Total",
    ]
    title = f"Supply table {year}, million EUR"
    return labelled(title, [*e.products, "Total"], e.industries + columns, [*figures, figures.sum(axis=0)])


def use(e, matrix, below=None, *, added=True, year=2019):
    """`below` has further rows by industry and final use, such as taxes."""
    n, below = len(e.industries), below or {}
    figures = np.array([*matrix, matrix.sum(axis=0), *below.values()])
    figures = np.column_stack([figures[:, :n], figures[:, :n].sum(1), figures[:, n:], figures.sum(1)])
    columns = [*e.industries, "Intermediate use", *USES, "Total use"]
    rows = labelled(f"Use table {year}, million EUR", [*e.products, "Total", *below], columns, figures)
    return rows + (costs(e)[2:] if added else [])


def costs(e):
    names = [
        "Compensation of employees",
        "Other taxes on production",
        "Operating surplus",
        "Value added",
        "Output",
    ]
    return labelled("Costs", names, e.industries, [*e.parts, e.added, e.made.sum(axis=0)])


def write(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def flows_by_industry(e, domestic):
    """Model D as the manual writes it: market shares V diag(q)^-1 times the use table."""
    output = e.made.sum(axis=1)
    return e.made.T @ np.diag([1 / q if q else 0 for q in output]) @ domestic
