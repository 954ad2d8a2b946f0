"""What labels and titles say: the standard codes, and words in the main European languages.

Patterns are matched against `plain` text, so they are in lower case and without accents.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_LETTERS = str.maketrans({"\u00f8": "o", "\u00e6": "ae", "\u0142": "l", "\u0111": "d", "\u0131": "i"})

_IMPORT = r"\bimport|\bimp\b|einfuhr|invoer|\btuonti|\bdovoz|\buvoz|przywoz|импорт"
_DOMESTIC = r"domesti|\bdom\b|inland|inhemsk|binnenland|interi[eo]|\bintern[ao]\b|nacional|kotimai|krajow|domac|hazai|отечествен"
_TAX = r"\btax(es)?\b|steuer|abgaben|skatt|\bimpot|impuesto|impost[eo]|belasting|afgift|verot|podat|\bdane\b|subsid|subven|налог"
_FIXED = r"fixed|\bfixe|\bfij[oa]|\bfiss[io]|\bfixo|\bfast[ae]?\b|vaste|anlage|ausrustung|\bbauten|kiintea|trwal|fixni|основного"
_ABROAD = r"abroad|non ?resident|no residente|gebietsfremd|ubrigen welt|im ausland|direktkop|niet ingezeten|buitenland|hors du territoire|all estero|resident.* (exterior|fuera)"
_CONSUME = r"consum|consomm|konsum|verbrauch|forbru|kulutus|spozyc|spotreb|потреблен"
_INTERMEDIATE = (
    r"interm[ei]d|vorleist|insatsforb|valituote|posredni|mezispotr|forbrug i prod|produktinnsats|промежуточ"
)
_TOTAL = r"\btota|\bsum(ma|me)?\b|gesamt|zusammen|\bensemble\b|yhteensa|\bi alt\b|ogolem|razem|celkem|osszesen|subtotal|итого|всего"
_FINAL = r"\bfinal|letzte|endnachfrage|slutlig|endelig|loppu|koncow|konecn|конечн"

# In each list the first pattern that matches decides.
_COLUMN_CODES = (
    ("total", r"tu|tfu|t|total"),
    ("households", r"p3\d? ?s1[45]( ?s?15)?|p3\d? ?s1m|hfce|npish|cons (h|np|abr)"),
    ("government", r"p3\d? ?s13\d*|ggfc|cons g"),
    ("consumption", r"p3( ?s1)?"),
    ("investment", r"p51g?( s1\w*)?|gfcf"),
    ("stocks", r"p5[23m]( ?p?53)?( s1)?|invnt|inven"),
    ("capital", r"p5g?( s1)?"),
    ("exports", r"p6[12]? ?([a-z]\w*)?|expo?|cons nonres"),
    ("imports", r"p7[12]? ?([a-z]\w*)?|impo?"),
    ("output", r"p1|go|output"),
)
_ROW_CODES = (
    ("total", r"t|total|ttl int fnl|ii fob|p2( ?(adj|pp))?|ts ?bp"),
    ("other_imports", r"txs imp fnl|intttm|exp adj|cif ?fob|adj p7"),
    ("net_travel", r"purn?r|op n?res|p3[34]"),
    ("product_taxes", r"d21 ?x? ?d?31|d[23]1|txsp|txs int fnl"),
    ("production_taxes", r"d29 ?x? ?d?39|d[23]9|otxs"),
    ("compensation", r"d1|labr"),
    ("wages", r"d1[12]"),
    ("surplus", r"b[23][gn]|b2a3[gn]|b2[gn] b3[gn]|p51c|k1|gops"),
    ("value_added", r"b1g|g?va|valu"),
    ("output", r"p1|go|output"),
    ("imports", r"p7( \w+)?|imp"),
)
_COLUMN_WORDS = (
    ("total", _INTERMEDIATE),
    ("exports", r"(purchas|expenditure|consumption).* non ?residents"),
    ("households", r"purchases abroad"),
    ("exports", r"export|ausfuhr|uitvoer|esportaz|eksport|\bvienti|\bvyvoz|\bizvoz|экспорт"),
    ("imports", _IMPORT),
    ("investment", _FIXED + r"|\bfbcf\b"),
    ("stocks", r"inventor|\bstocks?\b|valuables|vorrat|wertsachen|\blager|\blagre|vardeforem|voorra|existenc|scorte|objets de valeur|oggetti di valore|objetos valiosos|varasto|zapas|zasob|запас"),
    ("capital", r"capital formation|formation .*capital|formac.* capital|invest|akumulac|накоплен"),
    ("households", r"household|non ?profit|haushalt|\bprivat|menages|hogares|famigli|familia|huishoud|hushall|hushold|\bhio\b|isbls?m|isflsh|\bisp\b|\bizw|sans but lucratif|sin fines de lucro|senza scopo|kotitalou|gospodarstw|domacnost|домашн"),
    ("government", r"government|\bpublic|\bstaat|administra|amministra|\bapu\b|overheid|offentlig|julkis|rzadow|vladn|государствен"),
    ("consumption", _CONSUME),
    ("final", _FINAL),
    ("output", r"\boutput\b|^produ[ckz]\w*(ion|ione|ao|tie|wert|varde)\b|tuotos|выпуск"),
    ("total", _TOTAL + r"|\buses?\b|verwendung"),
)  # fmt: skip
_ROW_WORDS = (
    ("memo", r"employment|employed|hours|\bfte\b|\bjobs\b|erwerbstat|sysselsat|timmar|\bemploi\b|ocupados|puestos|occupati|capital stock|capital formation"),
    ("net_travel", _ABROAD),
    ("other_imports", r"cif ?fob|international transport margin"),
    ("value_added", r"value added(?! tax)|wertschopfung|(?<!sur la )valeur ajoutee|valor (anadido|agregado|acrescentado)|valore aggiunto|(?<!over de )toegevoegde waarde|foradlingsvarde|vaerditilv|bruttoprodukt|arvonlisays|wartosc dodana|pridana hodnota|hozzaadott|добавленная"),
    ("total", f"^(?!.*({_IMPORT}|{_TAX})).*({_INTERMEDIATE}|purchaser|anschaffungspreis)"),
    ("production_taxes", f"^(?=.*({_TAX}))(?=.*(production|produktions|produccion|produzione|producao|productie|niet product|tuotanto|producent|vyrob|производств))"),
    ("product_taxes", _TAX + r"|\b(vat|tva|iva|btw|moms|tull|duties|zolle)\b"),
    ("imports", _IMPORT),
    ("compensation", r"compensation|arbeitnehmerentgelt|remunerac|remuneration|redditi da lavoro|beloning|aflonning|lonnskost|palkansaaja|koszty zwiazane z zatr|nahrady zam|оплата труда|^labou?r\b"),
    ("wages", r"wages|salar|salair|\blohne|\blon(er|en)?\b|sueldos|retribuzioni|social contrib|sociala avg|sozialbeitr|cotisations|cotizaciones|sociale premies|oneri sociali"),
    ("surplus", r"surplus|mixed income|fixed capital|depreciation|uberschuss|abschreib|excedent|revenu mixte|renta mixta|capital fi[xj][eo]|risultato|ammortament|overschot|afschrijv|overskott|overskud|driftsresultat|kapitalforslit|ylijaama|nadwyzka|prebytek|прибыль|^profits?\b"),
    ("total", r"\bsupply (at|in)\b|^(total )?supply$|aufkommen|ressources|oferta|risorse"),
    ("output", r"\boutput\b|produktionswert|produktionsva|produksjon$|tuotos|produkcja globalna|выпуск|^(total )?(production|produccion|produzione|producao|productie|produktion|produkce)( (total\w*|brut\w*|a|au|aux|at|ai|des|tegen|i|effective)\b.*)?$"),
    ("total", _TOTAL),
)  # fmt: skip

_SYMMETRIC = r"symm?etri|simm?etri|input ?output|\bs?iot\b|\b(\w{4,}) (x|by|par|por|per) \1\b"
_SUPPLY = r"\bsupply( and use)? (table|matrix)|^supply$|\bmake (table|matrix)|aufkommenstabelle|tableau des ressources|tabla de origen|tavola delle risorse|aanbodtabel|tillgangstabell"
_USE = r"\buse (table|matrix)|^use$|verwendungstabelle|tableau des emplois|tabla de destino|tavola degli impieghi|gebruikstabel|anvandningstabell"

_SCALES = (
    ("billion", r"billion|\bbn\b|milliard|miliard|miljard|\bmrd|\bmdkr|млрд"),
    ("million", r"mill?ion|millon|milhoe|miljo|\bmio\b|\bmill\b|\bmln\b|\bmn(kr)?\b|\bm(eur|sek|kr)\b|млн"),
    ("thousand", r"thousand|tausend|millier|\bmiles de|migliaia|tusen|duizend|\btkr\b|тыс"),
)
_CURRENCIES = (
    ("USD", r"\bus dollar|\bus ?\$"),
    ("GBP", r"£|pounds? sterling"),
    ("EUR", r"€|\beuros?\b(?! area)|\bmeur\b"),
    *((c, rf"\bm?{c.lower()}\b") for c in ["USD", "GBP", "EUR", "SEK", "DKK", "NOK", "CHF", "PLN", "CZK", "HUF", "RON", "BGN", "RUB", "JPY", "CNY", "CAD", "AUD"]),
    ("dollars", r"dollar|\$"),
)  # fmt: skip
_YEAR = re.compile(r"(?<![a-z\d])(19[4-9]\d|20[0-4]\d)(?!\d)")
_NOT_THE_YEAR = re.compile(
    r"\b(esa|esvg|sec|sna|ens|cpa|nace|sic|sni|wz|sbi|base|basis|revision|edition|published|extracted|release)"
    r"( \w+){0,3}? \d{4}|\d{4} (ed|edition|release|100|prices)\b"
)


@lru_cache(maxsize=16384)
def plain(text: str) -> str:
    """Lower case, without accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
        text = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[£€$]", text.lower()))


