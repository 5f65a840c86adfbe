"""The case of the hours that are left after a failure."""

from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd

from pyscucgas.case import Case, in_service
from pyscucgas.case.contingencies import Contingency
from pyscucgas.case.gas.networks import Link, both_ways, first_to_reach, network_of_nodes, network_of_pipes
from pyscucgas.case.gas.pipes import initial_linepack, linepack_targets
from pyscucgas.case.schema import GAS_LINKS
from pyscucgas.case.times import clock_time
from pyscucgas.case.types import whole_case
from pyscucgas.results import Result
from pyscucgas.results.continuation import continued
from pyscucgas.results.words.phrases import listing
from pyscucgas.studies.responding.damage import damaged
from pyscucgas.studies.windows import part_of

_ROUNDING_H = 1e-9


def remainder(earlier: Result, contingency: Contingency, at: float) -> tuple[Case, list[str]]:
    """From the start of the hour in which `at` lies, with notes for its results. It is not yet checked."""
    elapsed_h = int(at)
    case = _state_after(earlier, elapsed_h)
    listed = case.contingencies
    case = replace(
        case,
        units=case.units.assign(initial_wait_h=_waits(case, earlier, at)),
        commitment=case.commitment.iloc[:, :0],
        contingencies=listed[listed["contingency"] != contingency.name],
    )
    struck, notes = damaged(case, contingency.moved(1, case.hours))
    struck, unsupplied = _with_targets(struck, earlier.case)
    if earlier.case.commitment.size:
        notes.append("The commitment that the earlier run was given no longer holds.")
    if unsupplied and earlier.options.linepack:
        notes.append(f"No line-pack target holds where the supply is lost: in {listing(unsupplied)}.")
    return struck, notes


def _state_after(earlier: Result, elapsed_h: int) -> Case:
    case = part_of(earlier.case, elapsed_h, earlier.case.hours - elapsed_h)
    if elapsed_h:
        return continued(replace(case, start=clock_time(earlier.case, elapsed_h)), earlier, elapsed_h)
    if total := earlier.options.initial_linepack_ksm3:
        pressure = case.gas_nodes["initial_bar"] * total / initial_linepack(earlier.case).sum()
        return replace(case, gas_nodes=case.gas_nodes.assign(initial_bar=pressure))
    return case


def _waits(case: Case, earlier: Result, at: float) -> "pd.Series[int]":
    """A start that was planned has had its notice."""
    units, rows = case.units, earlier.dispatch
    later = rows[rows["hour"] > int(at)].pivot(index="hour", columns="unit", values="on")
    on = later.reindex(columns=units.index, fill_value=0).to_numpy()[:: case.steps_per_hour] > 0.5
    starts = on & ~np.vstack([units["initial_h"].to_numpy() > 0, on[:-1]])
    until_planned = (starts.cumsum(axis=0) == 0).sum(axis=0)
    noticed = [ceil(min(at % 1 + notice, case.hours) - _ROUNDING_H) for notice in units["notice_h"]]
    return units["initial_wait_h"].clip(lower=np.minimum(noticed, until_planned)).where(~units["must_run"], 0)


def _with_targets(case: Case, before: Case) -> tuple[Case, list[str]]:
    """Each pipe keeps its share of its network's target while it works and has a supply. Names those that have none."""
    held, network = initial_linepack(before), network_of_pipes(before)
    shares = (held / held.groupby(network).transform("sum")).fillna(0.0)
    targets = shares * linepack_targets(before).reindex(network).to_numpy()
    working, lost = in_service(case), set[str]()
    for with_storages in (False, True):  # a storage does not stand in for a well that is lost
        lost |= _supplied(before, with_storages) - _supplied(working, with_storages)
    is_cut_off = working.pipes["from_node"].isin(lost)
    kept = targets[working.pipes.index].where(~is_cut_off, 0.0).groupby(network_of_pipes(working)).sum()
    by_network = kept.reindex(network_of_nodes(working).unique(), fill_value=0.0)
    whole = whole_case(case)
    nodes = whole.gas_nodes.assign(min_final_linepack_ksm3=by_network)
    names = [f"pipe {pipe}" for pipe in working.pipes.index[is_cut_off]]
    return replace(whole, gas_nodes=nodes, gas=replace(whole.gas, min_final_linepack_ksm3=None)), names


def _supplied(case: Case, with_storages: bool) -> set[str]:
    """The nodes that gas can reach in the last step."""
    wells = case.wells["node"][case.hourly("well_max").iloc[-1] > 0]
    storages = case.storages["node"][(case.storages["max_out_ksm3_h"] > 0) & with_storages]
    links: list[Link] = []
    for name in GAS_LINKS:
        table = case.valves[case.valves["open"]] if name == "valves" else case.table(name)
        for link in table.to_dict("records"):
            ends = [(link["from_node"], link["to_node"])]
            links += ends if name in ("compressors", "regulators") and link["mode"] == "one_way" else both_ways(ends)
    return set(first_to_reach([*wells, *storages], links))
