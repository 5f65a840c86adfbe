"""A sweep's chart of cost and security."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path

import pandas as pd

from pyscucgas.report.page import write_page
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.kit import Chart, Spec

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")  # their number shares no factor with the colours'


def write_sweep_page(case_name: str, table: pd.DataFrame, varied: Mapping[str, str], path: Path) -> None:
    """`table` is sweep.csv, and `varied` has an axis title for each of its columns that the sweep varies."""
    numeric = [name for name in varied if pd.api.types.is_numeric_dtype(table[name])]
    across = max(numeric or varied, key=lambda name: table[name].nunique())
    x_axis = kit.axis(kit.plain(varied[across]), type="linear" if numeric else "category", zeroline=False)
    others = [name for name in varied if name != across]
    figures = [
        Chart(
            column,
            title,
            f"{caption} A circle is secure against the outages studied, a cross is not.",
            _traces(table, across, others, column),
            {"xaxis": x_axis, "yaxis": kit.axis(f"{title} ($)", rangemode=reach), "showlegend": bool(others)},
            420,
        )
        for column, title, caption, reach in (
            ("total_cost", "Total cost", "Penalties included.", "normal"),
            ("penalties", "Penalties", "What the broken limits cost.", "nonnegative"),
        )
    ]
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    write_page("sweep.html", path, name=case_name, varied=varied, rows=rows, charts=figures)


def _traces(table: pd.DataFrame, across: str, others: list[str], column: str) -> list[Spec]:
    numeric = pd.api.types.is_numeric_dtype(table[across])
    ordered = (
        table.sort_values(across) if numeric else table.assign(**{across: table[across].astype(str).map(kit.plain)})
    )
    groups = [rows for _, rows in ordered.groupby(others, sort=False)] if others else [ordered]
    traces = []
    for rows, colour, dash in zip(groups, cycle(kit.DISTINCT), cycle(_DASHES)):
        name = ", ".join(f"{other.replace('_', ' ')} {rows[other].iloc[0]}" for other in others)
        symbols = ["circle" if secure else "x" for secure in rows["secure"].fillna(False)]
        trace = kit.line(kit.plain(name), rows.set_index(across)[column], "$", colour, dash)
        style = {"mode": "lines+markers" if numeric else "markers", "marker": {"symbol": symbols, "size": 11}}
        traces.append(trace | style | {"cliponaxis": False, "hovertemplate": "%{x}: $%{y:,.0f}"})
    return traces
