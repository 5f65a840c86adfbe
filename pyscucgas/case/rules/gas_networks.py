"""Rules that depend on which gas nodes are connected."""

import numpy as np

from pyscucgas.case.gas.networks import Link, both_ways, first_to_reach
from pyscucgas.case.intake.draft import Array, Draft, DraftTable
from pyscucgas.case.schema import GAS_LINKS

_TARGET = "min_final_linepack_ksm3"


def check_gas_networks(draft: Draft) -> None:
    if any(draft[name].damaged or draft[name].faulty for name in ("gas_nodes", "wells", "storages", *GAS_LINKS)):
        return
    joints = _links(draft["short_pipes"]) + _links(draft["valves"], draft["valves"]["open"])
    stations = draft["compressors"], draft["regulators"]
    forwards = [link for table in stations for link in _links(table)]
    two_way = [link for table in stations for link in _links(table, table["mode"] != "one_way")]
    passable = both_ways(_links(draft["pipes"]) + joints + two_way) + forwards
    _check_targets(draft, first_to_reach(draft["gas_nodes"].ids, both_ways(passable)))
    _check_drops(draft, both_ways(joints))
    _warn_of_unsupplied_nodes(draft, passable)


def _links(table: DraftTable, where: Array | bool = True) -> list[Link]:
    chosen = np.broadcast_to(where, len(table)).astype(bool)
    return list(zip(table["from_node"][chosen], table["to_node"][chosen], strict=True))


def _check_targets(draft: Draft, network: dict[str, str]) -> None:
    nodes = draft["gas_nodes"]
    given = ~np.isnan(nodes[_TARGET])
    if draft.settings.gas.min_final_linepack_ksm3 is not None:
        nodes.refuse(given, _TARGET, f"is given for {{id}}, and as a total in {draft.settings.label}. Keep one.")
    holder = {network[node]: node for node in reversed(nodes.ids[given])}
    first = np.array([holder.get(network[node], node) for node in nodes.ids], object)
    text = "{id} is connected to {first}, which has a target too. Give each network's total at one of its nodes."
    nodes.refuse(given & (first != nodes.ids), _TARGET, text, first=first)
    piped = {network.get(node) for node in draft["pipes"]["from_node"]}
    pipeless = np.array([network[node] not in piped for node in nodes.ids], bool)
    nodes.warn((nodes[_TARGET] > 0) & pipeless, _TARGET, "no pipe is connected to {id}, so this cannot be met.")


def _check_drops(draft: Draft, joints: list[Link]) -> None:
    """A drop between two pressures that are tied together would leave the model with no solution."""
    regulators, tied = draft["regulators"], first_to_reach(draft["gas_nodes"].ids, joints)
    bridged = np.array([tied.get(start, start) == tied.get(end, end) for start, end in _links(regulators)], bool)
    regulators.refuse(
        bridged & (regulators["min_drop_bar"] > 0) & ~regulators["can_shut"].astype(bool),
        "min_drop_bar",
        "{id} must lower the pressure, but short pipes or open valves join its ends. Close a valve, or set can_shut.",
    )


def _warn_of_unsupplied_nodes(draft: Draft, passable: list[Link]) -> None:
    nodes, demand = draft["gas_nodes"], draft["gas_demand"]
    supplied = first_to_reach([*draft["wells"]["node"], *draft["storages"]["node"]], passable)
    users = {*draft["units"]["gas_node"], *(node for node, flows in demand.columns.items() if (flows > 0).any())}
    nodes.warn(
        [node in users and node not in supplied for node in nodes.ids],
        nodes.id_column,
        "{id} uses gas, but no well or storage can reach it, so it has only the line pack to draw on. "
        "Look for a missing pipe, a closed valve, or a compressor or regulator that points the other way.",
    )
