"""A case's gas network as arrays: all that stays the same through the day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.simulator.arrays import Flags, Floats, Places

DEVICES = ("compressor", "regulator", "short_pipe", "valve")
SOURCES = ("well", "storage")


@dataclass(frozen=True)
class Network:
    """Devices are in the order of `DEVICES`, and sources in that of `SOURCES`."""

    nodes: pd.Index
    elements: Mapping[str, pd.Index]  # the ids of each kind
    min_bar: Floats
    max_bar: Floats
    held_bar: Floats  # NaN unless the node's sources hold it at one pressure
    source_nodes: Places
    inlets: Places
    outlets: Places
    is_station: Flags  # a compressor or a regulator, where the others only join two nodes
    is_two_way: Flags
    can_shut: Flags
    max_flow: Floats
    units: pd.Index  # those that burn gas
    unit_nodes: Places


def read_network(case: Case) -> Network:
    nodes = case.gas_nodes
    devices = {kind: case.table(f"{kind}s") for kind in DEVICES}
    units = case.units[case.units["gas_node"] != ""]

    def of_devices(column: str, otherwise: object = None) -> np.ndarray:
        return np.array([cell for table in devices.values() for cell in table.get(column, [otherwise] * len(table))])

    source_nodes = node_places(case, [*case.wells["node"], *case.storages["node"]])
    low, high = nodes["min_bar"].to_numpy(float), nodes["max_bar"].to_numpy(float)
    return Network(
        nodes=nodes.index,
        elements={kind: case.table(f"{kind}s").index for kind in ("pipe", *DEVICES, *SOURCES)},
        min_bar=low,
        max_bar=high,
        held_bar=np.where((low == high) & np.isin(np.arange(len(nodes)), source_nodes), low, np.nan),
        source_nodes=source_nodes,
        inlets=node_places(case, of_devices("from_node")),
        outlets=node_places(case, of_devices("to_node")),
        is_station=np.arange(sum(map(len, devices.values()))) < len(case.compressors) + len(case.regulators),
        is_two_way=np.array([mode != "one_way" for mode in of_devices("mode")], bool),
        can_shut=of_devices("can_shut", False).astype(bool),
        max_flow=of_devices("max_ksm3_h").astype(float),
        units=units.index,
        unit_nodes=node_places(case, units["gas_node"]),
    )


def node_places(case: Case, ids: "pd.Series[str] | np.ndarray | list[str]") -> Places:
    return case.gas_nodes.index.get_indexer(pd.Index(ids, dtype=str))
