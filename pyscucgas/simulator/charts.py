"""A simulation's pressures over time, for `Simulation.plot` and the report."""

from collections.abc import Iterator

import pandas as pd
import plotly.graph_objects as go

from pyscucgas.errors import InputError
from pyscucgas.files.problems import did_you_mean, quoted
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_state
from pyscucgas.results.charts.clock_axis import dated
from pyscucgas.results.charts.kit import Chart, Spec
from pyscucgas.results.charts.plotting import as_figure
from pyscucgas.simulator.types import Simulation
from pyscucgas.simulator.wording import condition

_MOST_STATES = 4
_MOST_NODES = 5
_MOST_TIMES = 1500


def plot_simulation(simulation: Simulation, state: str | None) -> go.Figure:
    states = simulation.states["state"].tolist()
    if state is not None and state not in states:
        remedy = did_you_mean(state, states, "Give one of the column `state` of the simulation's `states`.")
        raise InputError(f"plot: {quoted(state)} was not simulated. {remedy}")
    return as_figure(dated(pressure_chart(simulation, state or states[0], "pressures"), simulation.result.case))


def pressure_charts(simulation: Simulation, key: str) -> Iterator[Chart]:
    """For the states that matter most: those that reach a unit, then those that break a limit."""
    states = simulation.states.assign(is_kept=~simulation.states["state"].isin(simulation.impacts["state"]))
    shown = states.sort_values(["minutes_to_units", "is_kept"], kind="stable")[:_MOST_STATES]
    for number, state in enumerate(shown["state"], 1):
        yield pressure_chart(simulation, state, f"{key}-{number}")


def pressure_chart(simulation: Simulation, state: str, key: str) -> Chart:
    result, (outage,) = simulation.result, simulation.states["outage"][simulation.states["state"] == state]
    title = f"Pressures {condition(outage)}"
    nodes, rows = result.case.gas_nodes, simulation.pressures[simulation.pressures["state"] == state]
    pressures = rows.pivot_table(index="hour", columns="node", values="pressure_bar").reindex(columns=nodes.index)
    to_low, to_high = pressures.min() - nodes["min_bar"], nodes["max_bar"] - pressures.max()
    margins = pd.concat([to_low, to_high], axis="columns").min(axis="columns").sort_values(kind="stable")
    impacts = simulation.impacts[simulation.impacts["state"] == state]
    is_low = impacts["limit"] == "min_bar"
    by_interest = [*impacts["node"][is_low][:1], *impacts["node"][is_low & (impacts["units"] != "")]]
    shown = [node for node in dict.fromkeys([*by_interest, *impacts["node"], *margins.index]) if node in nodes.index]

    data: list[Spec] = []
    thinned = pressures.iloc[:: 1 + len(pressures) // _MOST_TIMES]
    for node, colour in zip(shown[:_MOST_NODES], kit.DISTINCT, strict=False):
        name = f"Node {kit.label(node)}"
        group = {"legendgroup": f"node {kit.plain(node)}"}
        aside = group | {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
        data.append(kit.line(name, thinned[node].rename(index=lambda hour: round(hour, 3)), "bar", colour) | group)
        limit = nodes.loc[node, "min_bar" if to_low[node] <= to_high[node] else "max_bar"]
        level = pd.Series(limit, [0, result.case.hours])
        data.append(kit.line(name, level, "bar", colour) | aside | _dashed(colour))
        if simulation.at is None:
            planned = by_state(result, "node_pressures", "pressure_bar", [state])[0, :, nodes.index.get_loc(node)]
            ends = sorted(result.node_pressures["hour"].unique().tolist())
            data.append(kit.line(name, pd.Series(planned, ends), "bar", colour) | aside | {"mode": "markers"})

    layout: Spec = kit.over_hours(result.case.step_ends.insert(0, 0), "Pressure (bar)") | {"showlegend": True}
    layout["xaxis"]["hoverformat"] = ".2f"
    caption = "The most critical nodes. Dashed: their limits. "
    if simulation.at is None:
        return Chart(key, title, f"{caption}Dots: the schedule.", data, layout)
    failure = {"type": "line", "x0": simulation.at, "x1": simulation.at, "yref": "paper", "y0": 0, "y1": 1}
    layout["shapes"] = [failure | {"line": {"color": kit.INK, "width": 1}}]
    return Chart(key, title, f"{caption}The vertical line is the failure.", data, layout)


def _dashed(colour: str) -> Spec:
    return {"mode": "lines", "line": {"color": colour, "width": 1, "dash": "dash"}}
