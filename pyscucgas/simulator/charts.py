"""A simulation's pressures over time, for `Simulation.plot` and the report."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative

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
_NODE_COLOURS = (*kit.DISTINCT, *qualitative.Dark24[::-1])  # enough for all nodes of all charts


def plot_simulation(simulation: Simulation, state: str | None) -> go.Figure:
    states = simulation.states["state"].tolist()
    if state is not None and state not in states:
        remedy = did_you_mean(state, states, "Give one of the column `state` of the simulation's `states`.")
        raise InputError(f"plot: {quoted(state)} was not simulated. {remedy}")
    state = state or states[0]
    colours = dict(zip(_critical_nodes(simulation, state), _NODE_COLOURS, strict=False))
    return as_figure(dated(_pressure_chart(simulation, state, "pressures", colours), simulation.result.case))


def pressure_charts(simulation: Simulation, key: str) -> Iterator[Chart]:
    """For the states that matter most: those that reach a unit, then those that break a limit."""
    states = simulation.states.assign(is_kept=~simulation.states["state"].isin(simulation.impacts["state"]))
    shown = states.sort_values(["minutes_to_units", "is_kept"], kind="stable")[:_MOST_STATES]
    nodes = {state: _critical_nodes(simulation, state) for state in shown["state"]}
    colours = dict(zip(dict.fromkeys(chain(*nodes.values())), _NODE_COLOURS, strict=False))
    for number, state in enumerate(nodes, 1):
        yield _pressure_chart(simulation, state, f"{key}-{number}", {node: colours[node] for node in nodes[state]})


def _pressures(simulation: Simulation, state: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each node's pressure by hour, and its least margin by limit."""
    nodes, rows = simulation.result.case.gas_nodes, simulation.pressures[simulation.pressures["state"] == state]
    pressures = rows.pivot_table(index="hour", columns="node", values="pressure_bar").reindex(columns=nodes.index)
    margins = {"min_bar": pressures.min() - nodes["min_bar"], "max_bar": nodes["max_bar"] - pressures.max()}
    return pressures, pd.DataFrame(margins).T


def _critical_nodes(simulation: Simulation, state: str) -> list[str]:
    margins = _pressures(simulation, state)[1].min().sort_values(kind="stable")
    impacts = simulation.impacts[simulation.impacts["state"] == state]
    is_low = impacts["limit"] == "min_bar"
    by_interest = [*impacts["node"][is_low][:1], *impacts["node"][is_low & (impacts["units"] != "")]]
    ranked = dict.fromkeys([*by_interest, *impacts["node"], *margins.index])
    return [node for node in ranked if node in margins.index][:_MOST_NODES]


def _pressure_chart(simulation: Simulation, state: str, key: str, colours: dict[str, str]) -> Chart:
    """`colours` has the nodes to draw."""
    result, (outage,) = simulation.result, simulation.states["outage"][simulation.states["state"] == state]
    title, nodes = f"Pressures {condition(outage)}", result.case.gas_nodes
    pressures, margins = _pressures(simulation, state)
    data: list[Spec] = []
    thinned = pressures.iloc[:: 1 + len(pressures) // _MOST_TIMES]
    for node, colour in colours.items():
        name = f"Node {kit.label(node)}"
        group = {"legendgroup": f"node {kit.plain(node)}"}
        aside = group | {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
        data.append(kit.line(name, thinned[node].rename(index=lambda hour: round(hour, 3)), "bar", colour) | group)
        limit = nodes.loc[node, str(margins[node].idxmin())]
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
