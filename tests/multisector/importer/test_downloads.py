"""Files as the OECD and Eurostat deliver them: zips and long forms."""

import csv
import gzip
import io
import itertools
import json
import zipfile

import pandas as pd
import pytest

from multisector.accounts.classification import classify
from multisector.importer.opening import archives
from multisector.importer.prepared import prepare
from multisector.importer.reading import read
from multisector.support.errors import InputError


def text(scale=1):
    rows = [("DOM_01", 10, 30, 60), ("DOM_02", 20, 40, 140), ("TTL_INT_FNL", 30, 70, 200)]
    rows += [("VALU", 70, 130, 0), ("OUTPUT", 100, 200, 0)]
    lines = [",".join([code, *(str(scale * x) for x in figures)]) for code, *figures in rows]
    return "\n".join([",D01,D02,HFCE", *lines])


def zipped(tmp_path, files):
    with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return tmp_path / "all.zip"


def test_a_zip_of_countries_and_years(tmp_path):
    names = [f"tables/{country}{year}dom.csv" for country in ("AUS", "NLD") for year in (2021, 2022)]
    path = zipped(tmp_path, {name: text(n) for n, name in enumerate(names, 1)} | {"ReadMe.xlsx": "x"})
    table = read(path, sheet="nld", year=2021).table
    assert (table.output.sum(), table.year, table.unit) == (900, 2021, "million USD")
    assert read(path, sheet="AUS2022dom.csv").table.output.sum() == 600
    for options, message in (
        ({}, 'holds AUS, NLD, for 2021-2022. Choose, as in --sheet "AUS" --year 2022'),
        ({"year": 2021}, "holds AUS, NLD"),
        ({"sheet": "NLD"}, "holds the years 2021-2022"),
        ({"sheet": "NLD", "year": 2019}, "no table for 2019"),
        ({"sheet": "NL", "year": 2021}, 'no file in it is called "NL". It holds AUS, NLD'),
    ):
        with pytest.raises(InputError, match=message):
            read(path, **options)


def test_a_zip_of_one_workbook(tmp_path):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for scale, name in enumerate(("North", "South"), 1):
            pd.read_csv(io.StringIO(text(scale)), index_col=0).to_excel(writer, sheet_name=name)
    path = zipped(tmp_path, {"south 2020.xlsx": book.getvalue(), "__MACOSX/._south 2020.xlsx": "x"})
    table = read(path, sheet="South").table
    assert (table.output.sum(), table.year, table.source) == (600, 2020, "south 2020.xlsx")


def test_zips_that_cannot_be_used(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"no workbook or \.csv file, only a\.pdf"):
        read(zipped(tmp_path, {"a.pdf": "x"}))
    path = zipped(tmp_path, {"a.csv": text()})
    path.write_bytes(path.read_bytes()[:40] + b"\0" * 9 + path.read_bytes()[49:])
    with pytest.raises(InputError, match="damaged"):
        read(path)
    monkeypatch.setattr(archives, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="unpacked, the file is above the limit"):
        read(zipped(tmp_path, {"a.csv": "0" * 1001}))


PRODUCTS = {"CPA_A01": "Products of agriculture", "CPA_C10-12": "Food, beverages", "CPA_F": "Constructions"}
DIMENSIONS = {
    "freq": {"A": "Annual"},
    "unit": {"MIO_EUR_PYP": "Million euro, previous year prices", "MIO_EUR": "Million euro"},
    "stk_flow": {"TOTAL": "Total", "IMP": "Imports", "DOM": "Domestic"},
    "prd_use": PRODUCTS | {"P3_S14": "Final consumption expenditure by households", "P6": "Exports"},
    "prd_ava": PRODUCTS | {"B1G": "Value added, gross", "P1": "Output"},
    "geo": {"NL": "Netherlands", "BE": "Belgium"},
    "TIME_PERIOD": {"2019": "2019", "2020": "2020"},
}
DOMESTIC = [[10, 30, 5, 35, 20], [20, 40, 15, 75, 50], [4, 6, 50, 230, 10], [60, 109, 206], [100, 200, 300]]
IMPORTED = [[1, 4, 7, 2, 0], [2, 5, 8, 3, 1], [3, 6, 9, 4, 0], [], []]
KEYS = list(itertools.product(*DIMENSIONS.values()))