def is_code(text: str) -> bool:
    """Whether a label is a code such as `C10T12`, `T-U` or `01.1`, and not a name."""
    if len(text) > 24 or re.search(r"[^\W\dA-Z_]{3}", text):
        return False
    return bool(re.search(r"[\d_]", text) or re.fullmatch(r"[A-Z]{1,2}([-+, ]+[A-Z])*", text))


@lru_cache(maxsize=16384)
def code_and_name(text: str) -> tuple[str, str]:
    """The parts of `D03: Fishing`, `03 Fishing` or `Fishing (03)`. Either may be empty."""
    if is_code(text) and not re.search(r"[A-Z]{5}", text):
        return text, ""
    first = re.fullmatch(r"\[?(\S+?)[\]:.)]?(?: ?[-:\u2013])? (.+)", text)
    if first and (is_code(first[1]) or re.match(r"[A-Z_]+: ", text)):
        return first[1], first[2]
    last = re.fullmatch(r"(.+) [(\[](\S+)[)\]]", text)
    return (last[2], last[1]) if last and is_code(last[2]) else ("", text)


@lru_cache(maxsize=16384)
def keys(text: str) -> frozenset[str]:
    """What a sector's label in a row may share with its label in a column."""
    code, name = (plain(part) for part in code_and_name(text))
    code = re.sub(r"^((dom|imp|ttl|cpa|nace) ?)+|^d(?=\d\d)", "", code).lstrip("0")
    name = re.sub(r"^(domestic|imported|imports|dom|imp) ", "", name)
    return frozenset({code, name} - {""})


