"""Seeded economies, each written to a file in a random layout.

Every habit here is one that some statistics office has. The figures and the files are invented.
"""

import csv
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np
import xlsxwriter

SECTORS = [
    *("Agriculture", "Mining", "Food products", "Textiles", "Chemicals", "Metal products", "Machinery"),
    *("Construction", "Electricity", "Wholesale and retail trade", "Transport", "Financial services"),
    *("Real estate", "Public administration", "Education", "Households as employers"),
]
BUILDERS = SECTORS.index("Construction")

# A line is a sum of parts, each of them a letter. Its first label is a code.
# Columns: z sectors, h households, n non-profit institutions, g government, i investment, s stocks,
# x and y exports, m imports, and M imports with a minus sign.
COLUMNS = {
    "z": ("TOTAL", "Total intermediate use", "Total", "Demanda intermedia", "Total industries"),
    "h": ("P3_S14", "Households", "Private consumption", "Consumo de los hogares", "Ménages"),
    "n": ("P3_S15", "NPISH", "Non-profit institutions serving house-\nholds", "ISFLSH", "ISBLSM"),
    "g": ("P3_S13", "Government", "General government consumption", "Consumo de gobierno", "APU"),
    "hng": ("P3", "Final consumption expenditure", "Total", "Consumo final", "Consommation finale"),
    "i": ("P51G", "Gross fixed capital formation", "GFCF", "Formación bruta de capital fijo", "FBCF"),
    "s": ("P52", "Changes in inventories", "Stocks", "Variación de existencias", "Variations de stocks"),
    "is": ("P5", "Gross capital formation", "Total", "Formación bruta de capital", "FBC totale"),
    "x": ("P6_B0", "Exports to the EU", "Exports of goods", "Exportaciones de bienes", "Exportations UE"),
    "y": ("P6_D0", "Other exports", "Exports of services", "Exportaciones de servicios", "Export. hors UE"),
    "xy": ("P6", "Exports", "Exports, fob", "Exportaciones", "Exportations"),
    "hngisxy": ("TFU", "Total final use", "Final demand", "Demanda final", "Emplois finals"),
    "zhngisxy": ("TU", "Total use", "Total demand", "Utilización total", "Total des emplois"),
    "M": ("P7", "Imports", "(less) Imports", "Importaciones", "Importations"),
    "m": ("P7", "Imports", "Less: imports", "Menos: importaciones", "Moins : importations"),
    "zhngisxyM": ("P1", "Output", "Domestic production", "Producción", "Production"),
}
# Rows: d domestic inputs, m imported inputs, t taxes on products, w wages, c employers' contributions,
# p taxes on production, u subsidies (U without the minus sign), f depreciation, r net surplus,
# o output, I imports of the same product, L jobs.
ROWS = {
    "d": ("TOTAL", "Total domestic inputs", "Total", "Total nacional", "Total"),
    "m": ("IMP", "Imports", "Use of imported products", "Importaciones", "Produits importés"),
    "dm": ("TOTAL", "Total at basic prices", "Total", "Total a precios básicos", "Total aux prix de base"),
    "t": ("D21X31", "Taxes less subsidies on products", "Net product taxes", "Impuestos a los productos"),
    "dmt": ("P2", "Total at purchasers' prices", "Intermediate consumption", "Consumo intermedio"),
    "w": ("D11", "Wages and salaries", "Gross wages", "Sueldos y salarios", "Salaires bruts"),
    "c": ("D12", "Employers' social contributions", "Social contributions", "Cotizaciones sociales"),
    "wc": ("D1", "Compensation of employees", "Labour income", "Remuneraciones", "Rémunération des salariés"),
    "p": ("D29", "Other taxes on production", "Taxes on production", "Otros impuestos a la producción"),
    "u": ("D39", "Other subsidies on production", "Subsidies", "Subvenciones a la producción"),
    "U": ("D39", "Less: subsidies on production", "Less: Subsidies", "Menos: subvenciones"),
    "pu": ("D29X39", "Other net taxes on production", "Net production taxes", "Otros impuestos netos"),
    "f": ("P51C", "Consumption of fixed capital", "Depreciation", "Consumo de capital fijo"),
    "r": ("B2A3N", "Net operating surplus", "Operating surplus, net", "Excedente neto de explotación"),
    "fr": ("B2A3G", "Gross operating surplus", "Surplus and mixed income", "Excedente bruto de explotación"),
    "wcpufr": ("B1G", "Gross value added", "GVA", "Valor agregado bruto", "Valeur ajoutée"),
    "o": ("P1", "Output", "Total inputs", "Valor bruto de la producción", "Production"),
    "I": ("P7", "Imports, cif", "Competing imports", "Importaciones cif", "Importations"),
    "oI": ("TS", "Total supply", "Supply at basic prices", "Oferta total", "Total des ressources"),
    "L": ("EMP", "Employment (persons)", "Jobs", "Puestos de trabajo", "Emploi"),
}
TITLES = {
    "domestic": "Input-output table for domestic output at basic prices",
    "total": "Input-output table at basic prices, imports included",
    "imports": "Input-output table for imports",
    "taxes": "Taxes less subsidies on products",
    "margins": "Trade and transport margins",
    "coefficients": "Input coefficients",
    "inverse": "Leontief inverse",
}
USES = "hngisxy"