def figure(_, unit, flow, buyer, seller, geo, year):
    i, j = list(DIMENSIONS["prd_ava"]).index(seller), list(DIMENSIONS["prd_use"]).index(buyer)
    parts = {"DOM": [DOMESTIC], "IMP": [IMPORTED], "TOTAL": [DOMESTIC, IMPORTED]}[flow]
    cells = [part[i][j] for part in parts if j < len(part[i])]
    return sum(cells) * 2 ** ((unit != "MIO_EUR") + (geo != "NL") + (year != "2020")) if cells else None


def sdmx(version, labels):
    def cells(code, label):
        spelled = {"codes": [code], "labels": [label], "both": [f"{code}:{label}"]}
        return (spelled | {"spaced": [f"{code}: {label}"], "columns": [code, label]})[labels]

    head = ["DATAFLOW", "LAST UPDATE"] if version == 1 else ["STRUCTURE", "STRUCTURE_ID"]
    first = ["ESTAT:NAIO(1.0)", "19/04/23 23:00:00"] if version == 1 else ["dataflow", "ESTAT:NAIO(1.0)"]
    for n, name in enumerate([*DIMENSIONS, "OBS_VALUE", "OBS_FLAG"]):
        label = {"OBS_VALUE": "Observation value", "OBS_FLAG": "Observation status"}.get(name, f"Name {n}")
        head += cells(name, label) if labels in ("spaced", "columns") else [name]
    lines, spare = [head], [""] * (labels == "columns")
    for *codes, year in KEYS:
        if (value := figure(*codes, year)) is not None:
            named = [
                cells(code, known[code]) for code, known in zip(codes, DIMENSIONS.values(), strict=False)
            ]
            lines.append(
                [*first, *itertools.chain(*named), year, *spare, value, *spare, "p" * (value == 5), *spare]
            )
    content = io.StringIO()
    csv.writer(content).writerows(lines)
    return content.getvalue().encode()


def tsv():
    lines = [",".join(list(DIMENSIONS)[:-1]) + "\\TIME_PERIOD\t2019 \t2020 "]
    for codes in dict.fromkeys(key[:-1] for key in KEYS):
        values = [figure(*codes, year) for year in ("2019", "2020")]
        cells = [": " if x is None else f"{x} {'p' * (x == 5)}" for x in values]
        lines.append("\t".join([",".join(codes), *cells]))
    return gzip.compress("\r\n".join(lines).encode())


def json_stat(version):
    dimensions = {
        name: {"category": {"index": {c: list(known).index(c) for c in sorted(known)}, "label": known}}
        for name, known in DIMENSIONS.items()
    }
    shape = {"id": list(DIMENSIONS), "size": list(map(len, DIMENSIONS.values()))}
    values = [figure(*key) for key in KEYS]
    if version == 1:
        return json.dumps({"dataset": {"dimension": dimensions | shape, "value": values}}).encode()
    sparse = {n: value for n, value in enumerate(values) if value is not None}
    dataset = {"label": "Symmetric table", "updated": "2024-01-03", "value": sparse, "status": {"0": "p"}}
    return json.dumps(dataset | shape | {"dimension": dimensions}).encode()


FORMS = [(sdmx, 1, labels) for labels in ("codes", "labels", "both")]
FORMS += [(sdmx, 2, labels) for labels in ("codes", "spaced", "columns")]
FORMS += [(tsv,), (json_stat, 1), (json_stat, 2)]


