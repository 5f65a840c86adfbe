"""A simulation in memory, and the columns of its tables."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from pyscucgas.results import Result

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

SIMULATION_TABLES = {
    "pressures": ("state", "hour", "node", "pressure_bar"),
    "impacts": (
        *("state", "node", "limit", "limit_bar", "hour", "minutes_to_impact", "worst_bar", "worst_hour"),
        *("units", "output_mw", "peak_output_mw"),
    ),
    "states": (
        *("state", "outage", "minutes_to_low", "low_node", "minutes_to_high", "high_node"),
        *("minutes_to_units", "units", "peak_output_mw", "undelivered_ksm3", "uninjected_ksm3"),
        *("deviation_bar", "deviation_node", "deviation_hour", "mass_error_ksm3"),
    ),
}
TEXT_COLUMNS = {"state", "outage", "node", "low_node", "high_node", "deviation_node", "limit", "units"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation:
    """What `simulate` found. Each table is the DataFrame form of the file of its name.

    Attributes:
        result: The schedule that was simulated.
        at: When the elements fail, in hours from the start. None for a replay of the schedule.
        step_minutes: The longest time step.
        segment_km: The longest segment of a pipe.
        pressures: Each node's pressure over time, in each state.
        impacts: When each node first leaves its limits, and the units behind it.
        states: A row for each state. Failures are ranked, the soonest loss of pressure first.

    Methods:
        plot: The pressures over time.
    """

    result: Result
    at: float | None
    step_minutes: float
    segment_km: float
    pressures: pd.DataFrame
    impacts: pd.DataFrame
    states: pd.DataFrame

    def plot(self, state: str | None = None) -> "Figure":
        """The pressures over time at the nodes that matter most, as a plotly figure.

        Args:
            state: The state to draw. The default is the first of `states`.
        """
        from pyscucgas.simulator.charts import plot_simulation

        return plot_simulation(self, state)

    def _repr_html_(self) -> str:
        from pyscucgas.simulator.wording import simulation_view

        return simulation_view(self)

    def __repr__(self) -> str:
        kind = "replay" if self.at is None else f"failures at hour {self.at:g}"
        return f"<Simulation, {kind}: {self.impacts['state'].nunique()} of {len(self.states)} states break a limit>"
