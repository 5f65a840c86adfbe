"""What each unit burns and makes in each state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pyscucgas.case.gas.fuel import backup_units
from pyscucgas.results.charts.arrays import Floats, by_state
from pyscucgas.results.fuel_losses import trace_fuel
from pyscucgas.results.states import gas_outages, own_rows
from pyscucgas.results.types import Result


@dataclass(frozen=True)
class Fuelling:
    """Arrays by state, step and unit."""

    gas_ksm3_h: Floats  # that arrives
    output_mw: Floats  # less what is lost
    backup_mw: Floats
    lost_mw: Floats


def fuelling(result: Result, states: Sequence[str]) -> Fuelling:
    """`states` begins with the base state."""
    case = result.case
    if result.fuel_losses.empty:  # the folders of early releases lack this table
        result = replace(result, fuel_losses=trace_fuel(result))
    steps = pd.MultiIndex.from_product([states, case.step_ends], names=["state", "hour"]).to_frame(index=False)
    has_struck = steps.index.isin(own_rows(result, steps).index).reshape(len(states), -1, 1)
    has_struck &= np.isin(states, list(gas_outages(result)))[:, None, None]
    moved, refuelled = (
        np.nan_to_num(by_state(result, "redispatch", key, states)) for key in ("change_mw", "fuel_change_ksm3_h")
    )

    def in_each(table: str, column: str) -> Floats:
        values = np.nan_to_num(by_state(result, table, column, states))
        return np.where(has_struck, values, values[0])

    backup, lost = in_each("backup_fuel", "backup_mw"), in_each("fuel_losses", "lost_mw")
    rate = backup_units(case)["backup_ksm3_per_mwh"].reindex(case.units.index, fill_value=0.0).to_numpy(float)
    asked = in_each("dispatch", "fuel_ksm3_h") - rate * (backup - backup[0]) + refuelled
    arriving = (asked - in_each("fuel_losses", "missing_ksm3_h")).clip(0)
    return Fuelling(arriving, in_each("dispatch", "output_mw") + moved - lost, backup, lost)
