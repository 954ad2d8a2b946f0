"""One made-up economy, laid out as different offices would, must always be read the same."""

import numpy as np
import pytest
import xlsxwriter

from multisector import InputError, InputWarning, read_table
from multisector.importer.reading import read

NAMES = ["Farming", "Mining", "Industry", "Services"]
CODES = ["A01", "B", "C10T12", "G45"]
FLOWS = np.array([[11, 2, 43, 5], [3, 7, 29, 6], [17, 13, 61, 37], [9, 8, 31, 53]])
USES = np.array([[41, 1, 4, -3, 19], [2, 0, 3, 5, 47], [83, 7, 59, 2, 101], [149, 97, 23, 0, 33]])
IMPORTED = np.array([[2, 0, 9, 1], [1, 4, 21, 2], [6, 5, 33, 8], [1, 2, 4, 12]])
IMPORTED_USES = np.array([[8, 0, 1, 0, 0], [1, 0, 0, 1, 0], [27, 2, 18, 1, 6], [10, 1, 3, 0, 0]])
OUTPUT = FLOWS.sum(1) + USES.sum(1)
IMPORTS = IMPORTED.sum(1) + IMPORTED_USES.sum(1)
TAXES = np.array([-2, 3, 7, 11])
ADDED = OUTPUT - FLOWS.sum(0) - IMPORTED.sum(0) - TAXES
PAY = np.array([30, 70, 90, 160])  # more than Mining's value added

# Five final uses; then imports, taxes on products, pay, surplus, value added and output.
WORDS = {
    "en": "Households|Government|Gross fixed capital formation|Changes in inventories|Exports|Imports|"
    "Taxes less subsidies on products|Compensation of employees|Operating surplus|Value added|Output",
    "codes": "P3_S14|P3_S13|P51G|P52|P6|P7|D21X31|D1|B2A3G|B1G|P1",
    "dotted": "P.31 S.14|P.3 S.13|P.51g|P.52|P.6|P.7|D.21-D.31|D.1|B.2g|B.1g|P.1",
    "de": "Konsumausgaben privater Haushalte im Inland|Konsumausgaben des Staates|Anlageinvestitionen|"
    "Vorratsveränderungen|Exporte|Verwendung der Importe|Gütersteuern abzüglich Gütersubventionen|"
    "Arbeitnehmerentgelt im Inland|Betriebsüberschuss|Bruttowertschöpfung|Produktionswert",
    "fr": "Ménages|Administrations publiques|FBCF|Variation des stocks|Exportations|Importations|"
    "Impôts sur les produits|Rémunération des salariés|Excédent brut|Valeur ajoutée|Production",
    "es": "Gasto de los hogares|Gasto de las AAPP|Formación bruta de capital fijo|Variación de existencias|"
    "Exportaciones|Importaciones|Impuestos netos sobre los productos|Remuneración de los asalariados|"
    "Excedente de explotación|Valor añadido bruto|Producción a precios básicos",
    "it": "Consumi delle famiglie|Consumi delle amministrazioni pubbliche|Investimenti fissi lordi|"
    "Variazione delle scorte|Esportazioni|Importazioni|Imposte meno contributi ai prodotti|"
    "Redditi da lavoro dipendente|Risultato lordo di gestione|Valore aggiunto|Produzione",
    "nl": "Huishoudens|Overheid|Investeringen in vaste activa|Voorraden|Uitvoer|Invoer|"
    "Productgebonden belastingen|Beloning van werknemers|Exploitatieoverschot|Toegevoegde waarde|Totaal",
    "none": "aa|bb|cc|dd|ee|ff|gg|hh|ii|jj|kk",
}


def layout(language="en", *, total=False, rows=NAMES, columns=NAMES, title="Table for 2019, million EUR"):
    words = WORDS[language].split("|")
    body = np.hstack([FLOWS + total * IMPORTED, USES + total * IMPORTED_USES])
    imports = IMPORTS if total else [*IMPORTED.sum(0), *IMPORTED_USES.sum(0)]
    below = [imports, TAXES, PAY, ADDED - PAY, ADDED, OUTPUT]
    lines = zip([*rows, *words[5:]], [*body, *below], strict=True)
    return [[title], [None, *columns, *words[:5]], *([label, *figures] for label, figures in lines)]


def import_matrix(title="Imports"):
    body = np.hstack([IMPORTED, IMPORTED_USES])
    return [[title], layout()[1], *([name, *row] for name, row in zip(NAMES, body, strict=True))]


@pytest.fixture
def book(tmp_path):
    def write(*sheets):
        with xlsxwriter.Workbook(tmp_path / "table.xlsx") as workbook:
            for rows in sheets:
                sheet = workbook.add_worksheet()
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)
        return tmp_path / "table.xlsx"

    return write


def assert_economy(table, *, by_product=False):
    assert np.array_equal(table.flows, FLOWS)
    assert np.array_equal(table.final_uses, USES)
    assert np.array_equal(table.output, OUTPUT)
    assert np.array_equal(table.imported_inputs, IMPORTED.sum(0))
    assert np.array_equal(table.primary_inputs.loc[["product_taxes", "value_added"]], [TAXES, ADDED])
    assert np.array_equal(table.imported_flows, IMPORTED * by_product)
    assert np.array_equal(table.imported_final_uses, IMPORTED_USES * by_product)
    assert not table.gaps().to_numpy().any()


