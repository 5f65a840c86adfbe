"""How the run converged, and where its time went."""

from collections.abc import Iterator

import pandas as pd

from pyscucgas.report import charts
from pyscucgas.report.charts import Chart
from pyscucgas.results import Result


def method_charts(result: Result) -> Iterator[Chart]:
    if len(result.convergence):
        yield _convergence(result)
    if result.timings:
        yield _timings(result)


def _convergence(result: Result) -> Chart:
    rows = result.convergence.reset_index(drop=True).rename(index=lambda position: position + 1)
    data = [
        charts.line("Best valid schedule", rows["best_cost"], "$", charts.BLUE),
        charts.line("Master problem", rows["master_value"], "$", charts.ORANGE),
    ]
    if result.lower_bound is not None:
        data.append(charts.line("Proven bound", pd.Series(result.lower_bound, rows.index), "$", charts.INK, "dash"))
    steps = charts.axis("Benders iteration", dtick=1 + len(rows) // 15, range=[0.5, len(rows) + 0.5], showgrid=False)
    layout = {"xaxis": steps, "yaxis": charts.axis("Cost ($)"), "hovermode": "x unified"}
    caption = "The master's value is an estimate of the optimum, not a bound."
    caption += " The windows follow one another, each with the cost of all its hours." * bool(result.seams)
    return Chart("convergence", "Convergence", caption, data, layout)


def _timings(result: Result) -> Chart:
    seconds = pd.Series(result.timings, dtype=float).sort_values()
    names, y_axis = charts.categories("activity", seconds.index.tolist())
    bar = {"type": "bar", "orientation": "h", "x": charts.numbers(seconds), "y": names, "width": 0.6}
    style = {"marker": {"color": charts.BLUES[3]}, "hovertemplate": "%{x} s<extra></extra>"}
    layout = {"xaxis": charts.axis("Time (s)"), "yaxis": y_axis}
    return Chart("timings", "Time", "Where the run spent it.", [bar | style], layout)
