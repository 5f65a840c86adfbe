"""Reads a trace: when each node leaves its limits, which units that hits, and how far the schedule is off."""

from dataclasses import dataclass
from math import nan
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.outage_names import label
from pyscucgas.simulator.arrays import Flags, Floats
from pyscucgas.simulator.controls import ATMOSPHERE_BAR
from pyscucgas.simulator.network import Network
from pyscucgas.simulator.schedule import Schedule
from pyscucgas.simulator.transient import Trace

TOLERANCE_BAR = 0.01
_NO_OUTPUT_MW = 0.001
_MINUTES = itemgetter("minutes_to_impact")

Row = dict[str, Any]


@dataclass(frozen=True)
class Limits:
    """The pressures beyond which a node counts as hit: by node, or by time and node."""

    low: Floats
    high: Floats


def limits_of(network: Network, undisturbed: Floats | None = None) -> Limits:
    """A failure is blamed only for going further beyond a limit than the `undisturbed` pressures do."""
    low = np.maximum(network.min_bar, ATMOSPHERE_BAR + 2 * TOLERANCE_BAR)  # a collapse counts, whatever the minimum
    high = network.max_bar
    if undisturbed is not None:
        low, high = np.minimum(low, undisturbed), np.maximum(high, undisturbed)
    return Limits(low - TOLERANCE_BAR, high + TOLERANCE_BAR)


def assess(
    contingency: Contingency, trace: Trace, limits: Limits, network: Network, schedule: Schedule
) -> tuple[Row, list[Row]]:
    """The state's row, and a row for each node and limit that it breaks, the earliest first."""
    output = schedule.gas_output_mw[schedule.steps(trace.hours)]
    # The first time only gives the starting point, which the schedule takes as it is.
    is_later = (trace.hours > trace.hours[0])[:, None]
    below, above = limits.low - trace.pressure, trace.pressure - limits.high
    low = _impacts("min_bar", below, is_later, trace, network, output)
    high = _impacts("max_bar", above, is_later, trace, network, output)

    starved = output * ((below > 0) & is_later)[:, network.unit_nodes]
    is_hit = starved > _NO_OUTPUT_MW
    state: Row = {
        "state": contingency.name,
        "outage": label(contingency),
        **_earliest("low", low),
        **_earliest("high", high),
        "minutes_to_units": _minutes_to_units(trace, below[:, network.unit_nodes], is_hit),
        "units": _names(network.units, is_hit),
        "peak_output_mw": starved.sum(axis=1).max(),
        "undelivered_ksm3": trace.undelivered,
        "uninjected_ksm3": trace.uninjected,
        "mass_error_ksm3": trace.mass_error,
    }
    return state, [{"state": contingency.name, **row} for row in sorted(low + high, key=_MINUTES)]


def deviation(trace: Trace, network: Network, schedule: Schedule) -> Row:
    """Where the schedule's pressure is furthest from the simulated one, at the end of a step."""
    errors = abs(trace.pressure[np.searchsorted(trace.hours, schedule.ends - 1e-5)] - schedule.pressure)
    step, node = divmod(int(errors.argmax()), len(network.nodes))
    return {"deviation_bar": errors.max(), "deviation_node": network.nodes[node], "deviation_hour": schedule.ends[step]}


def _impacts(limit: str, excess: Floats, counted: Flags, trace: Trace, network: Network, output: Floats) -> list[Row]:
    is_beyond, rows = (excess > 0) & counted, []
    for node in np.flatnonzero(is_beyond.any(axis=0)).tolist():
        beyond, behind = is_beyond[:, node], network.unit_nodes == node
        first, exposed = int(beyond.argmax()), output[np.ix_(beyond, behind)]
        hour = _crossing(trace.hours, excess[:, node], first)
        badness = trace.pressure[:, node] * (1 if limit == "max_bar" else -1)
        worst = int(np.where(beyond, badness.round(3), -np.inf).argmax())
        row: Row = {
            "node": network.nodes[node],
            "limit": limit,
            "limit_bar": getattr(network, limit)[node],
            "hour": hour,
            "minutes_to_impact": 60 * (hour - trace.hours[0]),
            "worst_bar": trace.pressure[worst, node],
            "worst_hour": trace.hours[worst],
            "units": _names(network.units[behind], exposed > _NO_OUTPUT_MW),
            "output_mw": exposed[0].sum(),
            "peak_output_mw": exposed.sum(axis=1).max(),
        }
        rows.append(row)
    return rows


def _crossing(hours: Floats, excess: Floats, first: int) -> float:
    """When the excess turns positive, within the step that ends at `first`."""
    before, after = excess[first - 1], excess[first]
    share = before / (before - after) if before < 0 else 0.0
    return float(hours[first - 1] + share * (hours[first] - hours[first - 1]))


def _minutes_to_units(trace: Trace, below: Floats, is_hit: Flags) -> float:
    """Until a unit first needs gas at a node that is below its minimum."""
    if not is_hit.any():
        return nan
    first = int(is_hit.any(axis=1).argmax())
    hour = min(_crossing(trace.hours, below[:, unit], first) for unit in np.flatnonzero(is_hit[first]))
    return float(60 * (hour - trace.hours[0]))


def _earliest(side: str, rows: list[Row]) -> Row:
    first = min(rows, key=_MINUTES, default={"minutes_to_impact": nan, "node": ""})
    return {f"minutes_to_{side}": first["minutes_to_impact"], f"{side}_node": first["node"]}


def _names(units: pd.Index, is_hit: Flags) -> str:
    return ", ".join(units[np.flatnonzero(is_hit.any(axis=0))])