@pytest.mark.parametrize("form", FORMS, ids=lambda form: "-".join([form[0].__name__, *map(str, form[1:])]))
def test_a_long_form_of_eurostat(tmp_path, form):
    path = tmp_path / "download"
    path.write_bytes(form[0](*form[1:]))
    country = "Netherlands" if "labels" in form else "NL"
    reading = read(path, sheet=country, year=2020)
    table = reading.table
    assert table.flows.to_numpy().tolist() == [row[:3] for row in DOMESTIC[:3]]
    assert table.imported_flows.to_numpy().tolist() == [row[:3] for row in IMPORTED[:3]]
    assert not table.gaps().to_numpy().any()
    assert (table.unit, table.year) == ("million EUR", 2020)
    assert table.sectors == list(PRODUCTS if form[-1] in ("codes", tsv) else PRODUCTS.values())
    assert not any("is at the previous" in note for note in reading.notes)
    assert any("Those at current prices are read" in note for note in reading.notes)
    unit = DIMENSIONS["unit"]["MIO_EUR_PYP"] if "labels" in form else "MIO_EUR_PYP"
    earlier = read(path, sheet=f"{country}; {unit}", year=2020)
    assert earlier.table.output.sum() == 1200
    assert any("is at the previous year's prices" in note for note in earlier.notes)


@pytest.mark.parametrize(
    "content",
    [json_stat(2)[:-9], b'{"error": [1]}', json_stat(1).replace(b"null, ", b"", 1)],
    ids=["cut", "error", "short"],
)
def test_json_that_is_no_whole_dataset(tmp_path, content):
    (tmp_path / "t.json").write_bytes(content)
    with pytest.raises(InputError, match="not a whole JSON-stat"):
        read(tmp_path / "t.json")


def test_a_dataset_on_another_subject(tmp_path):
    dimensions = {name: {"category": {"index": [f"{name}{n}" for n in range(4)]}} for name in ("age", "geo")}
    dataset = {"id": ["age", "geo"], "size": [4, 4], "dimension": dimensions, "value": list(range(16))}
    (tmp_path / "t.json").write_text(json.dumps(dataset))
    with pytest.raises(InputError, match="not an input-output table"):
        read(tmp_path / "t.json")


def test_long_forms_that_were_edited(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes(b"My copy\r\n" + gzip.decompress(tsv()).replace(b"\t", b";"))
    assert read(path, sheet="NL", year=2020).table.output.tolist() == DOMESTIC[-1]
    path.write_bytes(sdmx(1, "codes").replace(b",2019,", b",,", 1))
    with pytest.raises(InputError, match="I2: this line has no year"):
        read(path, sheet="NL", year=2020)


def assert_ready(path):
    """The file against pandas' reading of it, and as a model and --balance need it."""
    published = pd.read_csv(path, index_col=0)
    table = read(path, split_imports=True).table
    assert (table.unit, table.year, table.sectors[30]) == (
        "million USD",
        int(path.name[3:7]),
        "Wholesale and retail trade",
    )
    assert table.output.tolist() == pytest.approx(published.loc["OUTPUT"].iloc[:50].tolist())
    flows = published[published.index.str.match(r"(TTL|DOM|IMP)_(?!INT|OTHER)")].iloc[:, :50]
    assert (table.flows + table.imported_flows).sum().tolist() == pytest.approx(flows.sum().tolist())
    assert table.imported_flows.to_numpy().sum() > 0
    if "LABR" in published.index:
        parts = [published.loc[rows].iloc[:, :50].sum() for rows in (["LABR"], ["OTXS"], ["CFC", "NOPS"])]
        assert table.value_added_parts.to_numpy() == pytest.approx(pd.DataFrame(parts).to_numpy())
    for step in ("settle", "balance"):
        assert prepare(table, **{step: True}).table.gaps().abs().max(axis=None) < 1e-9 * table.output.sum()
    assert classify(table.codes, table.output).unread == []


@pytest.mark.parametrize("name", ["LUX2022ttl", "NZL2022ttl", "STP2022ttl", "THA2022dom", "USA2022dom"])
def test_some_tables_of_the_oecd(data_folder, name):
    assert_ready(next((data_folder / "oecd2022").glob(f"*/{name}.csv")))


@pytest.mark.real_tables
def test_all_tables_of_the_oecd(data_folder):
    paths = sorted((data_folder / "oecd2022").glob("*/*.csv"))
    assert len(paths) == 84
    for path in paths:
        assert_ready(path)
