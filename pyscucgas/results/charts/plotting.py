"""A result's charts one by one, for a notebook."""

import re
from itertools import chain
from textwrap import wrap

import plotly.graph_objects as go

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.results.charts.clock_axis import dated
from pyscucgas.results.charts.kit import Chart, plain
from pyscucgas.results.charts.map.figure import map_chart
from pyscucgas.results.charts.outages import gas_exposures, line_exposures
from pyscucgas.results.charts.sections import chart_sections
from pyscucgas.results.charts.style import TEMPLATE
from pyscucgas.results.types import Result
from pyscucgas.results.violations import violations

_ALSO_CALLED = {"map": ("map", "network", "networks"), "prices": ("powerprices", "gasprices")}
_CAPTION_WIDTH = 110


def plot_result(result: Result, name: str, hour: float | None, outage: str | None) -> go.Figure:
    wanted = _bare(name)
    if wanted in _ALSO_CALLED["map"]:
        return as_figure(map_chart(result, hour, outage))
    if hour is not None or outage is not None:
        raise InputError(f'plot({quoted(name)}): only the "map" takes an hour or an outage. Leave them out.')
    found, names = violations(result), ["map"]
    for chart in chain(*chart_sections(result, line_exposures(result, found), gas_exposures(result, found)).values()):
        if _bare(chart.key) in _ALSO_CALLED.get(wanted, (wanted,)):
            return as_figure(dated(chart, result.case))
        names.append(chart.key)
    remedy = did_you_mean(name, names, "")
    raise InputError(f"plot: this result has no figure {quoted(name)}. It has {', '.join(names)}. {remedy}".strip())


def _bare(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


def as_figure(chart: Chart) -> go.Figure:
    # Between two dollar signs, plotly would see mathematics.
    caption = [plain(line).replace("$", "&#36;") for line in wrap(chart.caption, _CAPTION_WIDTH)]
    heading = 50 + 16 * len(caption)
    title = {"text": plain(chart.title), "subtitle": {"text": "<br>".join(caption)}, "font": {"size": 16}}
    place = {"x": 0, "y": 1, "yanchor": "top", "pad": {"t": 12, "l": 12}}
    frame = {"title": title | place, "height": chart.height + heading + 30, "margin": {"t": heading + 30}}
    return go.Figure(chart.data, {"template": TEMPLATE, **frame, **chart.layout})
