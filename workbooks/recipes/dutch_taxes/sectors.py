"""WIOD's industries: a short name, and round figures for pay, taxes and income elasticities."""

import pandas as pd

STANDARD, REDUCED, EXEMPT = 0.19, 0.06, 0.0
LOW, MIXED, HIGH = (0.25, 0.35), (0.12, 0.5), (0.05, 0.7)
"""Kinds of workforce: the shares of the low-paid and of the high-paid in wages."""

_ROWS = {
    "A01": ("Farming", "industry", LOW, REDUCED, 0.4),
    "A02": ("Forestry", "industry", LOW, REDUCED, 0.4),
    "A03": ("Fishing", "industry", LOW, REDUCED, 0.6),
    "B": ("Gas and mining", "energy", HIGH, STANDARD, 0.4),
    "C10-C12": ("Food and tobacco", "industry", MIXED, REDUCED, 0.5),
    "C13-C15": ("Textiles and clothing", "industry", LOW, STANDARD, 1.3),
    "C16": ("Wood", "industry", MIXED, STANDARD, 1.2),
    "C17": ("Paper", "industry", MIXED, STANDARD, 0.8),
    "C18": ("Printing", "industry", MIXED, STANDARD, 1.0),
    "C19": ("Oil products", "energy", HIGH, STANDARD, 1.0),
    "C20": ("Chemicals", "industry", HIGH, STANDARD, 0.8),
    "C21": ("Medicines", "industry", HIGH, REDUCED, 0.8),
    "C22": ("Rubber and plastics", "industry", MIXED, STANDARD, 1.0),
    "C23": ("Building materials", "industry", MIXED, STANDARD, 1.2),
    "C24": ("Basic metals", "industry", MIXED, STANDARD, 1.0),
    "C25": ("Metal products", "industry", MIXED, STANDARD, 1.2),
    "C26": ("Electronics", "industry", HIGH, STANDARD, 1.2),
    "C27": ("Electrical equipment", "industry", MIXED, STANDARD, 1.2),
    "C28": ("Machinery", "industry", MIXED, STANDARD, 1.2),
    "C29": ("Motor vehicles", "industry", MIXED, STANDARD, 1.7),
    "C30": ("Other vehicles", "industry", MIXED, STANDARD, 1.7),
    "C31_C32": ("Furniture and other goods", "industry", LOW, STANDARD, 1.4),
    "C33": ("Machine repair", "industry", MIXED, STANDARD, 1.0),
    "D35": ("Power and gas supply", "energy", HIGH, STANDARD, 0.4),
    "E36": ("Water", "industry", HIGH, REDUCED, 0.3),
    "E37-E39": ("Sewage and waste", "industry", MIXED, EXEMPT, 0.3),
    "F": ("Building", "industry", MIXED, STANDARD, 1.2),
    "G45": ("Car trade", "services", LOW, STANDARD, 1.5),
    "G46": ("Wholesale", "services", MIXED, STANDARD, 1.0),
    "G47": ("Retail", "services", LOW, STANDARD, 1.0),
    "H49": ("Land transport", "services", MIXED, REDUCED, 0.9),
    "H50": ("Shipping", "services", MIXED, REDUCED, 1.4),
    "H51": ("Air transport", "services", HIGH, EXEMPT, 1.7),
    "H52": ("Warehousing", "services", MIXED, STANDARD, 1.2),
    "H53": ("Post", "services", LOW, EXEMPT, 0.8),
    "I": ("Hotels and restaurants", "services", LOW, REDUCED, 1.5),
    "J58": ("Publishing", "services", HIGH, REDUCED, 1.0),
    "J59_J60": ("Film and broadcasting", "services", MIXED, STANDARD, 0.9),
    "J61": ("Telecommunications", "services", HIGH, STANDARD, 0.6),
    "J62_J63": ("Computer services", "services", HIGH, STANDARD, 1.2),
    "K64": ("Banking", "services", HIGH, EXEMPT, 1.3),
    "K65": ("Insurance", "services", HIGH, EXEMPT, 1.1),
    "K66": ("Other finance", "services", HIGH, EXEMPT, 1.3),
    "L68": ("Housing and property", "services", MIXED, EXEMPT, 0.7),
    "M69_M70": ("Law and consultancy", "services", HIGH, STANDARD, 1.3),
    "M71": ("Engineering", "services", HIGH, STANDARD, 1.3),
    "M72": ("Research", "services", HIGH, EXEMPT, 1.0),
    "M73": ("Advertising", "services", MIXED, STANDARD, 1.0),
    "M74_M75": ("Other professions", "services", MIXED, STANDARD, 1.2),
    "N": ("Agencies and cleaning", "services", LOW, STANDARD, 1.4),
    "O84": ("Public administration", "services", HIGH, EXEMPT, 0.8),
    "P85": ("Education", "services", HIGH, EXEMPT, 1.0),
    "Q": ("Health and care", "services", MIXED, EXEMPT, 0.9),
    "R_S": ("Leisure and other services", "services", LOW, REDUCED, 1.3),
    "T": ("Domestic staff", "services", LOW, EXEMPT, 1.7),
    "U": ("International bodies", "services", HIGH, EXEMPT, 1.0),
}
_ON_HOUSEHOLDS = {"B": 0.4, "C19": 1.5, "D35": 0.4, "C10-C12": 0.2, "C29": 0.4}
_ON_FIRMS = {"B": 0.15, "C19": 0.6, "D35": 0.15}

SECTORS = pd.DataFrame.from_dict(
    {
        code: (name, role, *pay, vat, eta, _ON_HOUSEHOLDS.get(code, 0.0), _ON_FIRMS.get(code, 0.0))
        for code, (name, role, pay, vat, eta) in _ROWS.items()
    },
    orient="index",
    columns=["name", "role", "low_paid", "high_paid", "vat", "eta", "excise_households", "excise_firms"],
)
