"""Bands, scatters and crowded charts, in matplotlib and in Excel."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from multisector.reporting.plotting import draw
from multisector.results.charts import COLOURS, Chart, legible, short_labels
from multisector.studies.comparing.charts import overlays
from tests.multisector.reporting.test_presentation import bare

PERCENTILES = pd.DataFrame([[-3.0, -1, 0, 2, 5], [1, 2, 4, 7, 9]], columns=["5%", "25%", "50%", "75%", "95%"])
FAN = Chart("Fan", PERCENTILES.set_axis([2020, 2021]), "ha", "band")
RANGES = Chart("Ranges", PERCENTILES.set_axis(["A", "B"]), "ha", "band")
POINTS = Chart("Points", pd.DataFrame({"Y": [3.0, 1, 2]}, [0.5, 0.5, 0.1]), "ha", "scatter", "share")


def test_a_band_shades_between_opposite_percentiles():
    figure = draw([FAN])
    (axes,) = figure.axes
    edges = [set(shade.get_paths()[0].vertices[:, 1]) for shade in axes.collections]
    assert edges == [{-3, 5, 1, 9}, {-1, 2, 7}]
    assert axes.lines[0].get_xydata().tolist() == [[2020, 0], [2021, 4]]
    names = [text.get_text() for text in figure.subfigs[0].legends[0].texts]
    assert names == ["5% to 95%", "25% to 75%", "50%"]


def test_a_band_over_labels_is_a_range_for_each():
    (axes,) = draw([RANGES]).axes
    ends = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in axes.patches]
    assert ends == [(-3, 5), (1, 9), (-1, 2), (2, 7)]
    assert axes.lines[0].get_xdata().tolist() == [0, 4]


def test_a_scatter_joins_no_points():
    (points,) = draw([POINTS]).axes[0].lines
    assert (points.get_linestyle(), points.get_xydata().tolist()) == ("None", [[0.5, 3], [0.5, 1], [0.1, 2]])


def test_excel_has_bands_and_scatters(tmp_path):
    results = bare()
    results.charts += [FAN, RANGES, POINTS]
    with zipfile.ZipFile(path := results.to_excel(tmp_path / "out.xlsx")) as package:
        fan, ranges, points = (package.read(f"xl/charts/chart{n}.xml").decode() for n in (1, 2, 3))
    assert "<c:lineChart>" in fan and fan.count("<c:ser>") == 5
    assert "<c:scatterChart>" in points
    assert "$G$10:$G$11" in ranges.partition("<c:minus>")[2].partition("</c:minus>")[0]
    assert list(openpyxl.load_workbook(path)["Chart data"].values)[9] == ("A", -3, -1, 0, 2, 5, 3, 5)


def test_series_differ_in_more_than_colour():
    data = pd.DataFrame(np.arange(16.0).reshape(2, 8))
    lines, bars = draw([Chart("", data, ""), Chart("", data, "", "bar")]).axes
    assert len({str(line._unscaled_dash_pattern) for line in lines.lines}) == 8
    assert len({series[0].get_hatch() for series in bars.containers}) == 8


def test_a_solvers_noise_is_not_blown_up_to_a_trend():
    low, high = draw([Chart("", pd.DataFrame({"x": [100, 100 + 1e-8]}), "")]).axes[0].get_ylim()
    assert high - low == pytest.approx(10)


def test_a_figure_between_gaps_is_marked():
    (line,) = draw([Chart("", pd.DataFrame({"x": [1, np.nan, 2]}), "")]).axes[0].lines
    assert line.get_marker() == "o"


def test_a_crowded_chart_lists_its_largest_series_first():
    chart = legible(Chart("Size", pd.DataFrame([np.arange(100.0)]), "ha"))
    assert (chart.title, list(chart.data)) == ("Size (largest 8 of 100)", list(range(99, 91, -1)))


def test_labels_that_differ_only_in_the_middle_stay_apart():
    labels = pd.Index([f"{'a' * 40} {word} {'z' * 40}" for word in ("iron", "steel")])
    iron, steel = short_labels(labels)
    assert "iron" in iron and "steel" in steel and len(steel) <= 40


def test_a_chart_of_zeros_is_named_and_not_drawn(tmp_path):
    results = bare()
    results.charts += [Chart("Abatement", pd.DataFrame({"x": [0, np.nan, 0]}), "ha"), POINTS]
    page = results.to_html(tmp_path / "out.html").read_text(encoding="utf-8")
    assert page.count("<img") == len(results.plot().axes) == 1
    assert "every figure is 0: Abatement." in page


@pytest.mark.parametrize(("lowest", "from_zero"), [(30, True), (90, False)])
def test_a_low_line_does_not_lie_on_the_axis(lowest, from_zero):
    (axes,) = draw([Chart("", pd.DataFrame({"all": [100, 101], "part": lowest}), "")]).axes
    assert (axes.get_ylim()[0] == 0) == from_zero


def run_with(**charts):
    results = bare()
    results.charts += [Chart(title, pd.DataFrame(data), "ha") for title, data in charts.items()]
    return results


def test_a_scenario_has_one_colour_and_its_own_charts_come_first():
    runs = {
        "base": run_with(Shared={"x": [1, 2]}),
        "A": run_with(Policy={"x": [1, 3]}, Shared={"x": [1, 3]}),
        "B": run_with(Policy={"x": [1, 4]}, Shared={"x": [1, 4]}, Own={"x": [5, 6]}),
    }
    charts = overlays("base", runs)
    assert [chart.title for chart in charts] == ["Policy", "Shared", "Own (B)"]
    colours = [[line.get_color() for line in axes.lines] for axes in draw(charts).axes]
    assert colours == [list(COLOURS[1:3]), list(COLOURS[:3]), [COLOURS[2]]]


def test_no_scenario_drops_out_of_a_crowded_comparison():
    runs = {f"run {n}": run_with(Size={"x": [1, n]}) for n in range(11)}
    first, second = (list(legible(chart).data) for chart in overlays("run 0", runs))
    assert first + second[1:] == list(runs) and second[0] == "run 0"


def test_a_comparison_draws_equal_lines_once():
    runs = {f"run {n}": run_with(Smoke={"before": [1, n], "after": [1, n]}) for n in (2, 3)}
    assert [chart.title for chart in overlays("run 2", runs)] == ["Smoke: before = after"]
