"""Finds reserve that the lines or the gas network could not deliver, from the schedule alone.

Power and gas may take any path that has room here, which they cannot in truth. So what is found is surely trapped.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case.gas.pipes import flow_constants, linepack_constants
from pyscucgas.case.schema import BASE_STATE
from pyscucgas.results.charts.arrays import Floats, by_state
from pyscucgas.results.reserves import spinning_required
from pyscucgas.results.types import Result

_NOISE, _LEAST_MW = 1e-9, 0.01

Links = list[tuple[ArrayLike, ArrayLike, Floats]]  # starts, ends, and the room from start to end by step and link


@dataclass(frozen=True)
class TrappedReserve:
    """The figures in MW are those of `worst_hour`."""

    by: Literal["lines", "gas"]
    hours: tuple[float, ...]  # in which less can be delivered than is required
    worst_hour: float
    required_mw: float  # and held
    deliverable_mw: float
    units: tuple[str, ...]


def trapped_reserves(result: Result) -> Iterator[TrappedReserve]:
    held = _base(result, "dispatch", "reserve_mw").clip(0.0)
    required = spinning_required(result)
    if required.any():
        yield from _shortfall(result, "lines", held, _over_lines(result, held), required)
        yield from _shortfall(result, "gas", held, _with_gas(result, held), required)


def _shortfall(
    result: Result, by: Literal["lines", "gas"], held: Floats, delivered: Floats, required: Floats
) -> Iterator[TrappedReserve]:
    lacking, ends = required - delivered.sum(axis=1), result.case.step_ends
    if lacking.max() > _LEAST_MW:
        step = int(lacking.round(3).argmax())
        units = tuple(result.case.units.index[held[step] - delivered[step] > _LEAST_MW / len(held[step])])
        yield TrappedReserve(
            by, tuple(ends[lacking > _LEAST_MW]), ends[step], required[step], delivered[step].sum(), units
        )


def _over_lines(result: Result, held: Floats) -> Floats:
    """By step and unit. Reserve has arrived when it reaches demand, of which a bus can take its own again."""
    case, links = result.case, Links()
    bus = case.buses.index.get_indexer
    for kind, forward, backward in (
        ("line", *["emergency_limit_mw"] * 2),
        ("dc_line", "max_forward_mw", "max_backward_mw"),
    ):
        table, flow = case.table(f"{kind}s"), _base(result, f"{kind}_flows", "flow_mw")
        start, end = bus(pd.Index(table["from_bus"])), bus(pd.Index(table["to_bus"]))
        links += [
            (start, end, table[forward].to_numpy(float) - flow),
            (end, start, table[backward].to_numpy(float) + flow),
        ]
    demand = case.hourly("power_demand").to_numpy(float)
    return _routed(held, bus(pd.Index(case.units["bus"])), demand.clip(0.0), links)


def _with_gas(result: Result, held: Floats) -> Floats:
    """By step and unit. A tank serves first, and the most efficient units get the gas."""
    case, output = result.case, _base(result, "dispatch", "output_mw")
    rate = np.tile(case.units["gas_ksm3_per_mwh"].to_numpy(float), (len(held), 1))
    for unit, curve in case.fuel_curves.sort_values("output_mw").groupby("unit"):
        at = case.units.index.get_loc(unit)
        low, high = (np.interp(mw[:, at], curve["output_mw"], curve["gas_ksm3_h"]) for mw in (output, output + held))
        rate[:, at] += (high - low) / np.maximum(held[:, at], _NOISE)
    has_tank = case.units["backup_cost_per_mwh"].notna().to_numpy()
    tank = np.nan_to_num(_base(result, "backup_fuel", "tank_mwh"), nan=np.inf)
    on_gas = (
        (held - np.where(has_tank, tank, 0.0)).clip(0.0) * (rate > _NOISE) * (case.units["gas_node"] != "").to_numpy()
    )
    if not on_gas.any():
        return held
    homes, order = case.gas_nodes.index.get_indexer(pd.Index(case.units["gas_node"])), rate.mean(axis=0).argsort()
    arriving = np.empty(held.shape)
    arriving[:, order] = _routed((rate * on_gas)[:, order], homes[order], *_gas_room(result))
    return np.asarray(held - on_gas + arriving / np.maximum(rate, _NOISE))


def _gas_room(result: Result) -> tuple[Floats, Links]:
    """What each node, and then each pipe, can give for an hour. The links lead against the gas, from need to supply."""
    case, nodes, storages = result.case, result.case.gas_nodes, result.case.storages

    def at(table: pd.DataFrame, column: str) -> np.ndarray:
        return nodes.index.get_indexer(pd.Index(table[column]))

    room = np.zeros((case.step_count, len(nodes)))
    spare = case.hourly("well_max").to_numpy(float) - _base(result, "well_production", "production_ksm3_h")
    put, taken, level = (_base(result, "storage_levels", name) for name in ("in_ksm3_h", "out_ksm3_h", "level_ksm3"))
    stored = put + np.minimum(
        storages["max_out_ksm3_h"].to_numpy(float) - taken, level - storages["min_ksm3"].to_numpy(float)
    )
    for places, amounts in ((at(case.wells, "node"), spare), (at(storages, "node"), stored)):
        np.add.at(room.T, places, amounts.T)

    start, end, own = at(case.pipes, "from_node"), at(case.pipes, "to_node"), len(nodes) + np.arange(len(case.pipes))
    low, high = (nodes[name].to_numpy(float) for name in ("min_bar", "max_bar"))
    packed = (
        _base(result, "pipe_flows", "linepack_ksm3") - np.array(linepack_constants(case)) * (low[start] + low[end]) / 2
    )
    flow = (_base(result, "pipe_flows", "inflow_ksm3_h") + _base(result, "pipe_flows", "outflow_ksm3_h")) / 2
    links: Links = [(side, own, packed) for side in (start, end)]
    for source, sink, sign in ((start, end, 1), (end, start, -1)):
        most = np.sqrt(np.array(flow_constants(case)) * np.maximum(high[source] ** 2 - low[sink] ** 2, 0.0))
        links.append((sink, source, most - sign * flow))
    for kind in ("compressor", "regulator", "short_pipe", "valve"):
        table, flow = case.table(f"{kind}s"), _base(result, f"{kind}_flows", "flow_ksm3_h")
        most = np.where(table.get("open", True), table["max_ksm3_h"], 0.0)
        back = np.where(table.get("mode", "") == "one_way", 0.0, most)
        start, end = at(table, "from_node"), at(table, "to_node")
        links += [(end, start, most - flow), (start, end, back + flow)]
    return np.hstack([room, packed]), links


def _routed(amounts: Floats, homes: np.ndarray, room: Floats, links: Links) -> Floats:
    """How much of each amount finds a way from its home to places with room: a maximum flow in each step."""
    starts, ends = (np.concatenate([link[side] for link in links]).tolist() for side in (0, 1))
    routed = np.zeros(amounts.shape)
    for step, widths in enumerate(np.hstack([link[2] for link in links]).clip(0.0).tolist()):
        left: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for start, end, width in zip(starts, ends, widths, strict=True):
            left[start][end] += width
        free = room[step].tolist()
        for at in np.flatnonzero(amounts[step] > _NOISE):
            while (wanted := amounts[step, at] - routed[step, at]) > _NOISE and (path := _path(homes[at], left, free)):
                hops = list(pairwise(path))
                sent = min(wanted, free[path[-1]], *(left[start][end] for start, end in hops))
                for start, end in hops:
                    left[start][end] -= sent
                    left[end][start] += sent
                free[path[-1]] -= sent
                routed[step, at] += sent
    return routed


def _path(home: int, left: dict[int, dict[int, float]], free: list[float]) -> list[int]:
    """The shortest to a place with room, or none."""
    came_from, waiting = {home: home}, deque([home])
    while waiting:
        if free[place := waiting.popleft()] > _NOISE:
            path = [place]
            while path[-1] != home:
                path.append(came_from[path[-1]])
            return path[::-1]
        for other, width in left[place].items():
            if width > _NOISE and other not in came_from:
                came_from[other] = place
                waiting.append(other)
    return []


def _base(result: Result, table: str, column: str) -> Floats:
    return np.asarray(by_state(result, table, column, [BASE_STATE])[0])
