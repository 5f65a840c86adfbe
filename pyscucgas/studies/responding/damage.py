"""A failure that has happened, written into the case as its own limits."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.schema.fallible import FALLIBLE
from pyscucgas.case.steps import coarsest

_CAPACITIES = {
    "dc_line": ("max_forward_mw", "max_backward_mw", "min_forward_mw"),
    "compressor": ("max_ksm3_h", "max_power_mw"),
    "regulator": ("max_ksm3_h",),
    "storage": ("max_in_ksm3_h", "max_out_ksm3_h"),
}


def damaged(case: Case, contingency: Contingency) -> tuple[Case, list[str]]:
    """The whole case under a contingency that begins in its first hour, and notes for its results."""
    notes = []
    for fallible in FALLIBLE:
        kind = fallible.kind
        shares = pd.DataFrame(shares_left(case, [contingency], kind)[0].T, case.step_ends, case.table(f"{kind}s").index)
        shares = shares.loc[:, (shares < 1).any()]
        if shares.empty:
            continue
        if fallible.has_column:  # what is lost cannot fail again
            table = case.table(fallible.table)
            is_lost = table.index.isin(shares.columns[shares.max() == 0])
            case = _with_table(case, kind, table.assign(contingency=table["contingency"] & ~is_lost))
        if by_step := {"unit": _units, "renewable": _renewables, "well": _wells}.get(kind):
            case = by_step(case, shares)
        else:
            case = _for_all_hours(case, kind, shares.min())
            notes += [
                f"The plan treats {kind} {element} as if the worst hour of its failure lasted throughout."
                for element in shares.columns[shares.nunique() > 1]
            ]
    return case, notes


def _units(case: Case, shares: pd.DataFrame) -> Case:
    available = case.hourly("availability")[shares.columns] * shares
    units = case.units.copy()
    units.loc[shares.columns, ["forced_outage", "initial_startup_h"]] = [True, 0]
    units.loc[shares.columns, "initial_tripped"] |= (shares.iloc[0] < 1) & (units.loc[shares.columns, "initial_h"] < 0)
    return _with_hourly(replace(case, units=units), availability=available)


def _renewables(case: Case, shares: pd.DataFrame) -> Case:
    most = case.hourly("renewable_max")[shares.columns] * shares
    return _with_hourly(
        case, renewable_max=most, renewable_min=case.hourly("renewable_min")[shares.columns].clip(upper=most)
    )


def _wells(case: Case, shares: pd.DataFrame) -> Case:
    """A well falls at once, and recovers by its ramp."""
    wells, most = case.wells.copy(), case.hourly("well_max")[shares.columns] * shares
    reach = most.where(shares < 1, inf).to_numpy(copy=True)
    for step in range(1, len(reach)):
        rise = wells.loc[shares.columns, "ramp_up_ksm3_h"].to_numpy() * case.step_h
        reach[step] = np.minimum(reach[step], reach[step - 1] + rise)
    wells["initial_ksm3_h"] = wells["initial_ksm3_h"].clip(upper=most.iloc[0].where(shares.iloc[0] < 1))
    wells.loc[shares.columns[(shares.diff() < 0).any()], "ramp_down_ksm3_h"] = inf
    least = case.hourly("well_min")[shares.columns].clip(upper=pd.DataFrame(reach, most.index, most.columns))
    return _with_hourly(replace(case, wells=wells), well_max=most, well_min=least)


def _for_all_hours(case: Case, kind: str, share: "pd.Series[float]") -> Case:
    table = case.table(f"{kind}s").copy()
    table.loc[share.index[share == 0], "in_service"] = False
    for column in _CAPACITIES.get(kind, ()):
        table[column] *= share[share > 0].reindex(table.index, fill_value=1.0)
    return _with_table(case, kind, table)


def _with_table(case: Case, kind: str, table: pd.DataFrame) -> Case:
    changed: dict[str, Any] = {f"{kind}s": table}
    return replace(case, **changed)


def _with_hourly(case: Case, **columns: pd.DataFrame) -> Case:
    tables: dict[str, Any] = {
        name: coarsest(case.by_step(case.table(name)).assign(**dict(given.items())))  # type: ignore[arg-type]
        for name, given in columns.items()
    }
    return replace(case, **tables)
