"""A case in memory."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.derived import DERIVATIONS, Filled
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from pyscucgas.case.steps import resampled, step_ends
from pyscucgas.files.notebook import notebook_view
from pyscucgas.files.problems import did_you_mean

T = TypeVar("T")


def _key(default: float | None, meaning: str) -> Any:
    """A key of case.toml, with its line in the reference."""
    return field(default=default, metadata={"meaning": meaning})


class _Editable:
    """A dataclass whose fields may be set. Setting a misspelt one is an error, and not an edit that has no effect.

    The sections of case.toml hash by value all the same, since programs may use them as keys.
    """

    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            if name not in self.__dataclass_fields__:
                remedy = did_you_mean(name, self.__dataclass_fields__, "")
                raise AttributeError(f'{type(self).__name__} has no field "{name}". {remedy}'.strip())
            super().__setattr__(name, value)


@dataclass(unsafe_hash=True)
class PowerSettings(_Editable):
    """The `[power]` section of case.toml."""

    base_mva: float = _key(100.0, "Base of the per-unit reactances")


@dataclass(unsafe_hash=True)
class GasSettings(_Editable):
    """The `[gas]` section of case.toml."""

    temperature_k: float = _key(281.15, "Temperature of the gas in the pipes")
    compressibility: float = _key(0.8, "Compressibility factor Z")
    gas_constant_j_kg_k: float = _key(466.0, "Specific gas constant R")
    standard_density_kg_m3: float = _key(0.7965, "Density at standard conditions")
    min_final_linepack_ksm3: float | None = _key(
        None, "Final line-pack target of all networks together; if absent, the initial line pack"
    )
    heat_capacity_ratio: float = _key(1.3, "Isentropic exponent, for the compressors' power")
    day_start_hour: float | None = _key(
        None, "Hour of the clock at which the contracts' gas day begins; if absent, it begins with hour 1"
    )


@dataclass(unsafe_hash=True)
class Penalties(_Editable):
    """The `[penalties]` section of case.toml."""

    power_shed_per_mwh: float = _key(5000.0, "Cost of power that is shed or spilt")
    reserve_shortfall_per_mwh: float = _key(1000.0, "Cost of reserve that is missing")
    overload_per_mwh: float = _key(1000.0, "Cost of flow above an emergency limit after an outage")
    gas_shed_per_ksm3: float = _key(3000.0, "Cost of gas that is shed, vented or missing from a final target")
    pressure_per_bar_h: float = _key(200_000.0, "Cost of pressure outside its limits")
    well_deviation_per_ksm3: float = _key(10.0, "Cost of moving a well from its base production in an outage")
    redispatch_per_mwh: float = _key(1.0, "Cost of moving a unit from its schedule in an outage")


@dataclass(unsafe_hash=True)
class Risk(_Editable):
    """The `[risk]` section of case.toml."""

    alpha: float = _key(0.95, "The CVaR is the mean cost of the dearest 1 − alpha of the scenarios' probability")
    omega: float = _key(0.0, "Weight of the CVaR in the objective, from 0 to 1; the expected cost has the rest")


@dataclass(frozen=True)
class SetAside:
    """What a case lacks once its elements that are out of service have been taken out."""

    source: "Case"
    parts: Mapping[str, pd.DataFrame]  # rows, or the columns of an hourly table


def _with_every_table(kind: type[T]) -> type[T]:
    """Give each table of the schema a field. Those that the class spells out are also known to type checkers."""
    for name in (name for name in (*TABLES, *HOURLY_TABLES) if name not in kind.__annotations__):
        kind.__annotations__[name] = pd.DataFrame
        setattr(kind, name, field(default_factory=pd.DataFrame))
    return kind


@dataclass(eq=False, repr=False, kw_only=True)
@_with_every_table
class Case(_Editable):
    """A case in memory. Every table is there as a DataFrame, perhaps empty, under the name of its file.

    A table of elements is indexed by id. It has every column of the format, with defaults filled in and `inf` for
    "no limit", followed by your own columns. `reserve` has a row for every hour. The other hourly tables hold only
    the columns that were given. A table whose values change within the hour has shorter rows, each labelled by its
    end: 0.25, 0.5, and so on.

    Tables and settings may be edited or replaced. `solve` and `save_case` check the case again.

    Attributes:
        name: The name of the case.
        description: Free text.
        hours: The length of the horizon.
        step_minutes: The length of a step of dispatch and gas flow.
        step_h: The same in hours, which turns a rate into an amount. It cannot be set.
        start: When hour 1 begins, as a datetime, or None.
        timezone: The IANA time zone of the clock times, or None.
        power: The keys under `[power]` in case.toml, as attributes.
        gas: The keys under `[gas]`.
        penalties: The keys under `[penalties]`.
        risk: The keys under `[risk]`.
        scenario_tables: The hourly tables of the scenarios, by scenario and then by table.
        parameters: Your own values from `[parameters]`, by name.
        own_tables: Your own hourly tables, by the name of the parameter that each feeds.
        warnings: What looked like a slip when the case was read, and what an import assumed.

    Methods:
        copy: A case to edit.
        table: A table by its name.
        hourly: An hourly table with its defaults filled in.
    """

    name: str
    description: str
    hours: int
    step_minutes: int = 60
    start: datetime | None = None
    timezone: str | None = None
    power: PowerSettings
    gas: GasSettings
    penalties: Penalties
    risk: Risk = field(default_factory=Risk)
    scenario_tables: Mapping[str, Mapping[str, pd.DataFrame]] = field(default_factory=dict)
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    own_tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    buses: pd.DataFrame
    lines: pd.DataFrame
    dc_lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    units: pd.DataFrame
    cost_curves: pd.DataFrame
    fuel_curves: pd.DataFrame
    startup_costs: pd.DataFrame
    trajectories: pd.DataFrame
    renewables: pd.DataFrame
    batteries: pd.DataFrame
    reserve: pd.DataFrame
    reserve_products: pd.DataFrame = field(default_factory=pd.DataFrame)
    reserve_offers: pd.DataFrame = field(default_factory=pd.DataFrame)
    power_demand: pd.DataFrame
    availability: pd.DataFrame
    commitment: pd.DataFrame = field(default_factory=pd.DataFrame)
    unit_cost: pd.DataFrame = field(default_factory=pd.DataFrame)
    backup_delivery: pd.DataFrame = field(default_factory=pd.DataFrame)
    renewable_max: pd.DataFrame
    renewable_min: pd.DataFrame
    renewable_cost: pd.DataFrame = field(default_factory=pd.DataFrame)

    gas_nodes: pd.DataFrame
    pipes: pd.DataFrame
    short_pipes: pd.DataFrame
    valves: pd.DataFrame
    regulators: pd.DataFrame
    compressors: pd.DataFrame
    wells: pd.DataFrame
    storages: pd.DataFrame
    electrolysers: pd.DataFrame = field(default_factory=pd.DataFrame)
    gas_contracts: pd.DataFrame = field(default_factory=pd.DataFrame)
    contingencies: pd.DataFrame = field(default_factory=pd.DataFrame)
    gas_demand: pd.DataFrame
    well_cost: pd.DataFrame
    well_min: pd.DataFrame
    well_max: pd.DataFrame

    scenarios: pd.DataFrame = field(default_factory=pd.DataFrame)
    dropped_limits: pd.DataFrame = field(default_factory=pd.DataFrame)

    _filled: Mapping[str, Filled] = field(default_factory=dict)
    _given: Mapping[tuple[str, str], NDArray[Any]] = field(default_factory=dict)  # by table and column: ids
    _set_aside: SetAside | None = None

    def copy(self) -> "Case":
        """A case that shares nothing with this one. That of a result gets back its elements that are out of service."""
        return deepcopy(whole_case(self))

    def table(self, name: str) -> pd.DataFrame:
        """The table that a file holds.

        Args:
            name: The file's name without .csv.
        """
        frame: pd.DataFrame = getattr(self, name)
        return frame

    @property
    def steps_per_hour(self) -> int:
        return 60 // self.step_minutes

    @property
    def step_h(self) -> float:
        """A step's length, which turns a rate into an amount."""
        return self.step_minutes / 60

    @property
    def step_count(self) -> int:
        return self.hours * self.steps_per_hour

    @property
    def step_ends(self) -> pd.Index:
        """When each step ends, in hours from the start. These are the `hour` of the results."""
        return step_ends(self.hours, self.step_minutes)

    def by_step(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table over time, with a row for each step."""
        return resampled(table, self.hours, self.step_minutes)

    def hourly(self, name: str) -> pd.DataFrame:
        """An hourly table with a row for each step, a column for each element, and no blanks.

        Args:
            name: The table, such as "availability".
        """
        spec = HOURLY_TABLES[name]
        owner = self.table(spec.owner)
        given = self.by_step(self.table(name)).reindex(columns=owner.index)
        fallback = owner[spec.fallback].to_numpy(float) if isinstance(spec.fallback, str) else spec.fallback
        values = given.to_numpy(float)
        return pd.DataFrame(np.where(np.isnan(values), fallback, values), given.index, given.columns)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self.hours} h, {len(self.buses)} buses, {len(self.gas_nodes)} gas nodes>"

    def _repr_html_(self) -> str:
        steps = f" in steps of {self.step_minutes} min" * (self.step_minutes != 60)
        horizon = f"{self.hours} h{steps}" + (f" from {self.start}" if self.start else "")
        sentences = [*filter(None, [self.description]), *(f"Warning: {warning}" for warning in self.warnings)]
        shapes = {name: np.shape(self.table(name)) for name in (*TABLES, *HOURLY_TABLES)}
        rows = [[name, " × ".join(map(str, shape))] for name, shape in shapes.items() if shape and all(shape)]
        return notebook_view(f"Case {self.name}, {horizon}", sentences, ("Table", "Rows × columns"), rows)


def _following(name: str) -> property:
    """A table in which a blank shows, and follows, the value of other columns.

    Programs rely on that, and pandas tells nobody of an edit in place, so it can only be done on the way out.
    """

    def get(case: Case) -> pd.DataFrame:
        frame: pd.DataFrame = vars(case)[name]
        if name in case._filled:
            case._filled = {**case._filled, name: case._filled[name].refreshed(frame)}
        return frame

    return property(get, lambda case, frame: vars(case).update({name: frame}))


for _name in DERIVATIONS:
    setattr(Case, _name, _following(_name))


def whole_case(case: Case) -> Case:
    """The case with its elements that are out of service, each in its old place."""
    if case._set_aside is None:
        return case
    source, tables = case._set_aside.source, dict[str, Any]()
    for name, part in case._set_aside.parts.items():
        axis = axis_of(name)
        joined = pd.concat([case.table(name), part], axis=axis)
        places = source.table(name).axes[axis].get_indexer(joined.axes[axis])
        tables[name] = joined.take(np.argsort(np.where(places < 0, np.inf, places), kind="stable"), axis=axis)
    return replace(case, **tables, _filled=source._filled, _set_aside=None)


def axis_of(table: str) -> Literal[0, 1]:
    """The axis along which a table lists elements."""
    return 1 if table in HOURLY_TABLES else 0
