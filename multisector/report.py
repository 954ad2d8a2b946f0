"""Results as HTML: one page that needs no network, and a short view for notebooks."""

from __future__ import annotations

import base64
import io
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from multisector.charts import Chart
from multisector.files import check_output, write_file
from multisector.layout import figure_cell, lay_out

if TYPE_CHECKING:
    from multisector.results import Results


def write_report(results: Results, path: Path) -> Path:
    """Write the figures, charts, tables, checks and sources as one self-contained page."""
    check_output(path, ".html", [results.inputs.path])
    return write_file(path, report_page(results), ".html", [results.inputs.path])


def report_page(results: Results) -> bytes:
    images = [(chart.title, _image(chart)) for chart in results.charts]
    page = _templates().get_template("report.html.jinja").render(results=results, images=images)
    return page.encode("utf-8", "replace")


def notebook_html(results: Results) -> str:
    """What the screen shows, as a piece of HTML."""
    return _templates().get_template("notebook.html.jinja").render(results=results)


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("multisector"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(lay_out=lay_out, figure_cell=figure_cell, separator="\N{NARROW NO-BREAK SPACE}")
    return templates


def _image(chart: Chart) -> str:
    """A chart as the address of an SVG image that is held in the address itself."""
    import matplotlib

    from multisector.plotting import draw

    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "chart"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, in its own fonts
        draw([chart]).savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
