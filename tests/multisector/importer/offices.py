"""One made-up economy, laid out in the manner of several statistics offices.

The layouts imitate the offices' habits. None is a copy of a published file.
"""

import numpy as np

Z = np.array(
    [
        [310, 12, 2150, 0, 95],
        [140, 420, 1830, 260, 515],
        [905, 233, 6120, 1940, 2410],
        [55, 81, 370, 1215, 980],
        [620, 344, 4275, 1130, 7350],
    ]
)
M = np.array(
    [
        [70, 0, 640, 5, 30],
        [25, 510, 1210, 45, 88],
        [330, 122, 4480, 720, 1305],
        [0] * 5,
        [41, 37, 815, 96, 1120],
    ]
)
# Households, non-profit institutions, government, investment, stocks, exports.
Y = np.array(
    [
        [830, 0, 0, 60, -45, 1420],
        [1105, 0, 15, 22, 31, 690],
        [4210, 0, 180, 2630, 215, 13900],
        [190, 0, 75, 6840, 0, 120],
        [16400, 910, 9850, 1930, 12, 5210],
    ]
)
YM = np.array(
    [
        [410, 0, 0, 8, 6, 150],
        [35, 0, 0, 0, -9, 60],
        [2950, 0, 120, 2210, 77, 1800],
        [0] * 6,
        [520, 0, 14, 305, 0, 90],
    ]
)
TAXES, FINAL_TAXES = np.array([48, 66, 215, 134, 1090]), np.array([3120, 0, 42, 1015, 0, 18])
X = Z.sum(axis=1) + Y.sum(axis=1)
VA = X - Z.sum(axis=0) - M.sum(axis=0) - TAXES
WAGES, LEVIES = VA * 3 // 5, np.array([-160, 21, 95, 33, 410])
SURPLUS = VA - WAGES - LEVIES

