"""What all charts are made of: colours, text that stays text, axes, and the kinds of chart that recur."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Spec = dict[str, Any]  # a part of a plotly figure

# Okabe and Ito's colours, which all common kinds of colour blindness tell apart, and ramps that differ in lightness.
BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"
INK, GREY, PALE, ALARM = "#1c2733", "#8794a1", "#e3e8ed", "#a50f2d"
BROWN = "#5c4033"
DISTINCT = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, INK)
BLUES = ("#0b3c5d", "#14598a", "#2377b0", "#4a97c9", "#76b3da", "#a0cbe7", "#c6e0f1")
ORANGES = ("#b85c00", "#e08a00", "#f2b134", "#f7cd72", "#fae1a8")
TEALS = ("#06554c", "#0f7b6c", "#35a08d", "#6dc0ae", "#a8dbcf")

MOST_ROWS = 60  # that a chart can label
_LONGEST_LABEL = 32


@dataclass(frozen=True)
class Chart:
    """A plotly figure with its heading. Ids in `data` and `layout` have been through `plain`."""

    key: str
    title: str
    caption: str
    data: list[Spec]
    layout: Spec
    height: int = 320
    wide: bool = False


def plain(text: str) -> str:
    """Text that plotly shows as it is. It would obey some HTML tags, and fill in %{...}."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def label(text: str) -> str:
    """`plain`, and short enough for an axis or a legend."""
    half = _LONGEST_LABEL // 2
    return plain(text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[1 - half :]}")


def numbers(values: ArrayLike, decimals: int = 2) -> Any:
    """Nested lists for strict JSON, rounded to keep the file small. What is not finite becomes None."""
    rounded = np.asarray(values, float).round(decimals)
    finite = np.isfinite(rounded)
    whole = finite & (rounded == rounded.round()) & (np.abs(rounded) < 1e15)
    cells = np.array(rounded, object)
    cells[whole] = rounded[whole].astype(np.int64)
    cells[~finite] = None
    return cells.tolist()


def axis(title: str, **more: object) -> Spec:
    return {"title": {"text": title}, **more}


def hour_axis(ends: pd.Index) -> Spec:
    """For values at the ends of the steps, and perhaps at 0."""
    hours, margin = float(ends[-1]), float(ends[ends > 0][0]) / 2
    ticks = {"dtick": 1 if hours <= 12 else 2} if hours <= 30 else {}
    return axis(
        "Hour",
        range=[float(ends[0]) - margin, hours + margin],
        hoverformat=",.2~f",
        showgrid=False,
        zeroline=False,
        **ticks,
    )


def categories(noun: str, ids: Sequence[str]) -> tuple[list[str], Spec]:
    """The values and the axis for a list of ids. With its noun, no id passes for a number, a date or a JS keyword."""
    values = [f"{noun} {plain(name)}" for name in ids]
    ticks = {"tickvals": values, "ticktext": list(map(label, ids)), "tickfont": {"size": 11}}
    return values, axis(noun.capitalize(), type="category", showgrid=False, **ticks)


def series(name: str, values: pd.Series, unit: str, **style: object) -> Spec:
    """A trace along the index of `values`. `name` has been through `plain`."""
    points = {"x": values.index.tolist(), "y": numbers(values)}
    return {"name": name, **points, "hovertemplate": f"%{{y:,.6~r}} {unit}", **style}


def line(name: str, values: pd.Series, unit: str, colour: str, dash: str = "solid") -> Spec:
    mode = "lines+markers" if len(values) <= 48 and (dash == "solid" or len(values) == 1) else "lines"
    stroke = {"color": colour, "width": 2, "dash": dash}
    return series(name, values, unit, type="scatter", mode=mode, line=stroke, marker={"size": 5})


def bars(name: str, values: pd.Series, unit: str, colour: str) -> list[Spec]:
    """One layer of a stack, or none if it would be empty."""
    outline = {"color": "white", "width": 0.5 if len(values) <= 100 else 0}
    marker = {"color": colour, "line": outline}
    return [series(name, values, unit, type="bar", marker=marker)] if values.abs().max() > 0.005 else []


