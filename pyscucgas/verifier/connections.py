"""The gas connections that hold no gas: compressors, regulators, short pipes and valves."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyscucgas.case import Case
from pyscucgas.verifier.checks import NOT_APPLICABLE, TOLERANCE, Array, Check, largest, outside
from pyscucgas.verifier.contingencies import left_of
from pyscucgas.verifier.sheets import Sheet, Sheets, column

CONNECTIONS = {
    "compressors": "compressor_flows",
    "regulators": "regulator_flows",
    "short_pipes": "short_pipe_flows",
    "valves": "valve_flows",
}


def connection_checks(case: Case, sheets: Sheets) -> list[Check]:
    pressures = sheets["node_pressures"]["pressure_bar"]
    compressors, regulators, short_pipes, valves = (sheets[name] for name in CONNECTIONS.values())
    is_open = column(case.valves, "open")
    return [
        *_fallible_station_checks(case, "compressor", compressors, pressures, 1),
        *_fallible_station_checks(case, "regulator", regulators, pressures, column(case.regulators, "min_ratio")),
        *_joint_checks("short pipe", case.short_pipes, short_pipes, end_values(case, case.short_pipes, pressures)),
        *_joint_checks("valve", case.valves, valves, end_values(case, case.valves, pressures), is_open),
        valves.rule("closed valves", np.where(is_open, 0, abs(valves["flow_ksm3_h"])), "kSm³/h"),
    ]


def _fallible_station_checks(
    case: Case, kind: str, sheet: Sheet, pressures: Array, least_ratio: Array | float
) -> list[Check]:
    stations, left, flow = case.table(f"{kind}s"), left_of(case, kind, sheet.axes[0]), abs(sheet["flow_ksm3_h"])
    works, cut = left > 0, (left > 0) & (left < 1)
    beyond_cut = flow - np.where(cut, left, 1) * column(stations, "max_ksm3_h")
    return [
        *_station_checks(kind, stations, sheet, end_values(case, stations, pressures), least_ratio, works),
        sheet.rule(f"{kind}s cut back", np.where(cut, beyond_cut, NOT_APPLICABLE), "kSm³/h"),
        sheet.law(f"failed {kind}s", np.where(works, 0, flow), "kSm³/h"),
    ]


def end_values(case: Case, links: pd.DataFrame, values: Array) -> tuple[Array, Array]:
    """The nodes' values at each link's first and second node."""
    start, end = (case.gas_nodes.index.get_indexer(pd.Index(links[side])) for side in ("from_node", "to_node"))
    return values[..., start], values[..., end]


def is_shut(stations: pd.DataFrame, flow: Array) -> Array:
    """One that can shut is taken to be shut whenever it carries nothing."""
    shut: Array = column(stations, "can_shut") & (abs(flow) <= TOLERANCE)
    return shut


def _station_checks(
    name: str,
    stations: pd.DataFrame,
    sheet: Sheet,
    ends: tuple[Array, Array],
    least: ArrayLike,
    works: ArrayLike,
) -> list[Check]:
    flow, (start, end) = sheet["flow_ksm3_h"], ends
    mode, most, ratio = (column(stations, key) for key in ("mode", "max_ksm3_h", "max_ratio"))
    forwards = outside(end, np.multiply(least, start), ratio * start)
    if name == "regulator":
        drops = column(stations, "min_drop_bar"), column(stations, "max_drop_bar")
        forwards = largest(forwards, outside(start - end, *drops))
    turned = outside(start, np.multiply(least, end), ratio * end)
    backwards = np.select([mode == "reversible", mode == "bypass"], [turned, abs(end - start)], forwards)
    # With no flow, either way of working will do.
    error = np.select([flow > TOLERANCE, flow < -TOLERANCE], [forwards, backwards], np.minimum(forwards, backwards))
    return [
        sheet.rule(f"{name} flows", outside(flow, np.where(mode == "one_way", 0, -most), most), "kSm³/h"),
        sheet.rule(f"{name} ratios", np.where(works & ~is_shut(stations, flow), error, 0), "bar"),
    ]


def _joint_checks(
    name: str, joints: pd.DataFrame, sheet: Sheet, ends: tuple[Array, Array], is_open: ArrayLike = True
) -> list[Check]:
    return [
        sheet.rule(f"{name} flows", abs(sheet["flow_ksm3_h"]) - column(joints, "max_ksm3_h"), "kSm³/h"),
        sheet.rule(f"{name} pressures", np.where(is_open, abs(ends[0] - ends[1]), 0), "bar"),
    ]
