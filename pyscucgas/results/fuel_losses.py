"""Traces gas that is not delivered to the units that wanted it, and so to the power that is lost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyscucgas.case.gas.contracts import cut_prices
from pyscucgas.case.gas.fuel import backup_units
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.schema import RESULT_TABLES
from pyscucgas.results.states import gas_contingencies_of, own_rows
from pyscucgas.results.types import Result, no_rows

_NOISE = 1e-4  # kSm³/h


@dataclass(frozen=True)
class PowerLoss:
    """The output that one state leaves without fuel. The figures in MW are those of `worst_hour`."""

    state: str
    units: tuple[str, ...]  # those that lose most first
    hours: tuple[float, ...]
    total_mwh: float
    worst_hour: float  # in which the loss goes furthest beyond the reserve, or comes nearest to it
    lost_mw: float
    reserve_mw: float  # that the units which keep their fuel hold

    @property
    def uncovered_mw(self) -> float:
        return max(self.lost_mw - self.reserve_mw, 0.0)


def trace_fuel(result: Result) -> pd.DataFrame:
    """The table fuel_losses, from the other tables.

    The model says what a unit loses whose contract prices that. The rest of what an outage sheds at a node comes from
    its other units first, each in proportion to its gas. A unit loses the same share of its output as of its fuel.
    Where the units respond, redispatch has their loss instead.
    """
    nodes, gas_node = own_rows(result, result.node_pressures), result.case.units["gas_node"]
    responding = [name for name, one in gas_contingencies_of(result).items() if one.responds]
    shed = nodes.loc[(nodes["shed_ksm3_h"] > _NOISE) & nodes["node"].isin(gas_node) & ~nodes["state"].isin(responding)]
    if shed.empty:
        return no_rows("fuel_losses")
    units = result.dispatch.assign(node=gas_node[result.dispatch["unit"]].to_numpy())
    rows = shed[["state", "hour", "node", "shed_ksm3_h"]].merge(units, on=["hour", "node"])
    rows = (
        rows.merge(result.backup_fuel, "left", on=["state", "hour", "unit"], suffixes=("_base", ""))
        if len(result.backup_fuel)
        else rows
    )
    rows = rows.merge(result.fuel_cuts, "left") if len(result.fuel_cuts) else rows
    amounts = rows.reindex(columns=["backup_mw_base", "backup_mw", "fuel_shortfall_ksm3_h", "cut_ksm3_h"]).fillna(0.0)
    rate = backup_units(result.case)["backup_ksm3_per_mwh"].reindex(rows["unit"], fill_value=0.0).to_numpy(float)
    fuel = rows["fuel_ksm3_h"] + rate * amounts["backup_mw_base"]
    gas = (fuel - rate * amounts["backup_mw"]).clip(lower=0.0)  # noise below zero would turn the share around
    gas, cut = gas.mask(rows["unit"].isin(cut_prices(result.case).index), 0.0), amounts["cut_ksm3_h"]
    at_node, cut_there = (
        one.groupby([rows["state"], rows["hour"], rows["node"]]).transform("sum") for one in (gas, cut)
    )
    traced = cut + gas * np.minimum((rows["shed_ksm3_h"] - cut_there) / at_node.clip(lower=1e-12), 1.0)
    missing = traced.where(rows["state"] != BASE_STATE, amounts["fuel_shortfall_ksm3_h"])
    rows = rows.assign(missing_ksm3_h=missing, lost_mw=rows["output_mw"] * missing / fuel)[missing > _NOISE]
    held = result.dispatch.groupby("hour")["reserve_mw"].sum().loc[rows["hour"]].to_numpy()
    rows = rows.assign(other_reserve_mw=held - rows.groupby(["state", "hour"])["reserve_mw"].transform("sum"))
    keys, values = RESULT_TABLES["fuel_losses"]
    return rows[[*keys, *values]].round(9).reset_index(drop=True) if len(rows) else no_rows("fuel_losses")


def power_losses(result: Result) -> list[PowerLoss]:
    """One for each state that loses output, with those that the reserve covers least first."""
    losses, table = [], result.fuel_losses if len(result.fuel_losses) else trace_fuel(result)
    for state, rows in table[table["lost_mw"] > _NOISE].groupby("state", sort=False):
        lost, reserve = rows.groupby("hour")["lost_mw"].sum(), rows.groupby("hour")["other_reserve_mw"].first()
        units = rows.groupby("unit")["lost_mw"].sum().sort_values(ascending=False, kind="stable").index
        at = int(np.argmax((lost - reserve).round(4)))
        hours, total = tuple(lost.index.tolist()), lost.sum() * result.case.step_h
        losses.append(PowerLoss(str(state), tuple(units), hours, total, hours[at], lost.iloc[at], reserve.iloc[at]))
    return sorted(losses, key=lambda loss: (-round(loss.uncovered_mw, 3), -loss.total_mwh))
