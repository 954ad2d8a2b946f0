"""How offices write currencies, multiples and price bases.

Patterns are matched against single words in lower case and without accents, unless they say otherwise.
"""

# A line holds all the words for one thing, however long it gets, and some are in other scripts.
# ruff: noqa: E501, RUF001, SIM905

import re

COMMON_CODES = frozenset("EUR USD GBP SEK NOK DKK CHF PLN CZK HUF BGN JPY CNY CAD AUD NZD BRL MXN ZAR INR".split())  # fmt: skip
"""ISO 4217 codes that are known in lower case too."""
CODES = COMMON_CODES | frozenset(
    """AED AFN AMD AOA ARS AZN BAM BBD BDT BHD BIF BMD BND BOB BSD BTN BWP BYN BZD CDF CLP COP CRC CVE DJF DOP
    DZD EGP ERN ETB FJD GEL GHS GMD GNF GTQ GYD HKD HNL HRK HTG IDR ILS IQD IRR ISK JMD JOD KES KGS KHR KMF KRW
    KWD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MYR MZN NAD NGN NIO NPR OMR PAB
    PEN PGK PHP PKR PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SGD SLE SRD SSP STN SYP SZL THB TJS TMT TND TRY TTD
    TWD TZS UAH UGX UYU UZS VES VND VUV WST XAF XCD XOF XPF YER ZMW ATS BEF EEK FIM FRF IEP ITL LTL LVL NLG
    SKK""".split()
)
SHORT_SIGNS = {"R": "ZAR", "RM": "MYR", "Rp": "IDR", "Rs": "rupees", "Ft": "HUF", "TL": "TRY", "KM": "BAM", "DM": "DEM", "Tk": "BDT"}  # fmt: skip
"""Signs whose case matters."""
CURRENCIES = {
    "EUR": r"€|euro(s|a|ja|u)?|евро|ευρω",
    "USD": r"us\$",
    "GBP": r"£|sterling",
    "AUD": r"au?\$",
    "CAD": r"(ca|can|cdn)\$",
    "NZD": r"nz\$",
    "SGD": r"sg?\$",
    "HKD": r"hk\$",
    "TWD": r"nt\$|ntd",
    "BRL": r"r\$|reais",
    "DOP": r"rd\$",
    "JPY": r"yens?|円",
    "CNY": r"yuan|rmb|renminbi",
    "KRW": r"₩|won|원",
    "INR": r"₹",
    "RUB": r"₽|rub",
    "UAH": r"₴|hryvnias?|грн",
    "TRY": r"₺",
    "ILS": r"₪|nis|she[kq]els?",
    "PHP": r"₱|php",
    "THB": r"฿|baht",
    "VND": r"₫|dongs?",
    "NGN": r"₦|naira",
    "ZAR": r"rands?",
    "IDR": r"rupiahs?",
    "MYR": r"ringgit",
    "PLN": r"z[lł](ot\w+)?",
    "CZK": r"kc",
    "HUF": r"forints?",
    "BGN": r"leva?|лв|лева",
    "HRK": r"kunas?",
    "PEN": r"soles",
    "GTQ": r"quetzales",
    "PYG": r"guaranies",
    "BOB": r"bolivianos",
    "HNL": r"lempiras",
    "KZT": r"tenge|тенге",
    "BDT": r"taka",
    "KES": r"kshs?",
    "ETB": r"birr",
    "GHS": r"cedis?",
    "ALL": r"leke?",
    "NLG": r"guilders|gulden",
    "CFA francs": r"f?cfa",
    "national currency": r"nac|xdc|lcu",
    "$": r"\$",
    "dollars": r"dollars?|dolar(es)?|dollari|долл\w*",
    "pesos": r"pesos?",
    "kroner": r"kr|kron(a|e|er|or|ur)",
    "pounds": r"pounds?",
    "francs": r"francs?|franken|franchi",
    "rupees": r"rupees?|₨",
    "roubles": r"ro?ubles?|руб(л\w+)?",
    "yen or yuan": r"¥",
    "yuan": r"元",
    **{f"{name}s": f"{name}s?" for name in ("dinar", "dirham", "shilling", "riyal", "rial", "lira", "denar")},
    "lei": r"lei",
    "colones": r"colones",
}
ALSO_WORDS = re.compile(r"won|rand|dong|nis|lei|leva?|pounds?|rub|franken|franc|peso|元|원")
"""Names of currencies that also mean something else."""

