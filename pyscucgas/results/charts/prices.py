"""Power, reserve and gas prices: their range through the day, and where they are high."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.charts.kit import Chart, Spec
from pyscucgas.results.charts.reserves import product_price_chart
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import figure

_LABEL_WIDTH = 0.27  # as a share of the horizon, on a phone


@dataclass(frozen=True)
class _Prices:
    side: str
    noun: str
    unit: str
    frame: pd.DataFrame  # by hour and place
    colours: tuple[str, ...]

    @property
    def usual(self) -> tuple[float, float]:
        """The lowest and the highest price that is no spike. A spike lies far outside the range of most hours."""
        prices = self.frame.dropna(how="all")
        low = prices.min(axis="columns").quantile(0.2, interpolation="higher")
        high = prices.max(axis="columns").quantile(0.8, interpolation="lower")
        if low == high == 0:  # nothing that a spike could flatten
            low, high = prices.min(axis=None), prices.max(axis=None)
        reach = 2 * max(abs(high - low), abs(high), 1)
        values = prices.to_numpy()
        kept = values[(low - reach <= values) & (values <= high + reach)]
        return float(kept.min()), float(kept.max())


def price_charts(result: Result) -> Iterator[Chart]:
    sides = (
        _Prices("Power", "bus", "$/MWh", by_hour(result, "bus_balance", "price_per_mwh"), kit.BLUES),
        _Prices("Gas", "node", "$/kSm³", by_hour(result, "node_pressures", "price_per_ksm3"), kit.TEALS),
    )
    known = [prices for prices in sides if prices.frame.notna().any(axis=None)]
    yield from map(_range, known)
    yield from (_places(prices) for prices in known if prices.frame.shape[1] > 1)
    if "reserve_price_per_mwh" in result.dispatch and result.dispatch["reserve_price_per_mwh"].max() > 0.005:
        frame = by_hour(result, "dispatch", "reserve_price_per_mwh").iloc[:, :1].fillna(0.0)
        yield _range(_Prices("Reserve", "", "$/MWh", frame, kit.BLUES))
    if len(result.reserve_balance):
        yield product_price_chart(result)


def _range(prices: _Prices) -> Chart:
    frame, unit, colours = prices.frame, prices.unit, prices.colours
    lowest, highest = frame.min(axis="columns"), frame.max(axis="columns")
    data = [kit.line("Price", highest, unit, colours[0])]
    if frame.shape[1] > 1:
        data = [
            kit.line("Lowest", lowest, unit, colours[-3], "dot"),
            kit.line("Highest", highest, unit, colours[-4], "dash")
            | {"fill": "tonexty", "fillcolor": "rgba(135,148,161,0.12)"},
            kit.line(f"Median {prices.noun}", frame.median(axis="columns"), unit, colours[0]),
        ]
    caption = "Marginal costs with the commitment fixed, security included."
    layout = kit.over_hours(frame.index, f"Price ({unit})", rangemode="tozero")
    low, high = prices.usual
    above, below = highest[highest > high], lowest[lowest < low]
    if len(above) or len(below):
        room = 0.2 * max(max(high, 0) - min(low, 0), 1)
        bottom, top = min(low, 0) - room * (len(below) > 0 or low < 0), max(high, 0) + room
        layout["yaxis"]["range"] = [bottom, top]
        apart = _LABEL_WIDTH * frame.index[-1]
        data += [
            *_edge_marks(above, top - room / 4, "up", apart),
            *_edge_marks(below, bottom + room / 4, "down", apart),
        ]
        caption += " A red arrow marks a spike that is off the scale."
    return Chart(f"{prices.side.lower()}-prices", f"{prices.side} prices", caption, data, layout)


def _edge_marks(spikes: pd.Series, level: float, way: str, apart: float) -> list[Spec]:
    """An arrow for each spike, and a label for the largest of those that are less than `apart` hours apart."""
    labelled: list[float] = []
    for hour in spikes.abs().sort_values(ascending=False, kind="stable").index:
        if all(abs(hour - other) >= apart for other in labelled):
            labelled.append(hour)
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "x": spikes.index.tolist(),
        "y": [level] * len(spikes),
        "text": [figure(price) if hour in labelled else "" for hour, price in spikes.items()],
        "textposition": f"{'bottom' if way == 'up' else 'top'} center",
        "textfont": {"color": kit.ALARM, "weight": 700, "shadow": "auto"},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return [trace | _arrows(way)] if len(spikes) else []


def _places(prices: _Prices) -> Chart:
    frame, (low, high) = prices.frame, prices.usual
    order = pd.DataFrame({"spikes": ((frame < low) | (frame > high)).any(), "mean": frame.mean()})
    ranked = frame[order.sort_values(["spikes", "mean"], ascending=False, kind="stable").index]
    scale = {"colorscale": kit.ramp("#f1f5f8", *prices.colours[::-1]), "zmin": low, "zmax": max(high, low + 1)}
    key, title = f"{prices.noun}-prices", f"{prices.side} prices by {prices.noun}"
    caption = "The dearest first."
    if order["spikes"].any():
        extreme = max(frame.min().min(), frame.max().max(), key=abs)
        caption = f"Red marks a spike beyond the colours, to {figure(extreme)} {prices.unit}. Then come the dearest."
    chart = kit.heatmap(key, title, caption, ranked, prices.noun, prices.unit, False, **scale)

    (cells,) = chart.data
    shown, marks = ranked.to_numpy()[:, : len(cells["y"])], []
    for way, (hours, rows) in {"up": np.nonzero(shown > high), "down": np.nonzero(shown < low)}.items():
        if len(hours):
            places = {"x": [cells["x"][hour] for hour in hours], "y": [cells["y"][row] for row in rows]}
            marks.append({"type": "scatter", "mode": "markers", **places, "hoverinfo": "skip"} | _arrows(way))
    # Markers would otherwise pad the axis.
    y_axis = chart.layout["yaxis"] | {"autorange": False, "range": [len(cells["y"]) - 0.5, -0.5], "zeroline": False}
    return replace(chart, data=[cells, *marks], layout=chart.layout | {"yaxis": y_axis})


def _arrows(way: str) -> Spec:
    marker = {"symbol": f"triangle-{way}", "size": 13, "color": "#e3173e", "line": {"color": "white", "width": 1.5}}
    return {"name": "Spike", "showlegend": False, "marker": marker}
