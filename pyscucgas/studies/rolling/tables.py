"""The kept hours of every window, as the tables of the whole case."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.case.steps import END_DECIMALS
from pyscucgas.results import RESULT_TABLES, Result
from pyscucgas.results.schema import OPTIONAL_COLUMNS
from pyscucgas.results.types import no_rows
from pyscucgas.studies.rolling.plan import Window

Solved = Mapping[Window, Result]
Outages = Mapping[str, Contingency]  # of the whole case

# A state has rows in these only where it has something to report.
_LISTS = ("fuel_cuts", "fuel_losses", "idle_devices", "redispatch", "outage_cuts", "outage_balance", "binding")


def joined_tables(case: Case, outages: Outages, solved: Solved) -> dict[str, pd.DataFrame]:
    tables = {"convergence": _convergence(solved)}
    for name in RESULT_TABLES.keys() - tables.keys():
        parts = [_kept(_with_every_state(name, case, outages, result), window) for window, result in solved.items()]
        table = _stacked(parts, no_rows(name)).drop(columns="time", errors="ignore")
        table = table.fillna(dict.fromkeys(OPTIONAL_COLUMNS.get(name, ()), 0.0))
        if "state" in table:
            places = pd.Index([BASE_STATE, *outages]).get_indexer(pd.Index(table["state"]))
            places[places < 0] = len(outages) + 1  # a line's outage
            table = table.iloc[np.argsort(places, kind="stable")].reset_index(drop=True)
        tables[name] = table
    return tables


def joined_answers(solved: Solved) -> dict[str, pd.DataFrame]:
    """`Result.own`. An answer that is not by the hour is given for each window."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for window, result in solved.items():
        for name, table in result.own.items():
            parts.setdefault(name, []).append(_kept(table, window) if "hour" in table else _numbered(table, window))
    return {name: _stacked(tables, tables[0]) for name, tables in parts.items()}


def _kept(table: pd.DataFrame, window: Window) -> pd.DataFrame:
    if window.elapsed_h or window.kept_h < window.hours:  # a limit on a whole window goes by its last kept hour
        table = table.fillna({"hour": window.kept_h})
        table = table.astype({"hour": int}) if (table["hour"] % 1 == 0).all() else table
    rows = table[~(table["hour"] > window.kept_h)]
    return rows.assign(hour=(rows["hour"] + window.elapsed_h).round(END_DECIMALS)) if len(rows) else rows


def _numbered(table: pd.DataFrame, window: Window) -> pd.DataFrame:
    heading = "roll_window" if "window" in table else "window"
    return table.assign(**{heading: window.number})[[heading, *table.columns]]


def _stacked(parts: Sequence[pd.DataFrame], empty: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([part for part in parts if len(part)] or [empty], ignore_index=True)


def _convergence(solved: Solved) -> pd.DataFrame:
    """Iterations and seconds run on from window to window."""
    waits = np.cumsum([0.0, *(result.seconds for result in solved.values())])
    parts = [
        result.convergence.assign(seconds=result.convergence["seconds"] + wait, window=window.number)
        for (window, result), wait in zip(solved.items(), waits, strict=False)
    ]
    table = _stacked(parts, no_rows("convergence"))
    return table.assign(iteration=table.index + 1)


def _with_every_state(name: str, case: Case, outages: Outages, result: Result) -> pd.DataFrame:
    """A window's table. An outage that is over, or lies beyond the window, is the base state there."""
    table = result.table(name)
    if name == "outage_storage_levels":
        return _cut_storages(case, outages, result)
    if "state" not in table or name in _LISTS or table.empty:
        return table
    if name == "pipe_flows":
        table = _with_gas_in_idle_pipes(table, case, outages)
    base, present = table[table["state"] == BASE_STATE], set(table["state"])
    base = base.assign(price_per_ksm3=0.0) if name == "node_pressures" else base
    return pd.concat([table, *(base.assign(state=state) for state in outages if state not in present)])


def _cut_storages(case: Case, outages: Outages, result: Result) -> pd.DataFrame:
    """A storage that an outage cuts in other windows follows the schedule in this one."""
    is_cut = shares_left(case, list(outages.values()), "storage").min(axis=2) < 1
    scheduled, empty = result.storage_levels, no_rows("outage_storage_levels")
    parts = [
        scheduled[scheduled["storage"].isin(case.storages.index[cut])].assign(state=state)[empty.columns]
        for state, cut in zip(outages, is_cut, strict=True)
    ]
    rows = _stacked([result.outage_storage_levels, *parts], empty).drop_duplicates(["state", "hour", "storage"])
    return rows.sort_values("hour", kind="stable")


def _with_gas_in_idle_pipes(table: pd.DataFrame, case: Case, outages: Outages) -> pd.DataFrame:
    """A window shows no gas in a pipe that is out in all its hours. If it works in others, it has kept its gas."""
    first = table[(table["state"] == BASE_STATE) & (table["hour"] == table["hour"].min())].set_index("pipe")
    at_start = first["linepack_ksm3"] - case.step_h * (first["inflow_ksm3_h"] - first["outflow_ksm3_h"])
    works = shares_left(case, list(outages.values()), "pipe") > 0
    states, pipes = np.nonzero(works.any(axis=2) & ~works.all(axis=2))
    for_a_while = pd.MultiIndex.from_arrays([pd.Index(outages)[states], case.pipes.index[pipes]])
    is_idle = pd.MultiIndex.from_frame(table[["state", "pipe"]]).isin(for_a_while)
    is_idle &= table.groupby(["state", "pipe"])["linepack_ksm3"].transform("max").to_numpy() == 0
    return table.assign(linepack_ksm3=np.where(is_idle, at_start[table["pipe"]], table["linepack_ksm3"]))
