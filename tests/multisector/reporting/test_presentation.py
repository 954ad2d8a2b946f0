"""Results on screen, in a workbook, as charts and as a page."""

import base64
import io
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest

from multisector.inputs import About, Inputs
from multisector.inputs.schema import IndexSet, Parameter, Schema, Table
from multisector.reporting.grids import figure_cell, lay_out
from multisector.reporting.plotting import draw
from multisector.reporting.screen import table_text
from multisector.results import Results
from multisector.results.charts import Chart, legible
from multisector.support.errors import InputError

TABLE = Table("farms", "Farms", "Farms", (Parameter("area", ("farms",), "Land in use"),), defines=("farms",))
SCHEMA = Schema("toy", "Toy", "No paper", {"money": "US$"}, (IndexSet("farms", "farm"),), (TABLE,))
MARKUP, FORMULA, DOLLARS = "<b>R&D</b>", "=1+1", r"US$ \per AU$"
SECTORS = [f"Manufacture of machinery and equipment not elsewhere classified {n}" for n in range(100)]


def bare():
    about = About("Two farms", credits="Land registry")
    sources = {"area": "data: the census\nassumption: B is as large as A"}
    inputs = Inputs.create(SCHEMA, {"farms": ["A", "B"]}, {"area": 1}, sources=sources, about=about)
    return Results(inputs.changed("area[A]*=2"), None, "Harvest", "pencil")


@pytest.fixture
def results():
    results = bare()
    results.add_figure("Y", 123456.789, MARKUP, "{money}")
    results.add_check("sum", 1e-12, "Parts add up")
    output = pd.DataFrame(
        {2020: [1500.25, 2.5], 2021: [1600.5, np.nan]}, pd.Index([FORMULA, MARKUP], name="farm")
    )
    results.add_table("x", output, "Output", "{money}", sheet="Output", show=True)
    mixed = pd.DataFrame(
        [["{=A1}", np.inf, 2015, True], [None, -0.000123, 2016, False]],
        pd.MultiIndex.from_product([["base"], ["A", "B"]], names=["scenario", "farm"]),
        pd.MultiIndex.from_product([["limit"], ["words", "price", "year", "binds"]]),
    )
    results.add_table("mixed", mixed, "Limits", sheet="Limits", show=True)
    results.charts += [
        Chart(FORMULA, output.T, DOLLARS),
        Chart(DOLLARS, pd.DataFrame({"size": np.arange(100.0)}, SECTORS), "ha", "bar"),
        Chart(MARKUP, pd.DataFrame({"Y": [1, 3, np.inf]}, [0.5, 2, 4]), "Y", "curve", "Z"),
    ]
    return results


def texts(table):
    return [[cell.text() for cell in row] for row in lay_out(pd.DataFrame(table)).body]


def test_decimals_follow_columns_or_rows_whichever_share_a_unit():
    assert texts([[51234.56, 0.51234], [50000.12, 0.25]]) == [["51235", "0.5123"], ["50000", "0.2500"]]
    assert texts([[51234.56, 50000.12], [0.51234, 0.25]]) == [["51235", "50000"], ["0.5123", "0.2500"]]


def test_a_small_figure_keeps_its_digits_and_rounding_noise_does_not():
    assert texts([5000.4, 0.000123, -1e-13, -1.5]) == [["5000.40"], ["0.000123"], ["0.00"], ["-1.50"]]
    assert [figure_cell(v).text() for v in (0.123456, 12.0, 1.5e-11)] == ["0.12346", "12", "1.50e-11"]


def test_screen_is_ascii_and_holds_figures_tables_changes_and_checks(results):
    text = repr(results)
    assert text.isascii()
    for part in ("Toy: Harvest", "area[A]*=2", "123457  US$", "Output (US$)", "inf", "1 of 1 passed"):
        assert part in text
    assert "nan" not in text.lower()
    assert "None" not in text


def test_a_wide_table_goes_on_in_blocks_and_loses_nothing():
    table = pd.DataFrame(np.arange(120).reshape(3, 40) + 100_000.0, SECTORS[:3], range(2000, 2040))
    text = table_text(table.assign(remark="word " * 60))
    assert max(map(len, text.splitlines())) <= 100
    assert sorted(map(int, re.findall(r"\d{6}", text))) == list(range(100_000, 100_120))
    assert text.count("word") == 180


def test_screen_says_how_much_of_a_long_table_it_leaves_out():
    results = bare()
    results.add_table("x", pd.DataFrame({"size": range(100)}, SECTORS), "Sizes", sheet="Sizes", show=True)
    assert '70 more rows in table "x"' in repr(results)


def test_workbook_holds_exact_numbers_and_text_stays_text(results, tmp_path):
    book = openpyxl.load_workbook(results.to_excel(tmp_path / "out.xlsx"))
    assert book.active.title == "Summary"
    assert book.active["A1"].value == "Results: Harvest"
    assert ("Y", MARKUP, 123456.789, "US$") in book.active.values
    output = book["Output"]
    assert list(output.values)[2:] == [("farm", 2020, 2021), (FORMULA, 1500.25, 1600.5), (MARKUP, 2.5, None)]
    assert (output.freeze_panes, output["B4"].number_format) == ("B4", "#,##0.00")  # for the 2.5
    assert ("base", "A", "{=A1}", "inf", 2015, "yes") in book["Limits"].values
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_workbook_records_checks_sources_and_provenance(results, tmp_path):
    results.add_check("broken", np.nan, "Cannot be worked out")
    book = openpyxl.load_workbook(results.to_excel(tmp_path / "out.xlsx"))
    assert [row[-1] for row in book["Checks"].values][3:] == ["passed", "FAILED"]
    assert any("Do not rely" in str(row[0]) for row in book["Summary"].values)
    assert [row[-2:] for row in book["Sources"].values][3:] == [
        ("data", "the census"),
        ("assumption", "B is as large as A"),
        ("changed", "area[A]*=2"),
    ]
    assert {("Solver", "pencil"), ("Credits", "Land registry")} <= set(book["About"].values)


