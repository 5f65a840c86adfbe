"""Clock times on the charts of a case that has a start."""

from dataclasses import replace
from datetime import datetime

from pyscucgas.case import Case
from pyscucgas.case.times import clock_time, time_text
from pyscucgas.results.charts.kit import Chart


def dated(chart: Chart, case: Case | None) -> Chart:
    """The chart with the time beside each hour's number, on its axis and under the pointer."""
    axis = chart.layout.get("xaxis", {})
    start = clock_time(case, 0) if case else None
    if case is None or start is None or axis.get("title") != {"text": "Hour"}:
        return chart
    # An axis that has an hour 0, or shorter steps, shows the ends of the hours. Any other shows the hours themselves.
    shows_ends = axis["range"][0] < 0.5
    times = {hour: clock_time(case, hour - (not shows_ends)) for hour in range(not shows_ends, case.hours + 1)}
    labels = {f"{hour:,}": f"{hour:,}<br>{_short(time, case)}" for hour, time in times.items() if time}
    title = f"Hour, and when it {'ends' if shows_ends else 'begins'}, from {time_text(start)}"
    ticks = {"dtick": -(-case.hours // (8 if case.hours <= 24 else 5)), "tick0": int(not shows_ends), "tickangle": 0}
    return replace(
        chart, layout=chart.layout | {"xaxis": axis | ticks | {"labelalias": labels, "title": {"text": title}}}
    )


def _short(time: datetime, case: Case) -> str:
    return f"{time:%H:%M}" if case.hours <= 24 else f"{time.day} {time:%b %H:%M}"
