"""A sweep's charts of cost and security, and of where the schedule changes."""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from pathlib import Path

import pandas as pd

from pyscucgas.report.page import write_page
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.kit import Chart, Spec
from pyscucgas.results.words.phrases import figure, listing

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")  # their number shares no factor with the colours'
_NOISE_MW = 0.01
_CHARTS = (
    ("total_cost", "Total cost", "$", "Penalties included.", "normal"),
    ("running_cost", "Cost without penalties", "$", "The total cost less the penalties.", "normal"),
    ("penalties", "Penalties", "$", "What the broken limits cost.", "nonnegative"),
    ("moved_mwh", "Change of output", "MWh", "From the point before, up or down, of all units and hours.", "tozero"),
)


def write_sweep_page(
    case_name: str, table: pd.DataFrame, varied: Mapping[str, str], dispatches: Mapping[str, pd.DataFrame], path: Path
) -> None:
    """`table` is sweep.csv, `varied` has an axis title for each varied column, and `dispatches` go by folder."""
    numeric = [name for name in varied if pd.api.types.is_numeric_dtype(table[name])]
    across = max(numeric or varied, key=lambda name: table[name].nunique())
    others = [name for name in varied if name != across]
    ordered = table.sort_values(across) if numeric else table
    groups = [rows for _, rows in ordered.groupby(others, sort=False, dropna=False)] if others else [ordered]
    curves = [_with_changes(rows, dispatches) for rows in groups]
    x_axis = kit.axis(kit.plain(varied[across]), type="linear" if numeric else "category", zeroline=False)
    figures = [
        Chart(
            column,
            title,
            caption,
            _traces(curves, across, others, column, unit),
            {"xaxis": x_axis, "yaxis": kit.axis(f"{title} ({unit})", rangemode=reach), "showlegend": bool(others)},
            360,
        )
        for column, title, unit, caption, reach in _CHARTS
    ]
    points = pd.concat(curves)
    rows = points.astype(object).where(points.notna(), None).to_dict("records")
    scopes = points["scope"].dropna().unique().tolist()
    write_page("sweep.html", path, name=case_name, varied=varied, rows=rows, scopes=scopes, charts=figures)


def _with_changes(rows: pd.DataFrame, dispatches: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The points of one curve, each with how its schedule differs from that of the solved point before it."""
    solved = rows["folder"].dropna()
    changes = [_change(dispatches[before], dispatches[after]) for before, after in pairwise(solved)]
    found = pd.DataFrame(changes, solved.index[1:], ["moved_mwh", "recommitted", "change"])
    return rows.assign(running_cost=rows["total_cost"] - rows["penalties"]).join(found)


def _change(before: pd.DataFrame, after: pd.DataFrame) -> tuple[float, bool, str]:
    """Over the hours and units that both have."""
    old, new = (one.set_index(["hour", "unit"])[["on", "output_mw"]].astype(float) for one in (before, after))
    differences = (new - old).dropna().abs()
    moved = float(differences["output_mw"][differences["output_mw"] > _NOISE_MW].sum())
    if not moved and not differences["on"].any():
        return 0.0, False, "the same schedule"
    moved *= after["hour"].min()  # the length of a step
    units = differences.index[differences["on"] > 0].unique("unit").tolist()
    commitment = f"the commitment of {listing(units, 3)} changes" if units else "the same commitment"
    return moved, bool(units), f"{commitment}, and output moves by {figure(moved)} MWh"


def _traces(curves: Sequence[pd.DataFrame], across: str, others: list[str], column: str, unit: str) -> list[Spec]:
    traces = []
    for rows, colour, dash in zip(curves, cycle(kit.DISTINCT), cycle(_DASHES)):
        numeric = pd.api.types.is_numeric_dtype(rows[across])
        values = rows[column].set_axis(rows[across] if numeric else rows[across].astype(str).map(kit.plain))
        name = ", ".join(f"{other.replace('_', ' ')} {rows[other].iloc[0]}" for other in others)
        symbols = ["circle" if secure else "x" for secure in rows["secure"].eq(True)]
        trace = kit.line(kit.plain(name), values, unit, colour, dash) | {
            "mode": "lines+markers" if numeric else "markers",
            "marker": {"symbol": symbols, "size": 11},
            "text": rows["change"].fillna("").map(kit.plain).tolist(),
            "hovertemplate": f"%{{x}}: %{{y:,.0f}} {unit}<br>%{{text}}",
            "cliponaxis": False,
            "legendgroup": f"curve {kit.plain(name)}",
        }
        traces.append(trace)
        for symbol, marked in (
            ("square-open", rows["recommitted"].eq(True)),
            ("circle-open", rows["recommitted"].eq(False) & (rows["moved_mwh"] > 0)),
        ):
            frame = {"marker": {"symbol": symbol, "size": 22, "color": colour}, "mode": "markers", "hoverinfo": "skip"}
            aside = {"showlegend": False, "hovertemplate": None, "text": None}
            traces.append(trace | kit.series(kit.plain(name), values[marked.to_numpy()], unit) | frame | aside)
    return traces
