"""Native Excel charts, and the sheet that holds their data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from multisector.charts import COLOURS, Chart, bar_rows, legible, shorten
from multisector.workbook.styles import GREY, Book

WIDTH, HEIGHT, BAR_ROW, ROW = 540, 320, 18, 20
"""In pixels."""
ROWS_PER_PAGE = 76
MOST_MARKERS = 60
FONT = {"size": 9, "bold": False, "color": GREY}
GRID = {"visible": True, "line": {"color": "#e3e3e3"}}


def add_charts(book: Book, sheet: Any, row: int, charts: Sequence[Chart], data_sheet: Any) -> int:
    """Put the charts two abreast on `sheet` from `row` down. Returns the first free row."""
    charts = [legible(chart) for chart in charts]
    data_sheet.set_column(0, 0, 40)
    data_sheet.set_column(1, len(COLOURS), 18)
    top, breaks = 0, [0]
    for pair in (charts[n : n + 2] for n in range(0, len(charts), 2)):
        rows = max(HEIGHT, *(100 + BAR_ROW * bar_rows(chart) for chart in pair)) // ROW + 1
        if row + rows - breaks[-1] > ROWS_PER_PAGE:
            breaks.append(row)
        for n, chart in enumerate(pair):
            _write_data(book, data_sheet, top, chart)
            drawn = _chart(book, data_sheet.name, top, chart)
            drawn.set_size({"width": WIDTH, "height": (rows - 1) * ROW})
            options = {"x_offset": n * (WIDTH + ROW), "object_position": 2, "description": chart.title}
            sheet.insert_chart(row, 0, drawn, options)
            top += len(chart.data) + 4
        row += rows
    sheet.set_h_pagebreaks(breaks[1:])
    return row


def _write_data(book: Book, sheet: Any, top: int, chart: Chart) -> None:
    sheet.write_string(top, 0, chart.title, book.style("title"))
    sheet.write_string(top + 1, 0, chart.unit, book.style("remark"))
    sheet.write_string(top + 2, 0, chart.x_unit or str(chart.data.index.name or ""), book.style("header"))
    for n, name in enumerate(chart.data.columns, 1):
        sheet.write_string(top + 2, n, shorten(name), book.style("header", align="right"))
    numeric, label_style = pd.api.types.is_numeric_dtype(chart.data.index), book.style("label", align="left")
    for row, (label, *values) in enumerate(chart.data.itertuples(name=None), top + 3):
        if numeric and math.isfinite(label):
            sheet.write_number(row, 0, label, label_style)
        else:
            sheet.write_string(row, 0, shorten(label), label_style)
        for n, value in enumerate(values, 1):
            if not math.isnan(value):
                sheet.write_number(row, n, value)


def _chart(book: Book, data: str, top: int, chart: Chart) -> Any:
    """All its words refer to cells, since XlsxWriter takes some text for a formula."""
    kinds = {"curve": {"type": "scatter", "subtype": "straight_with_markers"}}
    drawn = book.workbook.add_chart(kinds.get(chart.kind, {"type": chart.kind}))
    count = len(chart.data)
    first, last = top + 3, top + 2 + max(1, count)
    for n in range(1, max(1, chart.data.shape[1]) + 1):
        colour = {"color": COLOURS[n - 1]}
        series: dict[str, Any] = {
            "name": [data, top + 2, n],
            "categories": [data, first, 0, last, 0],
            "values": [data, first, n, last, n],
        }
        if chart.kind == "bar":
            series |= {"fill": colour, "gap": 40}
        else:
            marked = count == 1 or (chart.kind == "curve" and count <= MOST_MARKERS)
            marker = {"type": "circle", "size": 5, "fill": colour, "border": colour}
            series |= {"line": {**colour, "width": 2}, "marker": marker if marked else {"type": "none"}}
        drawn.add_series(series)

    axis = {"num_font": FONT, "name_font": FONT, "line": {"color": "#a0a0a0"}, "label_position": "low"}
    labels = {**axis, "name": [data, top + 2, 0] if chart.x_unit else None}
    values = {**axis, "name": [data, top + 1, 0] if chart.unit else None, "major_gridlines": GRID}
    values["num_format"] = _axis_format(chart.data.to_numpy())
    if chart.kind == "bar":
        drawn.set_y_axis({**labels, "reverse": True, "interval_unit": 1, "crossing": "max"})
        drawn.set_x_axis({**values, "min": 0 if (chart.data.fillna(0) >= 0).all(axis=None) else None})
    else:
        if chart.kind == "curve":
            labels |= {"num_format": _axis_format(chart.data.index.to_numpy()), "major_gridlines": GRID}
            labels |= _span(chart.data.index.to_numpy())
            values |= _span(chart.data.to_numpy())
        drawn.set_x_axis(labels)
        drawn.set_y_axis(values)
    drawn.set_title({"name": [data, top, 0], "name_font": {"size": 11, "bold": True}})
    drawn.set_legend({"position": "bottom", "font": FONT} if chart.data.shape[1] > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": "#d9d9d9"}})
    return drawn


def _axis_format(values: Any) -> str:
    values = values[np.isfinite(values)]
    return "#,##0" if len(values) and np.abs(values).max() >= 1000 and np.ptp(values) >= 10 else "General"


def _span(values: Any) -> dict[str, float]:
    """Round bounds close to a curve, which Excel would otherwise draw small in a corner."""
    values = values[np.isfinite(values)]
    if not len(values) or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return {}
    power = 10.0 ** math.floor(math.log10(np.ptp(values) / 6))
    step = next(power * n for n in (1, 2, 5, 10) if power * n >= np.ptp(values) / 6 * (1 - 1e-9))
    low, high = math.floor(values.min() / step), math.ceil(values.max() / step)
    return {"min": low * step, "max": high * step, "major_unit": step}