_DOLLARS = {
    "USD": r"united states|\bu\.s\.|\busa\b",
    "AUD": "australia",
    "CAD": "canad",
    "NZD": "new zealand",
    "SGD": "singapore",
    "HKD": "hong kong",
    "TWD": "taiwan",
}
_PESOS = {"MXN": "mexic", "COP": "colombia", "CLP": "chile", "ARS": "argentin", "UYU": "uruguay", "PHP": "philippin", "DOP": "dominican"}  # fmt: skip
FAMILIES = {
    "dollars": _DOLLARS,
    "$": _DOLLARS | _PESOS,
    "pesos": _PESOS,
    "kroner": {"SEK": "swed|sverige|svensk", "NOK": "norw|norge|norsk", "DKK": "d[ae]nmark|danish|dansk", "ISK": "iceland"},
    "pounds": {"GBP": r"united kingdom|\buk\b|scot|wales|british", "EGP": "egypt"},
    "francs": {"CHF": "swi[st]|schweiz|suisse|svizzer"},
    "rupees": {"INR": r"\bindian?\b", "PKR": "pakistan", "LKR": "sri lanka", "NPR": "nepal", "MUR": "mauriti"},
    "shillings": {"KES": "kenya", "TZS": "tanzania", "UGX": "uganda"},
    "roubles": {"RUB": "russia|росси", "BYN": "belarus|беларус"},
    "yen or yuan": {"JPY": "japan|日本", "CNY": "china|中国"},
    "yuan": {"CNY": "china|中国|人民币", "TWD": "taiwan|[臺台][灣幣]"},
}  # fmt: skip
"""Names that several currencies share, and the words in a title that tell which is meant."""

MULTIPLES = {
    1: r"tens?|zehn|dix|dizaines|diez|decenas|dezenas|decine|十|십",
    2: r"hundreds?|hundert|centaines|cien(tos)?|cem|centenas|centinaia|百|백",
    3: r"k|thousands?|ths|thsd?|thous|tausend|tsd|milliers?|mille|miles|milhar(es)?|migliaia|mila|tus(en|in)\w*|duizend\w*|tuhat\w*|tys|tysi[aeąę]c\w*|tis|tis[ií]c\w*|ezer|mii|bin|ribu|nghin|тыс\w*|тис|хил|χιλιαδες|千|천",
    4: r"万|萬|만",
    5: r"la(kh|c)s?",
    6: r"m|mn|mln|mio|mill|mil\.?|milj|mil+[ijy]o+n\w*|millon(es)?|milh(ao|oes)|miljoen\w*|millio|milioane|juta|trieu|млн|миллион\w*|εκατ(ομμυρια)?",
    7: r"crores?",
    8: r"億|亿|억",
    9: r"b|bn|bln|billions?|mil+[ijy]ard\w*|millardos?|mrd|mld|mds?|mia|bilh(ao|oes)|mil[iy]ar|ty|млрд|миллиард\w*",
    12: r"tn|trn|trillions?|billionen|billon(es)?|bilioes|biljoen|biljoner|trilh(ao|oes)|triliun|трлн|兆|조",
}
"""By power of ten. A Spanish, German or Dutch billion is a million million."""