def largest(frame: pd.DataFrame, most: int, others: str, sizes: pd.Series | None = None) -> list[tuple[str, pd.Series]]:
    """The columns that have a size, largest first, as at most `most` labelled series. The last may be a sum."""
    sizes = frame.abs().sum() if sizes is None else sizes[frame.columns]
    ranked = sizes[sizes > 0.005].sort_values(ascending=False, kind="stable").index
    named = ranked if len(ranked) <= most else ranked[: most - 1]
    found = [(label(name), frame[name]) for name in named]
    if len(rest := ranked[len(named) :]):
        found.append((f"{len(rest):,} other {others}", frame[rest].sum(axis="columns")))
    return found


def coloured(
    frame: pd.DataFrame, colours: Sequence[str], others: str, sizes: pd.Series | None = None
) -> list[tuple[str, pd.Series, str]]:
    """The largest columns, each with a colour. Charts that give the same `sizes` get the same colours."""
    parts = largest(frame, len(colours), others, sizes)
    spread = colours[1::2] if len(parts) <= len(colours) // 2 else colours
    return [(*part, colour) for part, colour in zip(parts, spread, strict=False)]


def layers(frame: pd.DataFrame, unit: str, colours: Sequence[str], others: str) -> list[Spec]:
    """A layer of a stack for each of the largest columns."""
    return [
        bar for name, values, colour in coloured(frame, colours, others) for bar in bars(name, values, unit, colour)
    ]


def over_hours(ends: pd.Index, title: str, **y_axis: object) -> Spec:
    """The layout for stacks and lines through the day."""
    frame = {"xaxis": hour_axis(ends), "yaxis": axis(title, **y_axis)}
    return {**frame, "barmode": "relative", "bargap": 0.12 if len(ends) <= 100 else 0, "hovermode": "x unified"}


def lines(key: str, title: str, caption: str, frame: pd.DataFrame, quantity: str, unit: str, others: str) -> Chart:
    """A line for each of the largest columns of `frame`, against its hours."""
    parts = largest(frame, len(DISTINCT), others) or [("All", frame.sum(axis="columns"))]
    data = [line(*part, unit, colour) for part, colour in zip(parts, DISTINCT, strict=False)]
    layout = over_hours(frame.index, f"{quantity} ({unit})", rangemode="tozero")
    return Chart(key, title, caption, data, layout | {"showlegend": True})


def ramp(*colours: str) -> list[list[float | str]]:
    return [[position / (len(colours) - 1), colour] for position, colour in enumerate(colours)]


def heatmap(
    key: str, title: str, caption: str, frame: pd.DataFrame, noun: str, unit: str, wide: bool = False, **scale: object
) -> Chart:
    """A row for each of the first columns of `frame`, against its hours."""
    shown = frame.iloc[:, :MOST_ROWS]
    if shown.shape != frame.shape:
        caption += f" The first {MOST_ROWS} of {frame.shape[1]:,} are shown."
    rows, y_axis = categories(noun, shown.columns.tolist())
    height = max(90 + min(22 * len(rows), 110 + 13 * len(rows)), 180)
    trace = {
        "type": "heatmap",
        "x": shown.index.tolist(),
        "y": rows,
        "z": numbers(shown.to_numpy().T),
        "xgap": 1 if len(shown) <= 100 else 0,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"%{{y}}, hour %{{x}}: %{{z:,.5~r}} {unit}<extra></extra>",
        "colorbar": {"title": {"text": unit, "side": "right"}, "lenmode": "pixels", "len": min(height - 60, 220)},
        **scale,
    }
    layout = {"xaxis": hour_axis(shown.index), "yaxis": {**y_axis, "autorange": "reversed"}}
    return Chart(key, title, caption, [trace], layout, height, wide)
