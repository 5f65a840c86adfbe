"""The responses as the tables of a Result, which list only what differs from the schedule."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.case.grid import Flags
from pyscucgas.results import RESULT_TABLES
from pyscucgas.results.types import no_rows
from pyscucgas.solver.response.dispatch import NOISE_MW, Response
from pyscucgas.solver.schedule import Schedule

_DECIMALS = 9


def response_tables(case: Case, schedule: Schedule) -> dict[str, pd.DataFrame]:
    parts: dict[str, list[pd.DataFrame]] = {"redispatch": [], "outage_cuts": [], "outage_balance": []}
    for response in schedule.responses.values():
        moved, fuel, state = response.moved, response.fuel_change, response.outage.contingency.name
        output = (schedule.values["output"] + moved).clip(0.0)
        parts["redispatch"].append(
            _rows(case, state, "unit", _any(moved, fuel), change_mw=moved, output_mw=output, fuel_change_ksm3_h=fuel)
        )
        changes = {"renewable": -response.curtailed, "dc_line": response.dc_change, "battery": response.battery_raised}
        changes["electrolyser"], of_drives = np.split(response.load_change, [len(case.electrolysers)])
        changes["compressor"] = np.zeros((len(case.compressors), case.step_count))
        changes["compressor"][case.compressors["bus"] != ""] = of_drives
        for kind, change in changes.items():
            rows = _rows(case, state, kind, _any(change), change_mw=change)
            parts["outage_cuts"].append(rows.rename(columns={kind: "element"}).assign(kind=kind))
        shed, spill = response.shed, response.spill
        parts["outage_balance"].append(_rows(case, state, "bus", _any(shed, spill), shed_mw=shed, spill_mw=spill))
    return {name: with_rows(no_rows(name), rows) for name, rows in parts.items()}


def flow_rows(table: str, response: Response) -> pd.DataFrame:
    """One state's rows of overloads or of line_outages."""
    outage = response.outage
    flows = outage.flows(response.injection)
    limits, excess = np.broadcast_to(outage.limits, flows.shape), outage.overloads(response.injection)
    loading, chosen = np.abs(flows) / limits, excess > NOISE_MW
    if table == "line_outages" and len(flows):
        worst = np.where(np.isfinite(limits), loading, -1.0).argmax(axis=0)
        chosen = (np.arange(len(flows))[:, None] == worst) & np.isfinite(limits) & outage.has_struck
    rows = _rows(
        outage.case, outage.contingency.name, "line", chosen, flow_mw=flows, overload_mw=excess, loading=loading
    )
    keys, values = RESULT_TABLES[table]
    return rows.rename(columns={"state": "outage"})[[*keys, *values]]


def with_rows(table: pd.DataFrame, more: Sequence[pd.DataFrame]) -> pd.DataFrame:
    parts = [rows[list(table.columns)] for rows in (table, *more) if len(rows)]
    return pd.concat(parts, ignore_index=True) if parts else table


def _any(*arrays: ArrayLike) -> Flags:
    return np.asarray((np.abs(np.array(arrays)) > NOISE_MW).any(axis=0))


def _rows(case: Case, state: str, kind: str, chosen: Flags, **columns: ArrayLike) -> pd.DataFrame:
    step, element = np.nonzero(chosen.T)
    ids = case.table({"bus": "buses", "battery": "batteries"}.get(kind, f"{kind}s")).index.to_numpy(object)
    values = {name: np.asarray(array)[element, step].round(_DECIMALS) + 0 for name, array in columns.items()}
    keys = {"state": pd.array([state] * len(step), "str"), "hour": case.step_ends.to_numpy()[step]}
    return pd.DataFrame({**keys, kind: pd.array(ids[element], "str"), **values})
