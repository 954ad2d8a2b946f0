"""What the accounts of a social accounting matrix are called, in words and in the usual codes."""

# A line holds all the words for one thing, however long it gets.
# ruff: noqa: E501

import re
from collections.abc import Iterable

from multisector.importer.wording import words

_TAX = r"tax(es)?\b|\btax(?!i)|impuesto|\bimpots?\b|impost[oe]|steuer|subsid|subven|\bidt\b"
PREFIX = {
    "activities": r"(activit(y|ies|es?)|actividad(es)?|atividades?|industr(y|ies)|branches?|act|a)",
    "commodities": r"(commodit(y|ies)|produ[ci]?t[os]{0,2}|bienes|com|c)",
}
# The first that matches decides.
_WORDS = {
    "world": r"rest\w* (of |d[eou]l? )?(the )?(world|mundo|monde)|^(row|rdm|ext|rw)\b|ubrige welt|^(foreign|external)( sector)?$|^(sector )?(exterior|externo)$|^(im|ex)ports$",
    "import_duties": rf"tariff|arancel|douane|customs|^(trf|tar|mtax|imptax)\b|^(?=.*import)(?!.*produc).*({_TAX}|dut[yi])",
    "export_taxes": rf"^(etax|exptax)\b|^(?=.*export).*({_TAX}|dut[yi])",
    "product_taxes": rf"\b(vat|iva|tva|gst|excises?|stax|vtax|saltax|comtax)\b|^(?=.*(sales|ventas|commodit|value added|consum|produ[ci]?to?s?\b)).*({_TAX})",
    "taxes": _TAX,
    "margins": r"margin|margen|\bmarges?\b|transaction cost|^tr(c|cost|nc)[dem]?\b",
    "stocks": r"\bstocks?\b|inventor|existencias|estoque|^dstk",
    "investment": r"saving|invest|ahorro|inversion|epargne|poupanca|ac?cumula|capital (account|formation)|(cuenta|compte|conta) (de )?capital|^(s i|i s|inv|sav|gfcf)\b",
    "labour": r"labou?r|^f? ?lab(?!or)|wages|salar|employees|workers|skilled|trabaj|trabalh|travail|remunera|arbeit|social contrib",
    "capital": r"[ck]apital|^f? ?cap\b|^f(cap|lnd|land|liv|nat)|\bland\b|\btierra|\bterres?\b|surplus|excedent|mixed income|ingreso mixto|natural resource|depreciation|^(gos|lnd)\b",
    "households": r"household|^(hh|hoh)|hogar|menage|famil|haushalt|npish|non ?profit|quintil|decil",
    "enterprises": r"enterprise|entreprise|empresa|corporat|\bfirms?\b|compan(y|ies)|societes|sociedades|unternehmen|^ent\b",
    "government": r"government|^(gov|govt|gvt)\b|gobierno|governo|gouvernement|administra\w+ publi|\bstaat|^etat$",
}  # fmt: skip


def called(labels: Iterable[str]) -> str:
    """The kind that an account's labels suggest; empty if they suggest none."""
    labels = list(labels)
    for kind, prefix in PREFIX.items():
        if any(re.match(rf"{prefix}( ?[:_]|-| - | \d+$|$)", x.lower()) and len(x) > 1 for x in labels):
            return kind
    texts = [words.plain(part) for x in labels for part in (x, words.code_and_name(x)[1])]
    return next((kind for kind, word in _WORDS.items() if any(re.search(word, x) for x in texts)), "")