def test_workbook_charts_are_native_and_refer_only_to_their_data(results, tmp_path):
    with zipfile.ZipFile(results.to_excel(tmp_path / "out.xlsx")) as package:
        charts = [package.read(f"xl/charts/chart{n}.xml").decode() for n in (1, 2, 3)]
    for chart, kind in zip(charts, ("lineChart", "barChart", "scatterChart"), strict=True):
        assert f"<c:{kind}>" in chart
        assert {formula.split("!")[0] for formula in re.findall("<c:f>(.*?)<", chart)} == {"'Chart data'"}
    assert "<c:v>1600.5</c:v>" in charts[0]


def test_sheet_names_are_made_fit_for_excel(tmp_path):
    results = bare()
    for n, sheet in enumerate(["summary", "a/b", "a:b", "", "y" * 40, "y" * 41, "a/b"]):
        results.add_table(f"t{n}", pd.DataFrame({"v": [n]}), "Title", sheet=sheet)
    names = openpyxl.load_workbook(results.to_excel(tmp_path / "out.xlsx")).sheetnames
    assert names[:7] == ["Summary", "summary 2", "a b", "a b 2", "Table", "y" * 31, "y" * 26 + " 2"]


@pytest.mark.parametrize(
    "table", [None, pd.DataFrame(), pd.DataFrame(columns=["a"]), pd.DataFrame(index=["a"])]
)
def test_results_with_next_to_nothing_are_still_presented(table, tmp_path):
    results = bare()
    if table is not None:
        results.add_table("t", table, "Nothing", sheet="Nothing", show=True)
        results.charts += [Chart("Nothing", table, "", kind) for kind in ("line", "bar")]
    assert "Checks" not in repr(results) + results._repr_html_()
    assert "Checks" not in openpyxl.load_workbook(results.to_excel(tmp_path / "out.xlsx")).sheetnames
    assert "Toy: Harvest" in results.to_html(tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(("write", "name"), [(Results.to_excel, "in.xlsx"), (Results.to_html, "in.html")])
def test_the_input_is_never_written_over(results, write, name, tmp_path):
    results.inputs.path = tmp_path / name
    results.inputs.path.write_text("mine")
    with pytest.raises(InputError, match="this is the input"):
        write(results, tmp_path / name)
    assert results.inputs.path.read_text() == "mine"


def test_a_crowded_chart_keeps_its_largest_bars_and_says_so():
    chart = legible(Chart("Size", pd.DataFrame({"size": -np.arange(100.0)}, SECTORS), "ha", "bar"))
    assert (chart.title, list(chart.data.index)) == ("Size (largest 30 of 100)", SECTORS[70:])


def test_long_labels_differ_and_do_not_overlap(results):
    figure = results.plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    labels = figure.axes[1].get_yticklabels()
    assert len({label.get_text() for label in labels}) == 30
    boxes = [label.get_window_extent() for label in labels]
    assert all(box.count_overlaps(boxes) == 1 and box.x0 >= 0 for box in boxes)
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[2020, 1500.25], [2021, 1600.5]]


@pytest.mark.parametrize("kind", ["line", "bar"])
def test_dollar_signs_are_not_mathematics(kind):
    data = pd.DataFrame([[1.0, 2.0]] * 2, [DOLLARS, "b"], [DOLLARS, "c"])
    figure = draw([Chart(DOLLARS, data, DOLLARS, kind)])
    figure.savefig(io.BytesIO(), format="png")  # as mathematics, \per would be refused
    assert figure.subfigs[0].get_suptitle() == DOLLARS


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.words, self.addresses = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.words.append(data.strip())


def test_report_is_self_contained_and_escaped(results, tmp_path):
    html = results.to_html(tmp_path / "out.html").read_text("utf-8")
    page = Page(html)
    assert MARKUP not in html
    assert {MARKUP, "123\u202f457", "Parts add up", "the census", "Land registry"} <= set(page.words)
    assert all(address.startswith(("#", "data:")) for address in page.addresses)
    images = [base64.b64decode(a.split(",")[1]) for a in page.addresses if a.startswith("data:image")]
    for image, chart in zip(images, results.charts, strict=True):
        assert chart.title in "".join(ElementTree.fromstring(image).itertext())


def test_a_notebook_shows_escaped_tables(results):
    html = results._repr_html_()
    assert MARKUP not in html
    assert {MARKUP, FORMULA, "2020"} <= set(Page(html).words)


def test_notes_that_do_not_fit_on_screen_are_counted_and_kept_in_the_workbook(tmp_path):
    results = bare()
    results.notes += [f"Remark {n}." for n in range(1, 16)]
    assert "Remark 12.\n... and 3 more" in repr(results)
    sheet = openpyxl.load_workbook(results.to_excel(tmp_path / "out.xlsx"))["Summary"]
    assert any("Remark 15." in str(cell.value) for cell in sheet["A"])
