"""A result in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import pandas as pd

from pyscucgas.case import Case, in_service
from pyscucgas.case.currency import money_unit
from pyscucgas.options.declared import Options
from pyscucgas.results.schema import RESULT_TABLES

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Status = Literal["converged", "stalled", "iteration_limit", "time_limit", "interrupted"]  # from best to worst
ENDED_BY_ITSELF = ("converged", "stalled")
Edit = Literal["added", "changed", "removed"]

# The edition of the model's rules. Results are read and verified under the one that they were solved by, and
# docs/verification.md says how the editions differ.
RULES = 3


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
class IslandingOutage:
    """A listed line whose loss splits the grid, and the largest power that it carries."""

    line: str
    stranded_mw: float


@dataclass(frozen=True)
class TransientSecurity:
    """What --secure-transients found. A limit counts once in each state whose replay breaks it."""

    rounds: int
    broken_at_first: int
    broken: int
    worst_bar: float
    extra_cost: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A schedule with the case that it solves. Each table of a results folder is a DataFrame of the same name.

    Attributes:
        case: A copy of the case as it was solved, without the elements that are out of service.
        options: What the run was asked for. Its attributes are the `options` of summary.json.
        status: Why the run ended: "converged", "stalled", "iteration_limit", "time_limit" or "interrupted".
        secure: Whether the schedule breaks no limit.
        total_cost: The cost in $, with all penalties.
        costs: Its four parts: `power_base`, `gas_base`, `power_contingency` and `gas_contingency`.
        benders_gap: The gap as a share of the cost, or None. It is an estimate, not a proof.
        lower_bound: A proven bound on the optimal cost, or None.
        proven_gap: How far the cost is above that bound, as a share of the cost, or None.
        islanding_outages: The listed lines whose loss splits the grid, each with its `line` and `stranded_mw`.
        commitment: 1 or 0 by hour and unit, as the table `commitment` of a case takes it.
        transients: With `secure_transients`: its `rounds`, how many limits the replay had `broken_at_first` and
            still has `broken`, by `worst_bar` at most, and the `extra_cost` in $. Otherwise None.
        notes: What the run assumed, in words.
        own: The values and duals of your own statements and of those in `keep`, as DataFrames by name.
        added_costs: The value of each objective of your own. `costs` includes them.
        model_edits: Each statement that differs from the shipped models, as "added", "changed" or "removed".
        models: The text of each edited model file, by its name.
        seams: In the result of a roll, the hours after which each outage starts again from the base state.
        rules: The edition of the model's rules that the schedule was solved by.
        engine: The engine that ran.
        benders_iterations: How many iterations the Benders loop took.
        slp_iterations: How many the gas subproblems took in all.
        seconds: The wall time of the run.
        timings: The same by activity.
        fallbacks: How often each fallback was used. It is empty after most runs.

    Methods:
        plot: A chart.
        table: A table by its name.
    """

    case: Case
    options: Options
    rules: int = RULES
    engine: str
    status: Status
    secure: bool
    total_cost: float
    costs: Costs
    benders_gap: float | None
    lower_bound: float | None = None
    benders_iterations: int
    slp_iterations: int
    seconds: float
    timings: Mapping[str, float] = field(default_factory=dict)
    fallbacks: Mapping[str, int] = field(default_factory=dict)
    islanding_outages: tuple[IslandingOutage, ...] = ()
    transients: TransientSecurity | None = None
    model_edits: Mapping[str, Edit] = field(default_factory=dict)
    added_costs: Mapping[str, float] = field(default_factory=dict)
    models: Mapping[str, str] = field(default_factory=dict)
    own: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    seams: tuple[int, ...] = ()

    dispatch: pd.DataFrame
    reserve_balance: pd.DataFrame = field(default_factory=lambda: no_rows("reserve_balance"))
    reserve_awards: pd.DataFrame = field(default_factory=lambda: no_rows("reserve_awards"))
    renewable_output: pd.DataFrame
    battery_levels: pd.DataFrame
    bus_balance: pd.DataFrame
    line_flows: pd.DataFrame
    dc_line_flows: pd.DataFrame = field(default_factory=lambda: no_rows("dc_line_flows"))
    overloads: pd.DataFrame
    line_outages: pd.DataFrame
    redispatch: pd.DataFrame = field(default_factory=lambda: no_rows("redispatch"))
    outage_cuts: pd.DataFrame = field(default_factory=lambda: no_rows("outage_cuts"))
    outage_balance: pd.DataFrame = field(default_factory=lambda: no_rows("outage_balance"))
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
    electrolyser_output: pd.DataFrame = field(default_factory=lambda: no_rows("electrolyser_output"))
    contract_use: pd.DataFrame = field(default_factory=lambda: no_rows("contract_use"))
    fuel_cuts: pd.DataFrame = field(default_factory=lambda: no_rows("fuel_cuts"))
    fuel_losses: pd.DataFrame = field(default_factory=lambda: no_rows("fuel_losses"))
    orders: pd.DataFrame = field(default_factory=lambda: no_rows("orders"))
    binding: pd.DataFrame = field(default_factory=lambda: no_rows("binding"))
    convergence: pd.DataFrame

    def __post_init__(self) -> None:
        object.__setattr__(self, "case", in_service(self.case))

    @property
    def proven_gap(self) -> float | None:
        """How far, at most, the cost is above the optimum, as a share of the cost. None without a proven bound."""
        if self.lower_bound is None:
            return None
        return max(self.total_cost - self.lower_bound, 0.0) / max(abs(self.total_cost), money_unit(self.case))

    @property
    def commitment(self) -> pd.DataFrame:
        on = self.dispatch.pivot(index="hour", columns="unit", values="on").rename_axis(columns=None)
        return on.reindex(index=pd.RangeIndex(1, self.case.hours + 1, name="hour"), columns=list(self.case.units.index))

    def table(self, name: str) -> pd.DataFrame:
        """The table that a file holds.

        Args:
            name: The file's name without .csv.
        """
        frame: pd.DataFrame = getattr(self, name)
        return frame

    def plot(self, name: str, *, hour: float | None = None, outage: str | None = None) -> "Figure":
        """One of the report's charts, as a plotly figure.

        Args:
            name: Such as "dispatch", "map", "pressures", "linepack" or "prices". A wrong one lists them all.
            hour: The hour that the map shows.
            outage: The line or gas outage that the map shows.
        """
        from pyscucgas.results.charts.plotting import plot_result

        return plot_result(self, name, hour, outage)

    def __repr__(self) -> str:
        return f"<Result of {self.case.name!r}: {self.status}, ${self.total_cost:,.0f}, secure={self.secure}>"

    def _repr_html_(self) -> str:
        from pyscucgas.results.words.notebook import result_view  # which needs this module

        return result_view(self)
