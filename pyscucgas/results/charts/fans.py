"""Fans: the spread of a quantity over the scenarios, through the day."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from pyscucgas.case.scenarios import probabilities
from pyscucgas.errors import InputError
from pyscucgas.files.problems import quoted
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.charts.clock_axis import dated
from pyscucgas.results.charts.kit import Chart, Spec
from pyscucgas.results.charts.plotting import as_figure
from pyscucgas.results.scenarios import ScenarioResult
from pyscucgas.results.types import Result
from pyscucgas.results.words.headlines import linepack_levels

_MOST_LINES = 7  # scenarios that are each drawn
_BANDS = ((0.0, 1.0, "All scenarios", "rgba(0,114,178,0.14)"), (0.25, 0.75, "The middle half", "rgba(0,114,178,0.24)"))


def scenario_charts(result: ScenarioResult) -> Iterator[Chart]:
    case, first = result.case, next(iter(result.scenarios.values()))
    fired = case.units.index[case.units["gas_node"] != ""]

    def output(units: pd.Index) -> Callable[[Result], pd.Series]:
        return lambda one: by_hour(one, "dispatch", "output_mw")[units].sum(axis="columns")

    def mean(table: str, column: str) -> Callable[[Result], pd.Series]:
        return lambda one: by_hour(one, table, column).mean(axis="columns")

    if len(case.units):
        yield _commitment(result)
        yield _fan(result, "dispatch", "Dispatch", "The output of all units.", "MW", output(case.units.index))
    if len(fired):
        yield _fan(result, "gas-fired", "Gas-fired output", "That of the units that burn gas.", "MW", output(fired))
    if first.pipe_flows["linepack_ksm3"].any():
        yield _fan(result, "linepack", "Line pack", "The gas in all pipes, with no outage.", "kSm³", linepack_levels)
    if len(case.buses):
        prices = mean("bus_balance", "price_per_mwh")
        yield _fan(result, "power-prices", "Power price", "The mean of the buses.", "$/MWh", prices)
    if len(case.gas_nodes):
        prices = mean("node_pressures", "price_per_ksm3")
        yield _fan(result, "gas-prices", "Gas price", "The mean of the nodes.", "$/kSm³", prices)


def plot_fan(result: ScenarioResult, name: str, *, is_plain: bool) -> go.Figure:
    charts = {chart.key: chart for chart in scenario_charts(result)}
    wanted = name.lower().replace("_", "-")
    if is_plain and (key := next((key for key in charts if wanted in (key, key.rpartition("-")[2])), None)):
        return as_figure(dated(charts[key], result.case))
    raise InputError(
        f"plot: the scenarios together have no such figure {quoted(name)}. They have {', '.join(charts)}, and each "
        "result in `scenarios` has the others."
    )


def _commitment(result: ScenarioResult) -> Chart:
    weights = probabilities(result.case)
    shares = [100 * weights[name] * by_hour(one, "dispatch", "on") for name, one in result.scenarios.items()]
    on = sum(shares[1:], shares[0])
    caption = "A cell is filled while the unit is on. A quick-start unit's is as dark as that is likely."
    scale = {"colorscale": kit.ramp(*kit.BLUES[::-1]), "zmin": 0, "zmax": 100}
    return kit.heatmap("commitment", "Commitment", caption, on.where(on > 0), "unit", "% likely", True, **scale)


def _fan(
    result: ScenarioResult, key: str, title: str, caption: str, unit: str, series: Callable[[Result], pd.Series]
) -> Chart:
    weights = probabilities(result.case)
    frame = pd.DataFrame({name: series(result.scenarios[name]) for name in weights.index})
    data = [
        _edge(f"{name}, {side}", _quantile(frame, weights, share), unit, colour, name, is_top=side == "to")
        for low, high, name, colour in _BANDS[: 1 + (len(weights) > _MOST_LINES)]
        for side, share in (("from", low), ("to", high))
    ]
    if len(weights) <= _MOST_LINES:
        colours = (*kit.DISTINCT[:-1], kit.GREY)
        data += (
            kit.line(kit.label(name), frame[name], unit, tint, "dot")
            for name, tint in zip(weights.index, colours, strict=False)
        )
    data.append(kit.line("Expected", frame @ weights, unit, kit.INK))
    return Chart(key, title, caption, data, kit.over_hours(frame.index, f"{title} ({unit})") | {"showlegend": True})


def _edge(name: str, values: pd.Series, unit: str, colour: str, band: str, *, is_top: bool) -> Spec:
    fill = {"fill": "tonexty", "fillcolor": colour} if is_top else {}
    style = {"type": "scatter", "mode": "lines", "line": {"width": 0}, "legendgroup": band, "showlegend": is_top}
    return kit.series(band if is_top else name, values, unit, **style, **fill)


def _quantile(frame: pd.DataFrame, weights: pd.Series, share: float) -> pd.Series:
    """In each step, the least value that this share of the probability does not exceed."""
    values = frame.to_numpy(float)
    order = np.argsort(values, axis=1)
    place = (weights.to_numpy()[order].cumsum(axis=1) < share - 1e-12).sum(axis=1).clip(max=len(weights) - 1)
    return pd.Series(np.take_along_axis(values, order, axis=1)[np.arange(len(values)), place], frame.index)