JOINED = re.compile(
    r"(?i:(m|mn|mio|mln|md|mrd|k|t)(eur|euros?|usd|sek|nok|dkk|chf|gbp|kr|\$)|(eur|usd|gbp|sek|nok|dkk|chf)(m|mn|bn))|(R|RM|Rs)(m|mn|bn)"
)
FILLER = re.compile(
    r"of|in|en|em|de|di|d|i|w|v|x|×|\*|a|at|the|are|all|unit\w*|unidade?s?|einheit|enhe[dt]|eenheid|values?|valor(es|i)?|figures|amounts|data|expressed"
    r"|current|constant|chained|basic|prices?|corrientes|correntes|courants|correnti|precios|precos|new|nuevos|単位|单位|單位|단위|в"
)
"""Words that may stand within the statement of a unit."""
NOT_MONEY = re.compile(
    r"\b(person|people|employ|job|hour|heure|hora|stunde|erwerbs|ocupad|puesto|emploi|fte|ton|cubic|m3|[kmg]wh|[tp]j|litre|barrel)",
    re.IGNORECASE,
)

_SIGNS = "十百千万萬億亿兆"
RESPELLINGS = tuple(
    (re.compile(pattern, re.IGNORECASE), spelling)
    for pattern, spelling in (
        (r"\b(tab[a-z]*|cuadro|quadro|tavola|annex|sheet|matri[xz]|rev|no)\.? ?\d[\d.]*|= ?100\b|\b[ap] ?\* ?\d+", "?"),
        (r"(?<![\d.,])(19|20)\d\d(?!\d)([-/]\d\d(\d\d)?\b)?", " "),
        (r"\bunit_mult\w*: (\d+)", r"10^\1"),
        (r"\b10 ?(?:\*\*|\^|e\+?)(\d)|\b1e\+?0?(\d)", r"10^\1\2"),
        (r"\b(u\.? ?s\.?|united states|american) ?(dollars?|\$)|\$ ?us\b|dolares (de (los )?)?(ee\.? ?uu|estadounidenses)|美元|米ドル", " USD "),
        *((rf"\b({country})\w* (dollars?|pesos?|kron\w+|francs?|shillings?|rupees?|pounds?|ro?ubles?)\b", f" {code} ") for family in FAMILIES.values() for code, country in family.items() if code in CODES),
        (r"\$ ?(?-i:(A|NZ|HK))\b", r"\1$"),
        (r"\bturkish lira\w*", "TRY"),
        (r"\bfrancs? cfa\b|\bcfa francs?", "FCFA"),
        (r"\b(rs|tk|rp)\.? in\b", r"\1"),
        (r"pounds? sterling", "GBP"),
        (r"\b(national|local) currency", "NAC"),
        (r"\beuro[- ]?(area|zone)|(zone|zona|area) (del )?euro", "?"),
        (rf"([{_SIGNS}](?=[{_SIGNS}]*[円元 ])|[円元]|[십백천만억조](?=[십백천만억조]* ?원)|원\b|[単单單]位)", r" \1 "),
    )
)  # fmt: skip
"""What is done to a whole text before it is cut into words. Years and the numbers of tables go."""

EARLIER_PRICES = re.compile(
    r"\bpyp\d*\b|\bpy prices|(previous|preceding|prior|last) years?( s)? (basic )?prices|prices (of|in) (the )?(previous|preceding) year|\bt 1 prices|vorjahrespreis|preisen? des vorjahr"
    r"|prix de l annee precedente|pre[cz](io|o|zi)s? (basicos )?(del?|do|dell) (ano|anno) (anterior|precedente)|prijzen (van )?(het )?(voorgaand|vorig)|foregaende ars? pris|forrige ars pris|fjorarets pris|edellisen vuoden hin|cenach (z )?roku poprzedniego|ценах предыдущего"
)
CONSTANT_PRICES = re.compile(
    r"constant (\d{4} )?prices|chain(ed| linked)|\bclv\d*\b|pre(cio|co)s constantes|prix constants|prezzi costanti|konstanten preisen|constante prijzen|fasta priser|faste priser"
)
CURRENT_PRICES = re.compile(
    r"\bcurrent\b|\bcp\d*\b|jeweiligen preis|laufenden preis|courants|corr[ie]+nt[ei]|lopende|lobende|werkelijke prijzen|kayvin|biezacych|текущих"
)
"""These three are matched against whole texts, as `words.plain` gives them."""