@dataclass(frozen=True)
class Published:
    """A file and the truth about it. `uses` has the sectors' and the final uses, for each kind of flows
    that can be had from the file. `step` is what the figures are rounded to."""

    path: Path
    uses: dict
    output: np.ndarray
    value_added: np.ndarray
    year: int
    step: float
    habits: tuple


class Economy:
    """Balanced accounts. A row has a figure for each sector, for each of `USES`, and for imports."""

    def __init__(self, seed, size, scale):
        draw = np.random.default_rng(seed)
        others = draw.permutation([k for k in range(len(SECTORS) - 1) if k != BUILDERS])
        self.which = np.sort([BUILDERS, *others[: size - 2], draw.choice([len(SECTORS) - 1, others[-1]])])
        self.size, builds, goods = size, self.which == BUILDERS, self.which < BUILDERS

        def some(share):
            return draw.random(size) * (draw.random(size) < share)

        self.output = x = scale * draw.uniform(1, 4, size) ** 2
        flows = np.outer(x, x) * draw.lognormal(0, 1, (size, size))
        flows *= (draw.random((size, size)) < 0.85) | np.eye(size, dtype=bool)
        flows *= x * draw.uniform(0.2, 0.5, size) / flows.sum(axis=0)
        flows *= np.minimum(1, 0.8 * x / flows.sum(axis=1))[:, None]
        final = np.column_stack(
            [
                (0.2 + some(1)) * np.where(builds, 0.1, 1),
                (0.01 + some(0.5)) * ~goods * 0.1,
                (0.02 + some(0.6)) * np.where(goods | builds, 0.1, 2),
                3 * builds + some(0.6) * goods * 0.5,
                draw.normal(0.005, 0.02, size) * (goods | builds),
                (0.05 + some(0.9)) * np.where(goods, 1, 0.1),
                some(0.9) * 0.3,
            ]
        )
        final *= ((x - flows.sum(axis=1)) / final.sum(axis=1))[:, None]
        domestic = np.hstack([flows, final])
        shares = np.where(goods, 0.5, 0.1) * draw.uniform(0.2, 1, size)
        imported = domestic * shares[:, None] * draw.uniform(0.5, 1.3, domestic.shape)
        imported[:, -2:] *= 0.1
        total = domestic + imported
        taxes = total * np.r_[draw.uniform(0.01, 0.05, size), 0.12, 0, 0.01, 0.06, 0, 0, 0]
        taxes *= draw.uniform(0.3, 1.5, size)[:, None]
        margins = total * (goods * draw.uniform(0.05, 0.2, size))[:, None]
        margins[-1] = -margins[:-1].sum(axis=0)
        self.value_added = x - (total + taxes).sum(axis=0)[:size]

        bought = imported.sum(axis=1)
        matrices = {"domestic": domestic, "imports": imported, "taxes": taxes, "margins": margins}
        self.matrices = {name: np.column_stack([m, 0 * x]) for name, m in matrices.items()}
        self.matrices["total"] = np.column_stack([total, bought])
        ranges = {"w": (3, 6), "c": (0.5, 1), "p": (0.1, 0.4), "u": (-0.3, 0), "f": (0.5, 2), "r": (-0.3, 4)}
        weights = {part: draw.uniform(*ends, size) for part, ends in ranges.items()}
        costs = {part: self.value_added * w / sum(weights.values()) for part, w in weights.items()}
        costs |= {"U": -costs["u"], "o": x, "I": bought, "L": x * draw.uniform(0.5, 9, size)}
        self.rows = {part: np.r_[row, np.full(len(USES) + 1, np.nan)] for part, row in costs.items()}
        for part, name in zip("dmt", ("domestic", "imports", "taxes"), strict=True):
            self.rows[part] = self.matrices[name].sum(axis=0)
        unit = np.eye(size + len(USES) + 1)
        self.columns = dict(zip(USES + "m", unit[size:], strict=True))
        self.columns |= {"z": unit[:size].sum(axis=0), "M": -unit[-1]}


