"""`report.html`: one file that needs no network."""

from importlib.util import find_spec
from pathlib import Path

import jinja2
import pandas as pd

from pfdroop.errors import PFDroopError
from pfdroop.report import cells
from pfdroop.report.chart import chart
from pfdroop.report.colours import converter_colour
from pfdroop.report.levels import LevelTable
from pfdroop.report.panels import FEW_CONVERTERS, run_panels
from pfdroop.report.summary import Summary

MOST_LEVELS = 200
_WIDEST_NAME_LIST = 40


def run_page(table: pd.DataFrame, summary: Summary) -> str:
    """The report of a run. Write it as UTF-8."""
    panels = run_panels(table, summary)
    points = max(len(curve.values) for panel in panels for curve in panel.curves)
    levels = LevelTable(summary, MOST_LEVELS)
    few = len(summary["converters"]) <= FEW_CONVERTERS
    return template("run.html").render(
        summary=summary,
        few=few,
        chart=chart(panels),
        thinned_to=points if points < len(table) else None,
        levels=levels,
        columns=[
            levels.start(),
            levels.end(),
            levels.load(),
            levels.frequency(),
            levels.predicted_frequency(),
            *(levels.powers() if few else [levels.limited(_WIDEST_NAME_LIST)]),
            levels.peak(),
            levels.energy(),
            levels.settling(),
            *([] if few else levels.powers()),
        ],
        plotly_js=plotly_script(),
    )


def template(name: str) -> jinja2.Template:
    """A page of `templates/`, in which all values are escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pfdroop.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name, globals={"cells": cells, "colour": converter_colour})


def plotly_script() -> str:
    """Plotly's script, found without the cost of importing the package."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise PFDroopError("The report needs Plotly. Install it with: pip install plotly")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")
