"""The states of a result: which outage each stands for, and what it does that the base state does not."""

from dataclasses import dataclass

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
    named = set(case.contingencies["contingency"])
    return {
        name: Outage("contingency" if name in named else contingency.failures[0].kind, name)
        for name, contingency in gas_contingencies(case).items()
    }


def own_rows(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    """A table by state and hour, less the rows in which an outage has yet to strike and only repeats the base state."""
    first = {name: contingency.first_hour for name, contingency in gas_contingencies(result.case).items()}
    return table[
        table["hour"].to_numpy() > pd.Series(first, dtype=float).reindex(table["state"]).fillna(1).to_numpy() - 1
    ]


def well_deviations(result: Result) -> dict[str, float]:
    """How far each outage moves the wells that it does not cut back, in kSm³."""
    case = result.case
    outages = gas_contingencies(case) if result.options.gas_contingencies else {}
    keys = pd.MultiIndex.from_product([[BASE_STATE, *outages], case.wells.index, range(1, case.hours + 1)])
    production = result.well_production.groupby(["state", "well", "hour"])["production_ksm3_h"].sum().reindex(keys)
    by_state = production.fillna(0.0).to_numpy(float).reshape(len(outages) + 1, len(case.wells), case.hours)
    moved = abs(by_state[1:] - by_state[0]) * (shares_left(case, list(outages.values()), "well") == 1)
    return dict(zip(outages, moved.sum(axis=(1, 2)).tolist(), strict=True))


def backup_added(result: Result) -> pd.DataFrame:
    """The backup fuel that each outage burns beyond the schedule: `added_mwh` and its `cost`, by state and unit."""
    burnt = result.backup_fuel.astype({"backup_mw": float}).groupby(["state", "unit"], sort=False)["backup_mw"].sum()
    units = burnt.index.get_level_values("unit")
    added = burnt - burnt.reindex(pd.MultiIndex.from_product([[BASE_STATE], units])).to_numpy()
    cost = added * result.case.units["backup_cost_per_mwh"].reindex(units).to_numpy(float)
    return pd.DataFrame({"added_mwh": added, "cost": cost})[added > 1e-3]
