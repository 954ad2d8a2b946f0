"""A label that looks like a formula, markup or a format string is shown as it was typed."""

import base64
import html
import importlib
import re
import zipfile

import openpyxl
import pytest

from multisector.__main__ import main as table_main
from multisector.inputs import About
from teb4.cli import main
from tests.multisector.editing import MODELS, tiny
from tests.multisector.workbook.relabelling import CODE_LIKE, with_labels
from tests.new.made_up import write_table


def odd(model):
    units = dict.fromkeys(tiny(model).schema.units, "{0} {money.x} $a^$ <i>")
    return with_labels(model, CODE_LIKE, about=About("=1+1", "<script>", units, "{=y}"))


def texts(path):
    """All text in a workbook's cells, once it is certain that none became a formula or a link."""
    with zipfile.ZipFile(path) as package:
        parts = {name: package.read(name).decode() for name in package.namelist()}
    for name, xml in parts.items():
        assert "<f>" not in xml and "<f " not in xml and 'TargetMode="External"' not in xml, name
        assert all(re.fullmatch(r"'Chart data'![$:\w]+", f) for f in re.findall("<c:f>(.*?)</c:f>", xml))
    return set(map(html.unescape, re.findall("<t[^>]*>(.*?)</t>", parts["xl/sharedStrings.xml"])))


@pytest.mark.parametrize("model", MODELS)
def test_in_workbooks_and_on_the_page(tmp_path, model):
    package = importlib.import_module(model)
    book = odd(model).to_excel(tmp_path / "book.xlsx")
    assert set(CODE_LIKE[:2]) <= texts(book)
    results = package.run(book)
    assert CODE_LIKE[0] in texts(results.to_excel(tmp_path / "out.xlsx"))
    results.charts.clear()
    page = results.to_html(tmp_path / "out.html").read_text("utf-8") + results._repr_html_()
    assert "&lt;script&gt;" in page and "{0} {money.x} $a^$ &lt;i&gt;" in page
    assert not re.search("<script|<i>|<b>x", page)


def test_in_charts(tmp_path):
    results = importlib.import_module("teb4").run(
        with_labels("teb4", CODE_LIKE[1:]).to_excel(tmp_path / "b.xlsx")
    )
    results.charts[:] = [c for c in results.charts if CODE_LIKE[3] in (*c.data.index, *c.data.columns)][:1]
    page = results.to_html(tmp_path / "out.html").read_text("utf-8")
    svg = base64.b64decode(re.search('base64,([^"]*)', page)[1]).decode()
    assert r">$\oops$<" in svg and "&lt;b&gt;x" in svg


def test_only_a_units_name_in_braces_is_replaced():
    text = "{money.__class__} {money!r} {0} {"
    assert tiny().unit("{money} " + text) == f"{tiny().about.units['money']} {text}"


@pytest.mark.parametrize("names", [["Food, drink", "Trade", "=SUM(A1)"], [c * 130 for c in "abc"]])
def test_a_drop_down_offers_any_labels_and_a_long_one_wraps(tmp_path, names):
    book = openpyxl.load_workbook(with_labels("teb4", names).to_excel(tmp_path / "book.xlsx"))
    sheet = book["Demand"]
    cell = next(cell for cell in sheet["A"] if cell.value == names[0])
    rule = next(rule for rule in sheet.data_validations.dataValidation if cell.coordinate in rule.sqref)
    home, cells = rule.formula1.split("!")
    assert [row[0].value for row in book[home][cells.replace("$", "")]] == [
        names[0],
        names[2],
    ]  # no demand for trade
    if len(names[0]) > sheet.column_dimensions["A"].width:
        assert cell.alignment.wrap_text and sheet.row_dimensions[cell.row].height >= 45


def test_in_the_sheets_to_fill_in(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = write_table(tmp_path / "table.csv")
    table.write_text(table.read_text().replace("Farming", "{=x}").replace("Power", "=UPPER(Power)"))
    assert main(["new", "table.csv", "--write-satellite", "satellite.xlsx"]) == 0
    assert table_main(["table", "table.csv", "--write-groups", "groups.xlsx"]) == 0
    assert {"{=x}", "=UPPER(Power)"} <= texts("satellite.xlsx") & texts("groups.xlsx")
    assert table_main(["table", "table.csv", "--write-groups", "groups.csv"]) == 2
    assert 'would take "=UPPER(Power)" for a formula' in capsys.readouterr().err
