"""The look that the pages' scripts and `Result.plot` share."""

from pyscucgas.results.charts.kit import ALARM, BLUES, BROWN, GREEN, INK, ORANGE, ORANGES, PURPLE, TEALS, Spec

MUTED, RULE = "#66737f", "#b4bec8"
HALO = "1px 0 1px white, -1px 0 1px white, 0 1px 1px white, 0 -1px 1px white"  # keeps a label legible on a link

_FONT = {
    "family": 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", "Liberation Sans", Arial, sans-serif',
    "size": 12,
    "color": "#3d4a57",
}
_NUMBERS = {"exponentformat": "none", "separatethousands": True}
_AXIS = {
    **_NUMBERS,
    "automargin": True,
    "ticks": "",
    "ticklabelstandoff": 3,
    "gridcolor": "#edf0f3",
    "zerolinecolor": "#aab4be",
    "title": {"standoff": 8, "font": {"color": "#5b6875"}},
}
COLOUR_BAR = {**_NUMBERS, "thickness": 10, "outlinewidth": 0, "y": 1, "yanchor": "top", "ypad": 0}
TEMPLATE: Spec = {
    "layout": {
        "font": _FONT,
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "margin": {"l": 56, "r": 22, "t": 16, "b": 40},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": "#c3ccd5", "font": _FONT, "namelength": -1, "align": "left"},
    },
    "data": {"heatmap": [{"colorbar": COLOUR_BAR}]},
}

# The map's links. Width grows with loading, so that colour is never the only sign.
TONES: dict[str, Spec] = {
    "light": {"name": "loaded below 50%", "color": RULE, "width": 1.5},
    "busy": {"name": "50–90%", "color": BLUES[2], "width": 2.5},
    "near": {"name": "90–100%", "color": ORANGE, "width": 4},
    "over": {"name": "overloaded", "color": ALARM, "width": 5.5},
    "gas": {"name": "pipe, by flow", "color": "#7fbfb3", "width": 3},
    "shut": {"name": "shut", "color": RULE, "width": 1.5, "dash": "dot"},
    "out": {"name": "out", "color": INK, "width": 1.5, "dash": "dot"},
    "fuel": {"name": "fuel", "color": "rgba(224,138,0,0.8)", "width": 1.4, "dash": "dash"},
}
SYMBOLS: dict[str, Spec] = {
    "unit": {"name": "unit", "symbol": "square", "color": BLUES[1]},
    "gas_unit": {"name": "gas-fired unit", "symbol": "diamond", "color": ORANGES[1]},
    "renewable": {"name": "renewable", "symbol": "star", "color": GREEN},
    "battery": {"name": "battery", "symbol": "cross", "color": PURPLE},
    "dc_line": {"name": "DC line", "symbol": "diamond-wide", "color": INK},
    "well": {"name": "well", "symbol": "triangle-up", "color": TEALS[0]},
    "storage": {"name": "storage", "symbol": "hexagon", "color": PURPLE},
    "compressor": {"name": "compressor", "symbol": "pentagon", "color": INK},
    "regulator": {"name": "regulator", "symbol": "hourglass", "color": INK},
    "valve": {"name": "valve", "symbol": "bowtie", "color": INK},
    "closed_valve": {"name": "closed valve", "symbol": "bowtie-open", "color": MUTED},
    "short_pipe": {"name": "short pipe", "symbol": "diamond-tall", "color": MUTED},
}
PRESSURE_COLOURS = [[0, "#f6faf3"], [0.5, "#8fd0c0"], [1, TEALS[0]]]

FOR_SCRIPTS = {
    "TEMPLATE": TEMPLATE,
    "HALO": HALO,
    "TONES": TONES,
    "SYMBOLS": SYMBOLS,
    "PRESSURE_COLOURS": PRESSURE_COLOURS,
    **{"INK": INK, "MUTED": MUTED, "ORANGE": ORANGE, "ALARM": ALARM, "TEAL": TEALS[1], "BROWN": BROWN},
}