@pytest.mark.parametrize("language", [name for name in WORDS if name != "none"])
def test_words_and_codes(book, language):
    table = read_table(book(layout(language)))
    assert_economy(table)
    assert (table.sectors, table.unit, table.year) == (NAMES, "million EUR", 2019)
    assert np.array_equal(table.value_added_parts.loc["compensation"], PAY)
    assert np.array_equal(table.final_charges.loc["other_imports"], IMPORTED_USES.sum(0))


def test_codes_in_the_heading_and_names_beside_the_rows(book):
    rows = [f"{code}: {name}" for code, name in zip(CODES, NAMES, strict=True)]
    reading = read(book([*layout(rows=rows, columns=CODES), [], ["1) Provisional."]]))
    assert_economy(reading.table)
    assert reading.codes == dict(zip(NAMES, CODES, strict=True))
    assert reading.findings["flows"] == "Sheet1!B3:E6, 4 sectors"


def test_rows_and_columns_that_share_only_running_numbers(book):
    title, heading, *body = layout(columns=["Farm.", "Min.", "Ind.", "Serv."])
    numbered = [[i, *row] for i, row in enumerate(body, 1)]
    table = read_table(book([title, [None, *heading], [None, None, *range(1, 10)], *numbered]))
    assert_economy(table)
    assert table.sectors == NAMES


def test_columns_in_another_order(book):
    title, *rest = layout()
    assert_economy(read_table(book([title, *([r[0], r[3], r[1], r[4], r[2], *r[5:]] for r in rest)])))


def test_subtotals_are_exposed_by_their_sums(book):
    title, heading, *body = layout()
    body.insert(0, ["Primary", *np.add(body[0][1:], body[1][1:])])
    body.insert(5, ["Xyz", *FLOWS.sum(0), *USES.sum(0)])
    body = [[r[0], r[1] + r[2], *r[1:], sum(r[5:])] if r[5:] else [r[0], r[1] + r[2], *r[1:]] for r in body]
    reading = read(book([title, [None, "Primary", *heading[1:], "Zyx"], *body]))
    assert_economy(reading.table)
    assert reading.notes == ("Left out as sums of other sectors: Primary.",)


def test_a_part_of_a_column_is_not_counted_twice(book):
    rows = layout()
    for row, figure in zip(rows[1:], ["Exports to the EU", 9, 20, 70, 11], strict=False):
        row.append(figure)
    assert_economy(read_table(book(rows)))


def test_wider_columns_stand_in(book):
    rows = layout()
    rows[1][5], rows[1][7] = "Final consumption", "Gross capital formation"
    for row in rows[2:7]:
        row[5], row[7] = row[5] + row[6], row[7] + row[8]
    with pytest.warns(InputWarning, match="No column is for investment alone"):
        table = read_table(book(rows))
    assert_economy(table)
    assert np.array_equal(table.final_charges.loc["other_imports"], IMPORTED_USES.sum(0))


@pytest.mark.parametrize("title", ["Imports", "Table 3"])
def test_three_tables_on_a_sheet_or_on_three(book, title):
    tables = layout(total=True), layout(), import_matrix(title)
    assert_economy(read_table(book([row for t in tables for row in [*t, []]])), by_product=True)
    assert_economy(read_table(book(*tables)), by_product=True)
    assert_economy(read_table(book(*tables), sheet="Sheet2"), by_product=True)


def test_total_flows_less_their_import_matrix(book):
    assert_economy(read_table(book(layout(total=True), import_matrix())), by_product=True)


def test_coefficients_and_inverses_are_not_the_table(book):
    ratios = [
        [[None, *NAMES], *([name, *row] for name, row in zip(NAMES, matrix, strict=True))]
        for matrix in (FLOWS / OUTPUT, np.linalg.inv(np.eye(4) - FLOWS / OUTPUT))
    ]
    assert_economy(read_table(book(*ratios, layout())))
    with pytest.raises(InputError, match=r"(?s)matrix of coefficients.*Leontief inverse.*Download"):
        read(book(*ratios))


@pytest.mark.parametrize("as_column", [False, True])
def test_total_flows_are_described_refused_and_split(book, as_column):
    rows = layout(total=True)
    if as_column:
        for row, figure in zip(rows[1:], ["Less imports", *-IMPORTS], strict=False):
            row.append(figure)
        del rows[6]
    reading = read(book(rows))
    assert reading.is_total
    assert not reading.gaps().to_numpy().any()
    with pytest.raises(InputError, match=r"total flows.*Industry.*--split-imports"):
        read_table(book(rows))
    with pytest.warns(InputWarning, match="same share"):
        table = read_table(book(rows), split_imports=True)
    # Farming: 21 imported, of 125 used at home. Industry buys 52.
    assert table.imported_flows.loc["Farming", "Industry"] == pytest.approx(52 * 21 / 125)
    assert np.allclose(table.flows + table.imported_flows, FLOWS + IMPORTED)
    assert np.allclose(table.gaps(), 0)


