"""The states of a result: which outage each stands for, and what it does that the base state does not."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.states import gas_states, grid_states
from pyscucgas.results.types import Result


@dataclass(frozen=True)
class Outage:
    """An element that has failed, or an entry of contingencies.csv."""

    kind: str  # that of the element, or contingency
    element: str  # the name of its state

    def __str__(self) -> str:
        return f"{self.kind.replace('dc_', 'DC ')} {self.element.removeprefix(f'{self.kind}:')}"


def cause(outage: Outage | None) -> str:
    """How a sentence on this state begins."""
    if outage is None:
        return "With no outage"
    return f"Under {outage}" if outage.kind == "contingency" else f"If {outage} fails"


def gas_contingencies_of(result: Result) -> dict[str, Contingency]:
    """Those that have a state in the gas tables. A response that leaves all fuel as it is has none."""
    found = gas_states(result.case, result.options)
    if all(one.strikes("gas") for one in found.values()):
        return found
    present = set(result.node_pressures.reindex(columns=["state"])["state"].unique())
    return {name: one for name, one in found.items() if one.strikes("gas") or name in present}


def gas_outages(result: Result) -> dict[str, Outage]:
    """The outage of each gas state, by the state's name."""
    return {name: Outage(contingency.kind, name) for name, contingency in gas_contingencies_of(result).items()}


def grid_outages(result: Result) -> dict[str, Outage]:
    """The outage of each state of the grid, and of each line that overloads and line_outages name."""
    lines = {line: Outage("line", line) for line in result.case.lines.index}
    return lines | {name: Outage(one.kind, name) for name, one in grid_states(result.case, result.options).items()}


def probabilities(result: Result, states: "pd.Series[str]") -> NDArray[np.float64]:
    """The weight of each state's costs."""
    rows = result.case.contingencies.dropna(subset="probability")
    return states.map(dict(zip(rows["contingency"], rows["probability"], strict=True))).fillna(1.0).to_numpy(float)


def unit_moves(result: Result) -> dict[str, float]:
    """How far each outage moves the units that do not fail in it, in MWh."""
    case, rows = result.case, result.redispatch
    states = grid_states(case, result.options) if len(rows) else {}
    places = (pd.Index(states), case.units.index, case.step_ends)
    at = tuple(
        axis.get_indexer(pd.Index(rows[key])) for axis, key in zip(places, ("state", "unit", "hour"), strict=True)
    )
    moved = rows["change_mw"].abs() * (shares_left(case, list(states.values()), "unit")[at] == 1)
    return {str(state): case.step_h * float(mw) for state, mw in moved.groupby(rows["state"], sort=False).sum().items()}


def running_costs(result: Result) -> dict[str, float]:
    """What the outages cost apart from penalties, weighted: by moving `units` and `wells`, and in `backup` fuel."""
    penalties, burnt = result.case.penalties, backup_burnt(result)
    amounts = {
        "units": pd.Series(unit_moves(result), dtype=float) * penalties.redispatch_per_mwh,
        "wells": pd.Series(well_deviations(result), dtype=float) * penalties.well_deviation_per_ksm3,
        "backup": burnt.set_index("state")["cost"].drop(BASE_STATE, errors="ignore"),
    }
    return {name: float(probabilities(result, cost.index.to_series()) @ cost) for name, cost in amounts.items()}


def own_rows(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """A table by state and hour, less the rows in which an outage has yet to strike and only repeats the base state."""
    contingencies, starts = gas_contingencies_of(result), [0, *result.seams]
    first = [[contingency.first_hour_after(start) for start in starts] for contingency in contingencies.values()]
    states, hours = pd.Index(contingencies).get_indexer(pd.Index(table["state"])), table["hour"].to_numpy(float)
    by_state = np.array([*first, [1] * len(starts)])  # position -1 is the base state
    rows: pd.DataFrame = table[hours > by_state[states, np.searchsorted(result.seams, hours)] - 1]
    return rows


def well_deviations(result: Result) -> dict[str, float]:
    """How far each outage moves the wells that it does not cut back, in kSm³."""
    case = result.case
    outages = gas_contingencies_of(result)
    keys = pd.MultiIndex.from_product([[BASE_STATE, *outages], case.wells.index, case.step_ends])
    production = result.well_production.groupby(["state", "well", "hour"])["production_ksm3_h"].sum().reindex(keys)
    by_state = production.fillna(0.0).to_numpy(float).reshape(len(outages) + 1, len(case.wells), case.step_count)
    moved = abs(by_state[1:] - by_state[0]) * (shares_left(case, list(outages.values()), "well") == 1)
    return dict(zip(outages, (case.step_h * moved.sum(axis=(1, 2))).tolist(), strict=True))


def backup_burnt(result: Result) -> pd.DataFrame:
    """A row for each `state` and `unit` that burns backup fuel, an outage counting what it adds to the schedule.

    The other columns are `hours`, `mwh`, `cost` and `left_mwh`, which is NaN for a tank without a limit.
    """
    rows = result.backup_fuel.astype({"backup_mw": float, "tank_mwh": float})
    scheduled = (
        rows["backup_mw"].where(rows["state"] == BASE_STATE).groupby([rows["hour"], rows["unit"]]).transform("sum")
    )
    rows = rows.assign(
        added=rows["backup_mw"] - scheduled.where(rows["state"] != BASE_STATE, 0.0),
        left=rows.groupby(["state", "unit"])["tank_mwh"].transform("min"),
    )
    groups = rows[rows["added"] > 1e-3].groupby(["state", "unit"], sort=False, as_index=False)
    burnt = groups.agg(hours=("hour", list), mwh=("added", "sum"), left_mwh=("left", "first"))
    burnt["mwh"] *= result.case.step_h
    return burnt.assign(
        cost=burnt["mwh"] * result.case.units["backup_cost_per_mwh"].reindex(burnt["unit"]).to_numpy(float)
    )


def loads_of_gas(result: Result) -> pd.DataFrame:
    """The `load_mw` of each electrolyser and electric compressor with no outage, by `hour`, with its `bus`."""
    case, flows, makers = result.case, result.compressor_flows, result.electrolyser_output
    drives = flows[flows["state"] == BASE_STATE].assign(
        bus=lambda rows: rows["compressor"].map(case.compressors["bus"])
    )
    drives = drives[drives["bus"] != ""].rename(columns={"power_mw": "load_mw"})
    makers = makers.assign(bus=makers["electrolyser"].map(case.electrolysers["bus"]))
    parts = [part for part in (makers, drives) if len(part)]
    return pd.concat(parts or [makers]).reindex(columns=["hour", "bus", "load_mw"])
