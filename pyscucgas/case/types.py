"""A case in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pyscucgas.case.schema import HOURLY_TABLES


@dataclass(frozen=True)
class PowerSettings:
    """The `[power]` section of case.toml."""

    base_mva: float = 100.0


@dataclass(frozen=True)
class GasSettings:
    """The `[gas]` section of case.toml."""

    temperature_k: float = 281.15
    compressibility: float = 0.8
    gas_constant_j_kg_k: float = 466.0
    standard_density_kg_m3: float = 0.7965
    min_final_linepack_ksm3: float | None = None
    heat_capacity_ratio: float = 1.3


@dataclass(frozen=True)
class Penalties:
    """The `[penalties]` section of case.toml."""

    power_shed_per_mwh: float = 5000.0
    reserve_shortfall_per_mwh: float = 1000.0
    overload_per_mwh: float = 1000.0
    gas_shed_per_ksm3: float = 3000.0
    pressure_per_bar_h: float = 200_000.0
    well_deviation_per_ksm3: float = 10.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case:
    """A checked case. Every table is there, perhaps empty, under the name of its file.

    A table of elements is indexed by id and has every column of the format, with defaults filled in and `inf` for
    "no limit", followed by the user's own columns. `reserve` has a row for every hour. The other hourly tables hold
    only the columns that were given; `hourly` completes them.
    """

    name: str
    description: str
    hours: int
    power: PowerSettings
    gas: GasSettings
    penalties: Penalties
    parameters: Mapping[str, float | str] = field(default_factory=dict)  # the user's own, from `[parameters]`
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
    power_demand: pd.DataFrame
    availability: pd.DataFrame
    unit_cost: pd.DataFrame = field(default_factory=pd.DataFrame)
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
    contingencies: pd.DataFrame
    gas_demand: pd.DataFrame
    well_cost: pd.DataFrame
    well_min: pd.DataFrame
    well_max: pd.DataFrame

    def table(self, name: str) -> pd.DataFrame:
        """The table that the file `name`.csv holds."""
        frame: pd.DataFrame = getattr(self, name)
        return frame

    def hourly(self, name: str) -> pd.DataFrame:
        """An hourly table with a row for each hour, a column for each element, and no blanks."""
        spec = HOURLY_TABLES[name]
        owner = self.table(spec.owner)
        given = self.table(name).reindex(index=pd.RangeIndex(1, self.hours + 1, name="hour"), columns=owner.index)
        fallback = owner[spec.fallback].to_numpy(float) if isinstance(spec.fallback, str) else spec.fallback
        values = given.to_numpy(float)
        return pd.DataFrame(np.where(np.isnan(values), fallback, values), given.index, given.columns)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self.hours} h, {len(self.buses)} buses, {len(self.gas_nodes)} gas nodes>"
