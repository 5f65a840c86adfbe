"""The report's figures one by one, for a notebook."""

import re
from itertools import chain
from textwrap import wrap

import plotly.graph_objects as go

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.report.charts import Chart, plain
from pyscucgas.report.clock_axis import dated
from pyscucgas.report.map_chart import map_chart
from pyscucgas.report.outages import gas_exposures, line_exposures
from pyscucgas.report.sections import chart_sections
from pyscucgas.report.simulation_charts import pressure_chart
from pyscucgas.report.style import TEMPLATE
from pyscucgas.results import Result
from pyscucgas.results.violations import violations
from pyscucgas.simulator import Simulation

_ALSO_CALLED = {"map": ("map", "network", "networks"), "prices": ("powerprices", "gasprices")}
_CAPTION_WIDTH = 110


def plot_result(result: Result, name: str, hour: float | None, outage: str | None) -> go.Figure:
    wanted = _bare(name)
    if wanted in _ALSO_CALLED["map"]:
        return _figure(map_chart(result, hour, outage))
    if hour is not None or outage is not None:
        raise InputError(f'plot({quoted(name)}): only the "map" takes an hour or an outage. Leave them out.')
    found, names = violations(result), ["map"]
    for chart in chain(*chart_sections(result, line_exposures(result, found), gas_exposures(result, found)).values()):
        if _bare(chart.key) in _ALSO_CALLED.get(wanted, (wanted,)):
            return _figure(dated(chart, result.case))
        names.append(chart.key)
    remedy = did_you_mean(name, names, "")
    raise InputError(f"plot: this result has no figure {quoted(name)}. It has {', '.join(names)}. {remedy}".strip())


def plot_simulation(simulation: Simulation, state: str | None) -> go.Figure:
    states = simulation.states["state"].tolist()
    if state is not None and state not in states:
        remedy = did_you_mean(state, states, "Give one of the column `state` of the simulation's `states`.")
        raise InputError(f"plot: {quoted(state)} was not simulated. {remedy}")
    return _figure(dated(pressure_chart(simulation, state or states[0], "pressures"), simulation.result.case))


def _bare(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


def _figure(chart: Chart) -> go.Figure:
    # Between two dollar signs, plotly would see mathematics.
    caption = [plain(line).replace("$", "&#36;") for line in wrap(chart.caption, _CAPTION_WIDTH)]
    heading = 50 + 16 * len(caption)
    title = {"text": plain(chart.title), "subtitle": {"text": "<br>".join(caption)}, "font": {"size": 16}}
    place = {"x": 0, "y": 1, "yanchor": "top", "pad": {"t": 12, "l": 12}}
    frame = {"title": title | place, "height": chart.height + heading + 30, "margin": {"t": heading + 30}}
    return go.Figure(chart.data, {"template": TEMPLATE, **frame, **chart.layout})