# A column is a weighting of the five sectors and six final uses, and a row has a figure for each of them.
_USES = {name: np.eye(11, dtype=int)[n] for n, name in enumerate([*"01234", *"hngisx"])}
_DOMESTIC, _IMPORTED = np.hstack([Z, Y]), np.hstack([M, YM])
_LINES = {
    **{f"d{n}": _DOMESTIC[n] for n in range(5)},
    **{f"m{n}": _IMPORTED[n] for n in range(5)},
    "d": _DOMESTIC.sum(axis=0),
    "m": _IMPORTED.sum(axis=0),
    "t": np.hstack([TAXES, FINAL_TAXES]),
    **{
        k: np.hstack([v, [0] * 6])
        for k, v in {"w": WAGES, "l": LEVIES, "s": SURPLUS, "va": VA, "x": X}.items()
    },
    "k": np.hstack([VA // 7, [0] * 6]),
    "jobs": np.array([210, 45, 880, 470, 5900, *[0] * 6]),
}
ALL = "01234hngisx"


def figure(row, column):
    """Such as ("d+m", "hn"): all products bought by households and non-profit institutions."""
    terms = row.replace("-", "+-").split("+")
    line = sum(-_LINES[t[1:]] if t[0] == "-" else _LINES[t] for t in terms)
    return int(line @ sum(_USES[use] for use in column))


def grid(titles, columns, rows, footer=(), shown=lambda v: v):
    """`columns` and `rows` are (what it holds, label, ...). A row that holds None is a heading."""
    left = max(len(row) for row in rows) - 1
    lines = [[title] for title in titles]
    lines += [[None] * left + [c[n] for c in columns] for n in range(1, len(columns[0]))]
    for what, *labels in rows:
        by_sector = (
            what and not set(what.replace("-", "+").split("+")) & {"d", "m", "t"} and what[0] not in "dm"
        )
        cells = [
            None if not what or (by_sector and set(c[0]) - set("01234")) else shown(figure(what, c[0]))
            for c in columns
        ]
        lines.append([*labels, *cells])
    return [*lines, [], *([note] for note in footer)]


def sectors(prefix, *labels):
    return [(f"{prefix}{n}", *label) for n, label in enumerate(zip(*labels, strict=True))]


def destatis():
    names = [
        "Erzeugnisse der Landwirtschaft",
        "Energie und Bergbau",
        "Waren",
        "Bauarbeiten",
        "Dienstleistungen",
    ]
    cpa = ["01-03", "05-09", "10-33", "41-43", "45-98"]
    columns = [
        *sectors("", [n.replace("leistungen", "-\nleistungen") for n in names], cpa),
        ("01234", "zusammen", None),
        ("h", "Konsumausgaben privater Haushalte im Inland", None),
        ("n", "Konsumausgaben privater Organisationen ohne Erwerbszweck", None),
        ("g", "Konsumausgaben des Staates", None),
        ("i", "Anlageinvestitionen", None),
        ("s", "Vorratsveränderungen und Nettozugang an Wertsachen", None),
        ("x", "Exporte", None),
        ("hngisx", "Letzte Verwendung von Gütern zusammen", None),
        (ALL, "Gesamte Verwendung von Gütern", None),
    ]
    rows = [
        *sectors("d", cpa, names),
        (
            "d",
            None,
            "Vorleistungen der Produktionsbereiche bzw. letzte Verwendung aus inländischer Produktion",
        ),
        ("m", None, "Vorleistungen der Produktionsbereiche bzw. letzte Verwendung aus Importen"),
        ("t", None, "Gütersteuern abzüglich Gütersubventionen"),
        ("d+m+t", None, "Vorleistungen der Produktionsbereiche zu Anschaffungspreisen"),
        ("w", None, "Arbeitnehmerentgelt im Inland"),
        ("l", None, "Sonstige Produktionsabgaben abzüglich sonstige Subventionen"),
        ("k", None, "Abschreibungen"),
        ("s-k", None, "Nettobetriebsüberschuss"),
        ("va", None, "Bruttowertschöpfung"),
        ("x", None, "Produktionswert"),
    ]
    columns = [(*c, n) for n, c in enumerate(columns, 1)]
    rows = [(r[0], n, *r[1:]) for n, r in enumerate(rows, 1)]
    titles = ["2.3 Input-Output-Tabelle 2019 zu Herstellungspreisen - Inländische Produktion", "Mill. EUR"]
    return grid(titles, columns, rows, ["Statistisches Bundesamt, 2022"], lambda v: v or "\u2013")


def insee():
    names = ["Agriculture", "Énergie", "Industrie manufacturière", "Construction", "Services"]
    codes = ["AZ", "DE", "C", "FZ", "GZ"]
    columns = [
        *sectors("", codes),
        ("01234", "Total des consommations intermédiaires"),
        ("h", "Ménages"),
        ("g", "APU"),
        ("n", "ISBLSM"),
        ("hgn", "Dépense de consommation finale totale"),
        ("i", "FBCF"),
        ("s", "Variation de stocks"),
        ("is", "FBC totale"),
        ("x", "Exportations"),
        ("hngisx", "Total des emplois finals"),
    ]
    rows = [
        *sectors("d", codes, names),
        ("m", None, "Consommations intermédiaires importées"),
        ("t", None, "Impôts moins subventions sur les produits"),
        ("va", None, "Valeur ajoutée brute"),
        ("w", None, "Rémunération des salariés"),
        ("s", None, "Excédent brut d'exploitation et revenu mixte"),
        ("l", None, "Autres impôts nets sur la production"),
        ("x", None, "Production des branches"),
    ]
    titles = ["Tableau entrées-sorties symétrique domestique, année 2019", "En millions d'euros"]
    return grid(
        titles,
        columns,
        rows,
        ["Source : comptes nationaux, base 2014"],
        lambda v: f"{v:,}".replace(",", "\u202f"),
    )


def cbs():
    names = ["Landbouw", "Delfstoffenwinning", "Industrie", "Bouwnijverheid", "Overheid en diensten"]
    columns = [
        *sectors("", names),
        ("01234", "Totaal"),
        ("x", "Uitvoer van goederen en diensten"),
        ("h", "Consumptie door huishoudens"),
        ("n", "Consumptie door IZW's t.b.v. huishoudens"),
        ("g", "Consumptie door de overheid"),
        ("i", "Investeringen in vaste activa (bruto)"),
        ("s", "Veranderingen in voorraden"),
        (ALL, "Totaal"),
    ]
    rows = [
        *sectors("d", names),
        ("d", "Totaal"),
        ("m", "Invoer van goederen en diensten"),
        ("t+k", "Productgebonden belastingen"),
        ("t-t-k", "Productgebonden subsidies"),
        ("l", "Niet-productgebonden belastingen en subsidies"),
        ("w-k", "Lonen"),
        ("k", "Sociale premies t.l.v. werkgevers"),
        ("s", "Exploitatieoverschot (bruto)"),
        ("d+m+t+va", "Totaal"),
    ]
    columns = [(*c, n) for n, c in enumerate(columns, 1)]
    rows = [(*r, n) for n, r in enumerate(rows, 1)]
    return grid(
        ["Input-outputtabel in basisprijzen, 2019", "mln euro"],
        columns,
        rows,
        ["Bron: CBS"],
        lambda v: v or None,
    )


def istat():
    names = ["Prodotti agricoli", "Energia", "Manufatti", "Lavori di costruzione", "Servizi"]
    columns = [
        *sectors("", [f"R{n}" for n in ("01", "B", "10_33", "F", "45_98")], names),
        ("01234", None, "Totale impieghi intermedi"),
        ("h", None, "Spesa per consumi finali delle famiglie"),
        ("n", None, "Spesa per consumi finali delle istituzioni sociali senza scopo di lucro"),
        ("g", None, "Spesa per consumi finali delle AA.PP."),
        ("hng", None, "Totale consumi finali"),
        ("i", None, "Investimenti fissi lordi"),
        ("s", None, "Variazione delle scorte"),
        ("is", None, "Investimenti lordi"),
        ("x", None, "Esportazioni"),
        (ALL, None, "Totale impieghi"),
    ]
    rows = [
        *sectors("d", [c[1] for c in columns[:5]], names),
        ("d", None, "Totale"),
        ("m", None, "Impieghi di prodotti importati"),
        ("t", None, "Imposte meno contributi ai prodotti"),
        ("d+m+t", None, "Totale costi intermedi ai prezzi d'acquisto"),
        ("w", None, "Redditi da lavoro dipendente"),
        ("w-k", None, "Retribuzioni lorde"),
        ("l", None, "Altre imposte nette sulla produzione"),
        ("k", None, "Ammortamenti"),
        ("s-k", None, "Risultato netto di gestione"),
        ("s", None, "Risultato lordo di gestione"),
        ("va", None, "Valore aggiunto ai prezzi base"),
        ("x", None, "Produzione ai prezzi base"),
    ]
    return grid(["Tavola simmetrica della produzione interna - Anno 2019", "milioni di euro"], columns, rows)


def ine():
    names = ["Productos agrarios", "Energía", "Manufacturas", "Construcciones", "Servicios"]
    columns = [
        *sectors("", names, range(1, 6)),
        ("01234", "Total demanda intermedia", None),
        ("h", "Gasto en consumo final de los hogares", None),
        ("n", "Gasto en consumo final de las ISFLSH", None),
        ("g", "Gasto en consumo final de las AAPP", None),
        ("hng", "Total gasto en consumo final", None),
        ("i", "Formación bruta de capital fijo", None),
        ("s", "Variación de existencias", None),
        ("is", "Formación bruta de capital", None),
        ("x", "Total exportaciones", None),
        ("hngisx", "Total demanda final", None),
        (ALL, "Total empleos", None),
    ]
    rows = [
        *sectors("d", range(1, 6), names),
        ("d", None, "Total a precios básicos (interior)"),
        ("m", None, "Consumos intermedios importados"),
        ("t", None, "Impuestos netos sobre los productos"),
        ("d+m+t", None, "Total a precios de adquisición"),
        ("w", None, "Remuneración de los asalariados"),
        ("w-k", None, "Sueldos y salarios brutos"),
        ("k", None, "Cotizaciones sociales"),
        ("l", None, "Otros impuestos netos sobre la producción"),
        ("s", None, "Excedente de explotación bruto / Renta mixta"),
        ("va", None, "Valor añadido bruto a precios básicos"),
        ("x", None, "Producción a precios básicos"),
        ("jobs", None, "Puestos de trabajo (miles)"),
    ]
    titles = [
        "Contabilidad Nacional. Revisión Estadística 2024",
        "Tabla input-output de la producción interior. Año 2019",
    ]
    return grid(
        [*titles, "Unidad: millones de euros"],
        columns,
        rows,
        shown=lambda v: f"{v:,}".replace(",", ".") + ",0",
    )


def statistics_canada():
    names = [
        "Crop production",
        "Utilities",
        "Manufacturing",
        "Residential construction",
        "Government services",
    ]
    codes = ["BS111A00", "BS220000", "BS3A0000", "BS23A000", "GS911000"]
    columns = [
        *sectors("", names, codes),
        ("h", "Household final consumption expenditure", "PEC00000"),
        ("n", "Non-profit institutions serving households", "CEN00000"),
        ("g", "Governments final consumption expenditure", "CEG00000"),
        ("i", "Gross fixed capital formation", "GFCF0000"),
        ("s", "Changes in inventories", "INV00000"),
        ("x", "International exports", "INTEX000"),
        (ALL, "Total", "TOTAL"),
    ]
    rows = [
        *sectors("d", codes, names),
        ("m", "INTIM000", "International imports"),
        ("t+k", "PRM100000", "Taxes on products"),
        ("t-t-k", "PRM200000", "Subsidies on products"),
        ("l-w", "PRM300000", "Subsidies on production"),
        ("w", "PRM400000", "Taxes on production"),
        ("w-k", "PRM500000", "Wages and salaries"),
        ("k", "PRM600000", "Employers' social contributions"),
        ("k", "PRM700000", "Gross mixed income"),
        ("s-k", "PRM800000", "Gross operating surplus"),
        ("d+m+t+va", "TOTAL", "Total"),
    ]
    titles = ["Symmetric input-output table, domestic, basic prices, 2019", "Millions of dollars"]
    return grid(titles, columns, rows, ["r revised"], lambda v: f"{v:,}" + "r" * (v == 2150))


def australia():
    names = [
        "Sheep and Grains",
        "Coal mining",
        "Manufacturing",
        "Construction Services",
        "Public Administration",
    ]
    codes = ["0101", "0601", "1101", "3201", "7501"]
    columns = [
        *sectors("", names, [None] * 5, codes),
        ("01234", "Total Industry Uses", None, "T4"),
        ("hn", "Final Consumption Expenditure", "Households", "Q1"),
        ("g", None, "General Government", "Q2"),
        ("i", "Gross Fixed Capital Formation", "Private", "Q3"),
        ("s", "Changes in Inventories", None, "Q6"),
        ("x", "Exports", None, "Q7"),
        ("hngisx", "Final Uses (Q1 to Q7)", None, "T5"),
        (ALL, "Total Supply", None, "T6"),
    ]
    rows = [
        *sectors("d", [int(code) for code in codes], names),
        ("d", "T1", "Total Intermediate Use"),
        ("w", "P1", "Compensation of employees"),
        ("s", "P2", "Gross operating surplus & mixed income"),
        ("t", "P3", "Taxes less subsidies on products"),
        ("l", "P4", "Other taxes less subsidies on production"),
        ("m-m", "P5", "Complementary imports"),
        ("m", "P6", "Competing imports"),
        ("d+m+t+va", "T2", "Australian Production"),
        ("va", None, "Value Added"),
    ]
    titles = ["Table 5. Industry by industry flow table (direct allocation of imports), 2019", "($ million)"]
    return grid(titles, columns, rows, ["© Commonwealth of Australia"])


def bea():
    names = ["Farms", "Utilities", "Manufacturing", "Construction", "Government"]
    codes = ["111CA", "22", "31G", "23", "G"]
    columns = [
        *sectors("", codes, names),
        ("01234", None, "Total Intermediate"),
        ("hn", "F010", "Personal consumption expenditures"),
        ("i", "F020", "Private fixed investment"),
        ("s", "F030", "Change in private inventories"),
        ("x", "F040", "Exports of goods and services"),
        ("g", "F100", "Government consumption expenditures and gross investment"),
        ("hngisx", None, "Total Final Uses (GDP)"),
        (ALL, None, "Total Commodity Output"),
    ]
    rows = [
        *sectors("d", codes, names),
        ("m", "Other", "Noncomparable imports and rest-of-the-world adjustment [1]"),
        ("t", None, "Taxes on products less subsidies"),
        ("d+m+t", None, "Total Intermediate"),
        ("w", "V001", "Compensation of employees"),
        ("l", "V002", "Taxes on production and imports, less subsidies"),
        ("s", "V003", "Gross operating surplus"),
        ("va", None, "Total Value Added"),
        ("x", None, "Total Industry Output"),
    ]
    titles = ["Domestic input-output table, industry by industry", "(Millions of dollars)", "2019"]
    return grid(titles, columns, rows, ["Note. Detail may not add to total."], lambda v: v or "...")


def eurostat():
    """SDMX-CSV, with total, domestic and imported flows, sorted by code."""
    codes = ["CPA_A01", "CPA_B", "CPA_C10-12", "CPA_F", "CPA_G45"]
    columns = {code: str(n) for n, code in enumerate(codes)}
    columns |= {
        "TOTAL": "01234",
        "P3_S14": "h",
        "P3_S15": "n",
        "P3_S13": "g",
        "P3": "hng",
        "P51G": "i",
        "P52": "s",
        "P5M": "s",
    }
    columns |= {"P5": "is", "P6": "x", "TFU": "hngisx", "TU": ALL}
    below = {
        "D21X31": "t",
        "P2_ADJ": "d+m+t",
        "D1": "w",
        "D11": "w-k",
        "D29X39": "l",
        "P51C": "k",
        "B2A3N": "s-k",
        "B2A3G": "s",
    }
    below |= {"B1G": "va", "P1": "x"}
    parts = {
        "DOM": {c: f"d{n}" for n, c in enumerate(codes)} | {"TOTAL": "d", "IMP": "m"} | below,
        "IMP": {c: f"m{n}" for n, c in enumerate(codes)} | {"TOTAL": "m"},
        "TOTAL": {c: f"d{n}+m{n}" for n, c in enumerate(codes)} | {"TOTAL": "d+m"} | below,
    }
    header = ["DATAFLOW", "freq", "unit", "stk_flow", "prd_use", "prd_ava", "geo", "TIME_PERIOD", "OBS_VALUE"]
    records = [
        (part, c, r, figure(rows[r], columns[c]))
        for part, rows in parts.items()
        for c in columns
        for r in rows
        if rows[r][0] in "dmt" or columns[c].isdigit()
    ]
    records += [("TOTAL", code, "P7", figure(f"m{n}", ALL)) for n, code in enumerate(codes)]
    return [header, *(["ESTAT:NAIO", "A", "MIO_EUR", *r[:3], "NL", 2019, r[3]] for r in sorted(records))]


def eurostat_without_totals():
    return [line for line in eurostat() if line[3] != "TOTAL"]


def oecd_long():
    codes = ["01T03", "05T09", "10T33", "41T43", "45T98"]
    names = ["Agriculture", "Mining", "Manufacturing", "Construction", "Services"]
    columns = [*sectors("", [f"D{c}" for c in codes], names)]
    columns += [
        (w, c, c.title())
        for w, c in zip("hngisx", ["HFCE", "NPISH", "GGFC", "GFCF", "INVNT", "EXPO"], strict=True)
    ]
    rows = [
        *sectors("d", [f"DOM_{c}" for c in codes], names),
        *sectors("m", [f"IMP_{c}" for c in codes], names),
    ]
    rows += [
        ("t", "TXS_INT_FNL", "Taxes less subsidies"),
        ("va", "VALU", "Value added"),
        ("x", "OUTPUT", "Output"),
    ]
    header = [
        "COU",
        "Country",
        "ROW",
        "From",
        "COL",
        "To",
        "TIME",
        "Time",
        "Unit",
        "PowerCode",
        "Value",
        "Flags",
    ]
    return [header] + [
        ["NLD", "Netherlands", *r[1:], *c[1:], 2019, 2019, "Euro", "Millions", figure(r[0], c[0]), None]
        for r in rows
        for c in columns
    ]


OFFICES = [destatis, insee, cbs, istat, ine, statistics_canada, australia, bea]
OFFICES += [eurostat, eurostat_without_totals, oecd_long]