def test_unknown_words_are_mapped(book):
    path = book(layout("none"))
    mapping = "households=F government=bb investment=H stocks=I exports=J imports=7 product_taxes=8"
    assert_economy(read(path, mapping=f"{mapping} value_added=jj output=12").table)


def test_a_range_stands_in_for_shared_labels(book):
    path = book(layout(columns=["Farms", "Mines", "Works", "Shops"])[:8])
    with pytest.raises(InputError, match=r"No input-output table.*--map flows="):
        read(path)
    assert_economy(read(path, mapping={"flows": "B3:E6"}).table)


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("housholds=F", 'Did you mean "households"'),
        ("households", "not NAME=VALUE"),
        ("exports=Exprts", 'Did you mean "Exports"'),
        ("flows=B3:E7", "5 rows and 4 columns"),
        ("flows=B30:E33", "beyond the cells"),
        ("table=2", r"table=1 \(Sheet1!B3:E6"),
        ("kind=both", "kind=domestic or kind=total"),
    ],
)
def test_bad_mappings(book, mapping, message):
    with pytest.raises(InputError, match=message):
        read(book(layout()), mapping=mapping)


def test_several_tables_are_listed(book):
    earlier = layout(title="Table for 2018")
    earlier[2][1] = 12
    path = book([*earlier, [], *layout()])
    with pytest.raises(InputError, match=r"2018-2019.*--year"):
        read(path)
    with pytest.raises(InputError, match="no table for 2017"):
        read(path, year=2017)
    assert_economy(read_table(path, year=2019))


def test_supply_and_use_tables_are_refused(book):
    assert_economy(read(book(layout(title="Use table at basic prices"))).table)
    made = [[name, *row] for name, row in zip(NAMES, np.diag(OUTPUT) + IMPORTED, strict=True)]
    with pytest.raises(InputError, match=r"supply table.*Farming.*symmetric"):
        read(book([[None, *NAMES], *made]))
    rows = layout()
    rows[1].append("Total use")
    for row, moved in zip(rows[2:6], [9, -14, 25, -20], strict=True):
        row[5] += moved
        row.append(sum(row[1:]))
    with pytest.raises(InputError, match=r"use table.*Farming, Mining"):
        read(book(rows))


def test_a_gap_is_reported_and_not_mended(book):
    rows = layout()
    rows[3][3] += 10
    reading = read(book(rows))
    assert reading.table.gaps().loc["Mining", "sales"] == -10
    assert "at most 10 (Mining)" in reading.findings["balance"]


def test_text_among_the_figures_is_refused(book):
    rows = layout()
    rows[3][3] = "see note"
    with pytest.raises(InputError, match="Sheet1!D4"):
        read(book(rows))


def test_what_is_missing_is_said(book):
    reading = read(book(layout(title=None)[:8]))
    assert_economy(reading.table)
    for missing in ("Output", "Value added", "The unit", "The year"):
        assert any(note.startswith(f"{missing} was not found") for note in reading.notes)


@pytest.mark.parametrize("word", ["Produktionswert", "Jumlah"])
def test_output_in_a_row_and_a_column_is_no_sector(book, word):
    title, heading, *body = layout()
    uses = [[*row[:5], row[5] + row[6], *row[7:9], row[9], sum(row[1:])] for row in body[:4]]
    rows = [
        [*heading[:6], *heading[7:], word],
        *uses,
        ["Value added", *(OUTPUT - FLOWS.sum(0))],
        [word, *OUTPUT],
    ]
    for row in rows[:5]:  # two final uses, so that the two labels are close to the sectors
        row[5:9] = ["Households", "Exports"] if row is rows[0] else [sum(row[5:8]), row[8]]
    table = read_table(book([title, *rows]))
    assert np.array_equal(table.flows, FLOWS)
    assert np.array_equal(table.output, OUTPUT)


def test_a_branch_called_total_is_a_sector(book):
    names = ["Farming", "Mining, total", "Industry", "Services, total"]
    assert_economy(read_table(book(layout(rows=names, columns=names))))


def test_investment_by_government_under_a_merged_heading(book):
    title, heading, *body = layout()
    upper = [*heading[:5], "Final consumption", None, "Fixed capital formation", None, *heading[8:]]
    lower = [None] * 5 + ["Households", "Government", "Private", "Government"]
    body = [[*row[:7], row[7] - 1, 1, *row[8:]] if row[5:] else row for row in body]
    assert_economy(read_table(book([title, upper, lower, *body])))


def test_a_surplus_in_the_accounts_does_not_make_flows_total(book):
    rows = layout()
    for row, extra in zip(rows[2:6], IMPORTED.sum(0) * 0.8, strict=True):
        row[5] += extra
    assert not read(book(rows)).is_total


def test_more_products_than_industries(book):
    rows = layout(rows=CODES, columns=CODES)
    rows.insert(3, ["A02", 4, 1, 9, 2, 7, 0, 0, 1, 3])
    with pytest.raises(InputError, match=r'supply or use table.*row 4 "A02"'):
        read(book(rows))
