"""How the run converged, and where its time went."""

from collections.abc import Iterator

import pandas as pd

from pyscucgas.results.charts import kit
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.types import Result


def method_charts(result: Result) -> Iterator[Chart]:
    if len(result.convergence):
        yield _convergence(result)
    if result.timings:
        yield _timings(result)


def _convergence(result: Result) -> Chart:
    rows = result.convergence.reset_index(drop=True).rename(index=lambda position: position + 1)
    data = [
        kit.line("Best valid schedule", rows["best_cost"], "$", kit.BLUE),
        kit.line("Master problem", rows["master_value"], "$", kit.ORANGE),
    ]
    if result.lower_bound is not None:
        data.append(kit.line("Proven bound", pd.Series(result.lower_bound, rows.index), "$", kit.INK, "dash"))
    steps = kit.axis("Benders iteration", dtick=1 + len(rows) // 15, range=[0.5, len(rows) + 0.5], showgrid=False)
    layout = {"xaxis": steps, "yaxis": kit.axis("Cost ($)"), "hovermode": "x unified"}
    caption = "The master's value is an estimate of the optimum, not a bound."
    caption += " The windows follow one another, each with the cost of all its hours." * bool(result.seams)
    return Chart("convergence", "Convergence", caption, data, layout)


def _timings(result: Result) -> Chart:
    seconds = pd.Series(result.timings, dtype=float).sort_values()
    names, y_axis = kit.categories("activity", seconds.index.tolist())
    bar = {"type": "bar", "orientation": "h", "x": kit.numbers(seconds), "y": names, "width": 0.6}
    style = {"marker": {"color": kit.BLUES[3]}, "hovertemplate": "%{x} s<extra></extra>"}
    layout = {"xaxis": kit.axis("Time (s)"), "yaxis": y_axis}
    return Chart("timings", "Time", "Where the run spent it.", [bar | style], layout)
