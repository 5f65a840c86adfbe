"""The states of a result: which outage each stands for, and what it does that the base state does not."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.contingencies import gas_contingencies, shares_left
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.types import Result


@dataclass(frozen=True)
class Outage:
    """An element that has failed, or an entry of contingencies.csv."""

    kind: str  # line, pipe, compressor, well or contingency
    element: str

    def __str__(self) -> str:
        return f"{self.kind} {self.element}"


def cause(outage: Outage | None) -> str:
    """How a sentence on this state begins."""
    if outage is None:
        return "With no outage"
    return f"Under {outage}" if outage.kind == "contingency" else f"If {outage} fails"


def gas_outages(case: Case) -> dict[str, Outage]:
    """The outage of each gas state, by the state's name."""
    return {name: Outage(contingency.kind, name) for name, contingency in gas_contingencies(case).items()}


def own_rows(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """A table by state and hour, less the rows in which an outage has yet to strike and only repeats the base state."""
    contingencies, starts = gas_contingencies(result.case), [0, *result.seams]
    first = [[contingency.first_hour_after(start) for start in starts] for contingency in contingencies.values()]
    states, hours = pd.Index(contingencies).get_indexer(pd.Index(table["state"])), table["hour"].to_numpy(float)
    by_state = np.array([*first, [1] * len(starts)])  # position -1 is the base state
    rows: pd.DataFrame = table[hours > by_state[states, np.searchsorted(result.seams, hours)] - 1]
    return rows


def well_deviations(result: Result) -> dict[str, float]:
    """How far each outage moves the wells that it does not cut back, in kSm³."""
    case = result.case
    outages = gas_contingencies(case) if result.options.gas_contingencies else {}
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
    drives = flows[flows["state"] == BASE_STATE].join(case.compressors["bus"], "compressor")
    drives = drives[drives["bus"] != ""].rename(columns={"power_mw": "load_mw"})
    parts = [part for part in (makers.join(case.electrolysers["bus"], "electrolyser"), drives) if len(part)]
    return pd.concat(parts or [makers]).reindex(columns=["hour", "bus", "load_mw"])