def role(labels: Sequence[str], *, column: bool) -> str | None:
    """What a row or column outside the sectors holds, if its labels tell."""
    # "Exports (EU)" has no code, and "TOT" is only the name of a group of rows.
    parts = [plain(part) for label in labels for part in (label, code_and_name(label)[0]) if part]
    codes = [" ".join(parts[:3:2]), *(re.sub(r"^([pdb]) (?=\d)", r"\1", p) for p in parts)]
    codes += [f"p3 {c}" for c in codes if "p3" in codes and re.fullmatch(r"s1[345m]", c)]
    text = " ".join(plain(name) for label in labels if (name := code_and_name(label)[1]) not in ("", "TOT"))
    if re.match(r"(of which|darunter|dont|waarvan|varav|di cui|de los cuales|w tym)\b", text):
        return "memo"
    listed = _COLUMN_CODES if column else _ROW_CODES
    coded = next((r for r, p in listed if r != "total" and any(re.fullmatch(p, c) for c in codes)), None)
    worded = next((r for r, p in (_COLUMN_WORDS if column else _ROW_WORDS) if re.search(p, text)), None)
    if coded == "consumption" and worded in ("households", "government"):
        return worded
    return coded or worded or ("total" if any(re.fullmatch(listed[0][1], c) for c in codes) else None)


def is_total(labels: Iterable[str]) -> bool:
    """Whether a label that a row shares with a column is that of a sum."""
    return any(label in ("_T", "TOTAL") or re.search(f"{_TOTAL}|^output$", plain(label)) for label in labels)


def origin(texts: Iterable[str]) -> str | None:
    """`domestic` or `imports` if the texts speak of just one of them."""
    text = " ".join(map(plain, texts))
    domestic, imports = re.search(_DOMESTIC, text), re.search(_IMPORT, text)
    return None if bool(domestic) == bool(imports) else "domestic" if domestic else "imports"


def asymmetric(titles: Iterable[str]) -> str | None:
    """`supply` or `use` if a title calls the table so."""
    for title in map(plain, titles):
        for kind, pattern in (("supply", _SUPPLY), ("use", _USE)):
            if re.search(pattern, title) and not re.search(_SYMMETRIC, title):
                return kind
    return None


def unit(texts: Iterable[str]) -> str | None:
    """The unit, such as `million EUR`, from the first text that has it whole, or else has a part."""
    found = [
        [next((n for n, p in names if re.search(p, text)), "") for names in (_SCALES, _CURRENCIES)]
        for text in map(plain, texts)
    ]
    whole = next((f for f in found if all(f)), None) or next((f for f in found if f[0]), None)
    return " ".join(whole or next((f for f in found if f[1]), [])).strip() or None


def years(texts: Iterable[str]) -> set[int]:
    """The years that titles give, bar those of editions and classifications."""
    texts = [plain(text) for text in texts]
    alone = {int(text) for text in texts if _YEAR.fullmatch(text)}
    return alone or {int(y) for text in texts for y in _YEAR.findall(_NOT_THE_YEAR.sub("", text))}
