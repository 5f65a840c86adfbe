"""Outages ranked by the harm that they do, then by how near they come to a limit."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_state
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.fuel_losses import PowerLoss, power_losses
from pyscucgas.results.states import (
    Outage,
    backup_burnt,
    gas_contingencies_of,
    gas_outages,
    grid_outages,
    well_deviations,
)
from pyscucgas.results.types import Result
from pyscucgas.results.violations import Violation

_HEAT = ("#f7f8fa", "#f7f3e8", "#fbeac2", "#f7cd72", "#e08a00")


@dataclass(frozen=True)
class Exposure:
    """What one outage costs, and where and when it comes nearest to a limit."""

    outage: Outage
    penalty: float
    redispatch: float  # the cost of moving the wells
    element: str  # the most loaded line, or the node nearest to its minimum pressure
    hour: float
    by_hour: pd.Series  # that line's loading in %, or that node's margin in bar

    @property
    def nearest(self) -> float:
        return float(self.by_hour.loc[self.hour])


def line_exposures(result: Result, found: Sequence[Violation]) -> list[Exposure]:
    """Each studied line outage that leaves a line with a limit, the worst first."""
    penalties, rows = _penalties(found), result.line_outages.dropna().drop_duplicates(["hour", "outage"])
    loading = rows.pivot(index="hour", columns="outage", values="loading").reindex(result.case.step_ends)
    peaks = rows.assign(loading=-rows["loading"].round(5)).sort_values(["loading", "hour"]).drop_duplicates("outage")
    exposures, outages = [], grid_outages(result)
    for name, line, hour in zip(peaks["outage"], peaks["line"], peaks["hour"], strict=True):
        outage = outages[name]
        exposures.append(Exposure(outage, penalties[outage], 0.0, line, hour, 100 * loading[name]))
    return sorted(exposures, key=lambda exposure: (-round(exposure.penalty), -round(exposure.nearest, 3)))


def gas_exposures(result: Result, found: Sequence[Violation]) -> list[Exposure]:
    """Each studied gas outage, the worst first."""
    case, penalties = result.case, _penalties(found)
    outages = gas_outages(result)
    moved, contingencies = well_deviations(result), gas_contingencies_of(result)
    pressures = by_state(result, "node_pressures", "pressure_bar", list(outages))
    # A node whose pressure is fixed is always at its minimum, which says nothing about the outage.
    free = (case.gas_nodes["min_bar"] < case.gas_nodes["max_bar"]).to_numpy()
    counted = case.gas_nodes[free] if free.any() else case.gas_nodes
    margins = pressures[..., case.gas_nodes.index.isin(counted.index)] - counted["min_bar"].to_numpy(float)
    exposures, ends = [], case.step_ends.tolist()
    for outage, margin in zip(outages.values(), margins.round(3) + 0.0, strict=True):
        redispatch = moved[outage.element] * case.penalties.well_deviation_per_ksm3
        waiting = (contingencies[outage.element].first_hour - 1) * case.steps_per_hour  # the base state's steps
        step, node = divmod(int(margin[waiting:].argmin()) + waiting * len(counted), len(counted))
        by_hour = pd.Series(margin.min(axis=1), case.step_ends)
        exposures.append(Exposure(outage, penalties[outage], redispatch, counted.index[node], ends[step], by_hour))
    return sorted(exposures, key=lambda one: (-round(one.penalty), -round(one.redispatch), one.nearest))


def lost_power(result: Result) -> list[tuple[Outage | None, PowerLoss]]:
    outages = gas_outages(result)
    return [(outages.get(loss.state), loss) for loss in power_losses(result)]


def backup_use(result: Result) -> list[tuple[Outage | None, dict[Hashable, Any]]]:
    """Each unit's backup fuel in the base state, and in each outage that burns more of it."""
    outages = gas_outages(result)
    return [(outages.get(row["state"]), row) for row in backup_burnt(result).to_dict("records")]


def line_outage_charts(exposures: Sequence[Exposure]) -> Iterator[Chart]:
    if exposures:
        # The last colour is kept for an overload, so that "at the limit" and "beyond it" never look alike.
        stops = zip((0, 0.45, 0.68, 0.82, 0.9095, 0.9096, 1), (*_HEAT, kit.ALARM, kit.ALARM), strict=True)
        caption = "The loading of the most loaded line that remains. Dark red is an overload."
        scale = {"colorscale": [list(stop) for stop in stops], "zmin": 0, "zmax": 110}
        frame, unit = _by_hour(exposures), "% of emergency limit"
        yield kit.heatmap("line-outages", "Line outages by hour", caption, frame, "outage", unit, False, **scale)


def gas_outage_charts(exposures: Sequence[Exposure]) -> Iterator[Chart]:
    if exposures:
        frame = _by_hour(exposures)
        top = max(float(frame.to_numpy().max()), 1.0)
        stops = zip((0, 0.0902, 0.0903, 0.25, 0.5, 0.75, 1), (kit.ALARM, kit.ALARM, *_HEAT[::-1]), strict=True)
        caption = "The least margin of any node above its minimum pressure. Dark red is below it."
        scale = {"colorscale": [list(stop) for stop in stops], "zmin": -top / 10, "zmax": top}
        yield kit.heatmap("gas-outages", "Gas outages by hour", caption, frame, "outage", "bar", False, **scale)


def _by_hour(exposures: Sequence[Exposure]) -> pd.DataFrame:
    return pd.DataFrame({exposure.outage.element: exposure.by_hour for exposure in exposures})


def _penalties(found: Sequence[Violation]) -> dict[Outage | None, float]:
    penalties: defaultdict[Outage | None, float] = defaultdict(float)
    for violation in found:
        penalties[violation.outage] += violation.cost
    return penalties
