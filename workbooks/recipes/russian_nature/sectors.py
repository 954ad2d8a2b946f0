"""The paper's 13 sectors (its Table 1) in WIOD's industries."""

from collections.abc import Sequence

SERVICES, CONSTRUCTION = "Trade and services", "Construction"

_GOODS = {
    "Machinery": ("Metal products, machines, electronics, vehicles", "C25 C26 C27 C28 C29 C30 C33"),
    CONSTRUCTION: ("Construction", "F"),
    "Fuel": ("All mining, with ores; coke and refining", "B C19"),
    "Electricity": ("Electricity, gas and heat", "D35"),
    "Chemicals": ("Chemicals, medicines, rubber, plastics", "C20 C21 C22"),
    "Wooden materials": ("Wood, paper, printing; imported logs", "A02 C16 C17 C18"),
    "Construction materials": ("Non-metallic minerals", "C23"),
    "Light industries": ("Textiles, clothing, leather", "C13-C15"),
    "Food": ("Food, drink, tobacco", "C10-C12"),
    "Other manufacturing": ("Basic metals, furniture and the rest", "C24 C31_C32"),
    "Agriculture": ("Farming, forestry, fishing", "A01 A03"),
    "Transport": ("Transport and communication", "H49 H50 H51 H52 H53 J61"),
}
MEANINGS = {name: meaning for name, (meaning, _) in _GOODS.items()} | {SERVICES: "All other industries"}


def groups(industries: Sequence[str]) -> dict[str, list[str]]:
    """Each sector's industries."""
    goods = {name: codes.split() for name, (_, codes) in _GOODS.items()}
    taken = {code for codes in goods.values() for code in codes}
    return goods | {SERVICES: [code for code in industries if code not in taken]}
