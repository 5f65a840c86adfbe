"""A result in memory, and the columns of its tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import pandas as pd

from pyscucgas.case import Case, in_service

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Status = Literal["converged", "iteration_limit", "time_limit", "interrupted"]
Method = Literal["benders", "consensus"]
Edit = Literal["added", "changed", "removed"]

# The edition of the model's rules. Results are read and verified under the one that they were solved by, and
# docs/verification.md says how the editions differ.
RULES = 2

# Each table's key columns, then its value columns.
RESULT_TABLES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "dispatch": (("hour", "unit"), ("on", "output_mw", "reserve_mw", "fuel_ksm3_h")),
    "renewable_output": (("hour", "renewable"), ("output_mw", "curtailed_mw")),
    "battery_levels": (("hour", "battery"), ("charge_mw", "discharge_mw", "level_mwh")),
    "bus_balance": (("hour", "bus"), ("shed_mw", "spill_mw", "price_per_mwh")),
    "line_flows": (("hour", "line"), ("flow_mw",)),
    "dc_line_flows": (("hour", "dc_line"), ("flow_mw", "loss_mw")),
    "overloads": (("hour", "outage", "line"), ("flow_mw", "overload_mw")),
    "line_outages": (("hour", "outage"), ("line", "flow_mw", "loading")),
    "node_pressures": (("state", "hour", "node"), ("pressure_bar", "shed_ksm3_h", "vent_ksm3_h", "price_per_ksm3")),
    "pipe_flows": (("state", "hour", "pipe"), ("inflow_ksm3_h", "outflow_ksm3_h", "linepack_ksm3")),
    "short_pipe_flows": (("state", "hour", "short_pipe"), ("flow_ksm3_h",)),
    "valve_flows": (("state", "hour", "valve"), ("flow_ksm3_h",)),
    "regulator_flows": (("state", "hour", "regulator"), ("flow_ksm3_h",)),
    "compressor_flows": (("state", "hour", "compressor"), ("flow_ksm3_h",)),
    "idle_devices": (("state", "hour", "kind", "device"), ("saving_per_bar",)),
    "well_production": (("state", "hour", "well"), ("production_ksm3_h",)),
    "storage_levels": (("hour", "storage"), ("in_ksm3_h", "out_ksm3_h", "level_ksm3")),
    "outage_storage_levels": (("state", "hour", "storage"), ("in_ksm3_h", "out_ksm3_h", "level_ksm3")),
    "backup_fuel": (("state", "hour", "unit"), ("backup_mw", "tank_mwh")),
    "fuel_losses": (("state", "hour", "unit"), ("missing_ksm3_h", "lost_mw", "other_reserve_mw")),
    "convergence": (
        ("iteration",),
        ("master_value", "best_cost", "gap", "slp_iterations", "flow_error", "line_outages", "gas_outages", "seconds"),
    ),
}

# Columns that a table has only if the case uses what they report.
OPTIONAL_COLUMNS: dict[str, tuple[str, ...]] = {
    "dispatch": ("backup_mw", "fuel_shortfall_ksm3_h", "reserve_price_per_mwh"),
    "compressor_flows": ("power_mw", "fuel_ksm3_h"),
}


def no_rows(name: str) -> pd.DataFrame:
    """A table that this result has no use for."""
    keys, values = RESULT_TABLES[name]
    return pd.DataFrame(columns=[*keys, *values])


@dataclass(frozen=True)
class Costs:
    """The paper's Table 2, in $. The four add up to the total cost."""

    power_base: float
    gas_base: float
    power_contingency: float
    gas_contingency: float


@dataclass(frozen=True)
class Options:
    """What the run was asked for."""

    power_contingencies: bool = True
    gas_contingencies: bool = True
    initial_linepack_ksm3: float | None = None
    gap: float = 1e-4
    max_iterations: int = 50
    time_limit: float | None = None
    solver: str = "highs"
    certify: bool = False
    linepack: bool = True
    secure: bool = False
    method: Method = "benders"  # the one that ran


@dataclass(frozen=True)
class IslandingOutage:
    """A listed line whose loss splits the grid, and the largest power that it carries."""

    line: str
    stranded_mw: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A schedule with the case that it solves. Each table is the DataFrame form of the file of its name."""

    case: Case
    options: Options
    rules: int = RULES
    engine: str
    status: Status
    secure: bool
    total_cost: float
    costs: Costs
    benders_gap: float | None  # an estimate, not a proof
    lower_bound: float | None = None  # proven
    benders_iterations: int
    slp_iterations: int
    seconds: float
    timings: Mapping[str, float] = field(default_factory=dict)  # seconds by activity
    islanding_outages: tuple[IslandingOutage, ...] = ()
    model_edits: Mapping[str, Edit] = field(default_factory=dict)  # by statement, against the shipped models
    added_costs: Mapping[str, float] = field(default_factory=dict)  # the user's own objectives; `costs` includes them
    models: Mapping[str, str] = field(default_factory=dict)  # the text of each edited model file, by file name
    own: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # the answers of own and kept statements, by name
    notes: tuple[str, ...] = ()
    seams: tuple[int, ...] = ()  # of a roll: the hours after which each outage starts again from the base state

    dispatch: pd.DataFrame
    renewable_output: pd.DataFrame
    battery_levels: pd.DataFrame
    bus_balance: pd.DataFrame
    line_flows: pd.DataFrame
    dc_line_flows: pd.DataFrame = field(default_factory=lambda: no_rows("dc_line_flows"))
    overloads: pd.DataFrame
    line_outages: pd.DataFrame
    node_pressures: pd.DataFrame
    pipe_flows: pd.DataFrame
    short_pipe_flows: pd.DataFrame
    valve_flows: pd.DataFrame
    regulator_flows: pd.DataFrame
    compressor_flows: pd.DataFrame
    well_production: pd.DataFrame
    storage_levels: pd.DataFrame
    outage_storage_levels: pd.DataFrame = field(default_factory=lambda: no_rows("outage_storage_levels"))
    idle_devices: pd.DataFrame = field(default_factory=lambda: no_rows("idle_devices"))
    backup_fuel: pd.DataFrame = field(default_factory=lambda: no_rows("backup_fuel"))
    fuel_losses: pd.DataFrame = field(default_factory=lambda: no_rows("fuel_losses"))
    convergence: pd.DataFrame

    def __post_init__(self) -> None:
        object.__setattr__(self, "case", in_service(self.case))

    @property
    def proven_gap(self) -> float | None:
        """How far, at most, the cost is above the optimum, as a share of the cost. None without a proven bound."""
        if self.lower_bound is None:
            return None
        return max(self.total_cost - self.lower_bound, 0.0) / max(abs(self.total_cost), 1.0)

    def table(self, name: str) -> pd.DataFrame:
        """The table that the file `name`.csv holds."""
        frame: pd.DataFrame = getattr(self, name)
        return frame

    def plot(self, name: str, *, hour: float | None = None, outage: str | None = None) -> "Figure":
        """One of the report's charts, as a plotly figure.

        Args:
            name: Such as "dispatch", "map", "pressures", "linepack" or "prices". A wrong one lists them all.
            hour: The hour that the map shows.
            outage: The line or gas outage that the map shows.
        """
        from pyscucgas.report.plotting import plot_result

        return plot_result(self, name, hour, outage)

    def __repr__(self) -> str:
        return f"<Result of {self.case.name!r}: {self.status}, ${self.total_cost:,.0f}, secure={self.secure}>"

    def _repr_html_(self) -> str:
        from pyscucgas.results.notebook import result_view  # which needs this module

        return result_view(self)
