"""The outages that cut an electric compressor off: they leave it in the part of the grid that can generate less."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.gas.loads import electric_compressors
from pyscucgas.case.grid import Flags, build_grid
from pyscucgas.case.types import Case

_HALF = 0.5 + 1e-9  # two equal parts are both cut off


def cut_off_drives(case: Case, contingency: Contingency) -> pd.Index:
    """The compressors that it cuts off at some time."""
    drives, grid, capacity = electric_compressors(case), build_grid(case), _capacity(case)
    at, is_cut = case.buses.index.get_indexer(pd.Index(drives["bus"])), np.zeros(len(drives), bool)
    for is_out in np.unique(shares_left(case, [contingency], "line")[0].T == 0, axis=0):
        before, after = (np.bincount(one.island, capacity)[one.island[at]] for one in (grid, grid.without(is_out)))
        is_cut |= after <= _HALF * before
    return drives.index[is_cut]


def feeds_drive(case: Case) -> Flags:
    """By line: whether its loss alone cuts one off."""
    if not any(case.compressors["bus"].tolist()) or case.lines.empty:
        return np.zeros(len(case.lines), bool)
    drives = electric_compressors(case)
    grid, amounts = build_grid(case), np.column_stack([_capacity(case), case.buses.index.isin(drives["bus"])])
    # If every bus sends an amount to its island's reference, a bridge carries the sum of those behind it.
    behind = np.abs(grid.flows(amounts))
    whole = np.array([np.bincount(grid.island, amount)[grid.island[grid.from_bus]] for amount in amounts.T]).T
    sides = ((side[:, 0] <= _HALF * whole[:, 0]) & (side[:, 1] > 0.5) for side in (behind, whole - behind))
    return np.asarray(grid.is_bridge & np.logical_or(*sides))


def may_lack_fuel(case: Case, contingencies: Mapping[str, Contingency]) -> set[str]:
    """Those in which a part of the gas network fails, or loses its power."""
    found = {name for name, one in contingencies.items() if one.strikes("gas")}
    if len(electric_compressors(case)):
        feeders = set(case.lines.index[feeds_drive(case)])
        for name, one in contingencies.items():
            lines = {failure.element for failure in one.failures if failure.kind == "line"}
            if (len(lines) > 1 or lines & feeders) and len(cut_off_drives(case, one)):
                found.add(name)
    return found


def _capacity(case: Case) -> NDArray[np.float64]:
    """By bus. Each counts a little, so that every part has some."""
    plants = pd.concat([case.units[["bus", "max_mw"]], case.renewables[["bus", "max_mw"]]])
    return np.asarray(plants.groupby("bus")["max_mw"].sum().reindex(case.buses.index, fill_value=0.0) + 1e-3, float)
