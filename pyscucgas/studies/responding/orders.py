"""orders.csv: where a new plan differs from the earlier one."""

import pandas as pd

from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.steps import END_DECIMALS
from pyscucgas.results import RESULT_TABLES, Result
from pyscucgas.results.clock_times import with_clock_times

_NOISE = 0.01  # MW or kSm³/h
_STILL_LISTED = ("power_shed", "gas_shed")  # whether or not the earlier plan had them


def orders(earlier: Result, new: Result, elapsed_h: int) -> pd.DataFrame:
    """`new` begins after so many hours of `earlier`."""
    parts = []
    for (order, planned), values in zip(_levels(earlier).items(), _levels(new).values(), strict=True):
        later = planned[planned.index > elapsed_h].set_axis(values.index)
        planned, values = later.align(values, axis=1, fill_value=0.0)
        rows = pd.DataFrame({"planned": planned.stack(), "new": values.stack()}).rename_axis(["hour", "element"])
        rows = rows[(rows["new"] - rows["planned"] * (order not in _STILL_LISTED)).abs() > _NOISE].reset_index()
        parts.append(rows.assign(order=rows["new"].map({1: "start", 0: "stop"}) if order == "on" else order))
    table = pd.concat([part for part in parts if len(part)] or parts[:1]).sort_values("hour", kind="stable")
    table = table[~_is_idle_switch(table, new)]
    table = table.assign(plan_hour=(table["hour"] + elapsed_h).round(END_DECIMALS))
    keys, columns = RESULT_TABLES["orders"]
    table = table.astype({"order": str, "element": str, "planned": float, "new": float})
    return with_clock_times(new.case, {"orders": table[[*keys, *columns]].reset_index(drop=True)})["orders"]


def _is_idle_switch(table: pd.DataFrame, new: Result) -> "pd.Series[bool]":
    """A unit that may idle for nothing is on or off by chance, unless its output changes or reserve is wanted."""
    units = new.case.units
    is_free = (units[["min_mw", "no_load_cost_per_h", "startup_cost"]] == 0).all(axis=1)
    places, is_output = pd.MultiIndex.from_frame(table[["hour", "element"]]), table["order"] == "output"
    is_idle = table["element"].isin(units.index[is_free]) & ~places.isin(places[is_output.to_numpy()])
    return is_idle & table["order"].isin(("start", "stop")) & (not new.case.reserve.to_numpy().any())


def _levels(result: Result) -> dict[str, pd.DataFrame]:
    """What the control room sets, and what is shed, by step and element."""

    def wide(table: str, column: str) -> pd.DataFrame:
        rows, key = result.table(table), RESULT_TABLES[table][0][-1]
        rows = rows[rows["state"] == BASE_STATE] if "state" in rows else rows
        values = rows.pivot(index="hour", columns=key, values=column)
        return values.reindex(result.case.step_ends, columns=rows[key].unique()).astype(float)

    return {
        "on": wide("dispatch", "on"),
        "output": wide("dispatch", "output_mw"),
        "backup": wide("backup_fuel", "backup_mw"),
        "battery": wide("battery_levels", "discharge_mw") - wide("battery_levels", "charge_mw"),
        "well": wide("well_production", "production_ksm3_h"),
        "storage": wide("storage_levels", "out_ksm3_h") - wide("storage_levels", "in_ksm3_h"),
        "power_shed": wide("bus_balance", "shed_mw"),
        "gas_shed": wide("node_pressures", "shed_ksm3_h"),
    }