class Office:
    """One random set of habits. `habits` lists those that set it apart from a plain table."""

    def __init__(self, seed):
        self.random, self.habits = Random(seed), []
        pick = self.random.choice
        self.format = self.one_of("format", "xlsx", "xlsx", "xlsx", "csv", "csv", "csv with semicolons")
        self.step = self.one_of("step", 0, 1, 1, 0.1, 100_000)
        self.economy = Economy(seed, pick([4, 5, 6, 8, 10, 14]), 2000 * max(self.step, 1))
        self.year = self.random.randint(2005, 2021)
        self.kind = self.one_of("flows", "domestic", "domestic", "total")
        self.language = pick([1, 1, 1, 2, 2, 3, 4])
        self.unknown = self.one_of("share of invented margins", 0, 0, 0.25, 1)
        self.unlabelled = self.has("unlabelled subtotals", 0.15)
        self.codes = self.one_of("codes", "none", "none", "beside", "joined", "alone above")
        self.coded_margins = self.codes != "none" and self.unknown == 0 and self.has("ESA codes", 0.5)
        self.numbers = self.one_of("running numbers", *["none"] * 4, "from 1", "counting the labels")
        self.side = self.one_of("labels", *["left"] * 6, "both sides", "right")
        self.spaced = self.has("blank lines", 0.25)
        self.zero = self.one_of("zero", 0, 0, 0, "", "-")
        invented = self.has("invented sectors", 0.4)
        self.sectors = [
            (f"{5 * k + 1:02d}", self.word() if invented else SECTORS[k]) for k in self.economy.which
        ]
        self.group = self.random.randint(2, 3) if self.has("subtotal among sectors", 0.2) else 0
        self.labels = {}
        self.column_order = self.choose_columns()
        self.row_order = self.choose_rows()

    def has(self, habit, chance):
        if found := self.random.random() < chance:
            self.habits.append(habit)
        return found

    def one_of(self, habit, *choices):
        if (chosen := self.random.choice(choices)) != choices[0]:
            self.habits.append(f"{habit}: {chosen!r}")
        return chosen

    def word(self):
        syllables = [self.random.choice("bdgklmnprstvz") + self.random.choice("aeiou") for _ in range(7)]
        return f"{''.join(syllables[:4]).title()} {''.join(syllables[4:])}"

    def maybe(self, line, chance):
        return [line] if self.random.random() < chance else []

    def summed(self, parts, total, chance):
        """Lines, perhaps with their sum after them or before them."""
        extra = self.maybe(total, chance)
        return [*extra, *parts] if self.random.random() < 0.25 else [*parts, *extra]

    def choose_columns(self):
        exports = self.random.choice([["xy"], ["xy"], self.summed(["x", "y"], "xy", 0.6)])
        groups = [self.summed(["h", "n", "g"], "hng", 0.35), self.summed(["i", "s"], "is", 0.35), exports]
        if self.has("final uses in another order", 0.3):
            self.random.shuffle(groups)
        final = [line for group in groups for line in group] + self.maybe("hngisxy", 0.6)
        order = ["sectors", *self.maybe("z", 0.7), *[""] * self.spaced, *final]
        total = self.maybe("zhngisxy", 0.8)
        if self.kind == "total" and self.has("imports in a column", 0.6):
            return [*order, *total, self.random.choice("MMMm"), *self.maybe("zhngisxyM", 0.8)]
        return [*total, *order] if total and self.has("total use first", 0.1) else [*order, *total]

    def choose_rows(self):
        pick = self.random.choice
        groups = [
            pick([["wc"], ["wc"], ["wc", "w"], self.summed(["w", "c"], "wc", 0.5)]),
            pick([["pu"], ["pu"], ["pu"], ["p", "u"], ["p", "U"]]),
            pick([["fr"], self.summed(["f", "r"], "fr", 0.4)]),
        ]
        if self.has("value added in another order", 0.3):
            self.random.shuffle(groups)
        added = self.summed([line for group in groups for line in group], "wcpufr", 0.75)
        if self.has("value added without parts", 0.15):
            added = ["wcpufr"]
        inputs = [*self.maybe("d", 0.6), "m"] if self.kind == "domestic" else self.maybe("dm", 0.7)
        if self.has("taxes on products after value added", 0.1):
            costs = [*inputs, *added, "t"]
        else:
            costs = [*inputs, "t", *self.maybe("dmt", 0.6), *[""] * self.spaced, *added]
        end = [] if self.has("no row of output", 0.15) else ["o"]
        if self.kind == "total" and not {"m", "M"} & set(self.column_order):
            end = ["o", "I", *self.maybe("oI", 0.8)]
        return ["sectors", *costs, *end, *["L"] * self.has("row of jobs", 0.2)]

    def label(self, words, line):
        """The code and name of a margin, which are the same in every matrix of the file."""
        key = (words is ROWS, line)
        if key not in self.labels:
            code, *names = words[line]
            name = names[self.language - 1] if self.language <= len(names) else names[0]
            if words is ROWS and line == "w" and "c" not in self.row_order:
                name = f"of which: {name}"
            if self.random.random() < self.unknown:
                name = self.word()
            if self.unlabelled and line in ("z", "d", "dm", "hng", "is", "hngisxy"):
                code = name = ""
            self.labels[key] = (code if self.coded_margins else "", name)
        return self.labels[key]

    def lines(self, order, words, parts, sectors):
        """The code, name and figures of each line. A blank line has no figures."""
        found = []
        for line in order:
            if line == "sectors":
                block = [(*label, row) for label, row in zip(self.sectors, sectors, strict=False)]
                if self.group:
                    name = "" if self.unlabelled else "Total, primary and secondary"
                    block.insert(self.group, ("", name, sectors[: self.group].sum(axis=0)))
                found += block
            elif line:
                found.append((*self.label(words, line), sum(parts[part] for part in line)))
            else:
                found.append(("", "", None))
        return found

    def heading(self, code, name, number, *, above):
        cells = {
            "none": [name],
            "beside": [code, name],
            "joined": [f"{code} {name}".strip()],
            "alone above": [code or name] if above else [code, name],
        }[self.codes]
        return cells if self.numbers == "none" else [*cells, number] if above else [number, *cells]

    def cell(self, row, column, step):
        if row is None or column is None or np.isnan(row[column != 0]).all():
            return ""
        figure = float(np.nansum(row * column))
        return (round(round(figure / step) * step, 6) if step else figure) or self.zero

    def matrix(self, name):
        """The cells of one matrix, under its titles."""
        economy, size, step = self.economy, self.economy.size, self.step
        rows, columns = ["sectors"], [c for c in self.column_order if not set(c) & set("mM")]
        if name in ("coefficients", "inverse"):
            figures = economy.matrices[self.kind][:, :size] / economy.output
            figures = np.linalg.inv(np.eye(size) - figures) if name == "inverse" else figures
            figures, columns, step = np.pad(figures, ((0, 0), (0, len(USES) + 1))), ["sectors"], 1e-4
        else:
            figures = economy.matrices[name]
        if name == self.kind:
            rows, columns = self.row_order, self.column_order
        down = self.lines(rows, ROWS, economy.rows, figures)
        across = self.lines(columns, COLUMNS, economy.columns, np.eye(figures.shape[1])[:size])
        width = len(self.heading("", "", 0, above=False))
        first = width + 1 if self.numbers == "counting the labels" else 1

        def headings(lines, start, *, above):
            count = iter(range(start, start + len(lines)))
            return [self.heading(c, n, "" if f is None else next(count), above=above) for c, n, f in lines]

        margin = [""] * (0 if self.side == "right" else width)
        cells = [[*margin, *level] for level in zip(*headings(across, first, above=True), strict=True)]
        for label, (*_, row) in zip(headings(down, 1, above=False), down, strict=True):
            body = [self.cell(row, column, step) for *_, column in across]
            cells.append(label * (self.side != "right") + body + label[::-1] * (self.side != "left"))
        unit = [] if len(columns) == 1 else ["EUR" if self.step > 1 else "Million euro"]
        return [[f"{TITLES[name]}, {self.year}"], unit, *[[]] * self.spaced, *cells]

    def publish(self, stem):
        chances = {"imports": 0.35, "taxes": 0.15, "margins": 0.15, "coefficients": 0.15, "inverse": 0.15}
        names = [self.kind, *(name for name, chance in chances.items() if self.has(f"with {name}", chance))]
        if len(names) > 1 and self.has("matrices in another order", 0.25):
            self.random.shuffle(names)
        above = [["Extracted on 14/03/2024 09:12"], []] if self.has("export date", 0.2) else []
        notes = [["1) Figures may not add up because of rounding."], ["Source: National accounts, 2023."]]
        below = [[], *notes] if self.has("footnotes", 0.4) else []
        pages = [self.matrix(name) for name in names]
        if self.format != "xlsx" or (len(pages) > 1 and self.has("matrices on one sheet", 0.2)):
            pages = [[row for page in pages for row in [*page, [], []]]]
        sheets = {f"Table {k}": [*above, *page, *below] for k, page in enumerate(pages, 1)}
        if self.format == "xlsx":
            if self.has("sheet of contents", 0.3):
                sheets = {"Contents": [[k, TITLES[name]] for k, name in enumerate(names, 1)], **sheets}
            path = _workbook(stem.with_suffix(".xlsx"), sheets)
        else:
            path = _text(stem.with_suffix(".csv"), sheets["Table 1"], semicolons=self.format != "csv")
        kinds = ["domestic", "total"] if "imports" in names else [self.kind]
        economy = self.economy
        uses = {kind: economy.matrices[kind][:, :-1] for kind in kinds}
        return Published(
            path, uses, economy.output, economy.value_added, self.year, self.step, tuple(self.habits)
        )


def _workbook(path, sheets):
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def _text(path, rows, *, semicolons):
    def written(cell):
        return f"{cell:.15g}".replace(".", "," if semicolons else ".") if isinstance(cell, float) else cell

    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";" if semicolons else ",").writerows(map(written, row) for row in rows)
    return path


def publish(seed, folder):
    """Write the economy of this seed to a file in the folder."""
    return Office(seed).publish(Path(folder) / f"layout_{seed:03d}")
