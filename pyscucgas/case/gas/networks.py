"""Which gas nodes are connected. A network is named by the first of its nodes."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from pyscucgas.case.schema import GAS_LINKS
from pyscucgas.case.types import Case

Link = tuple[str, str]


def network_of_nodes(case: Case) -> "pd.Series[str]":
    """The network of each node. A closed valve connects nothing."""
    tables = (case.valves[case.valves["open"]] if name == "valves" else case.table(name) for name in GAS_LINKS)
    links = [link for table in tables for link in zip(table["from_node"], table["to_node"], strict=True)]
    nodes = case.gas_nodes.index
    network = networks(nodes, links)
    return pd.Series([network[node] for node in nodes], nodes, dtype=object)


def network_of_pipes(case: Case) -> "pd.Series[str]":
    return network_of_nodes(case).reindex(case.pipes["from_node"]).set_axis(case.pipes.index)


def both_ways(links: list[Link]) -> list[Link]:
    return [*links, *((end, start) for start, end in links)]


def networks(nodes: Iterable[str], links: list[Link]) -> dict[str, str]:
    """For each node, the first of those that the links join it to, whichever way they point."""
    return first_to_reach([*nodes, *(start for start, _ in links)], both_ways(links))


def first_to_reach(starts: Iterable[str], links: Iterable[Link]) -> dict[str, str]:
    """For each node that these one-way links lead to from `starts`, the first start that gets there.

    Every run needs this, and importing scipy for it would add a tenth to the time of a small one.
    """
    neighbours = defaultdict(list)
    for start, end in links:
        neighbours[start].append(end)
    origin: dict[str, str] = {}
    for start in starts:
        waiting = [start]
        while waiting:
            if (node := waiting.pop()) not in origin:
                origin[node] = start
                waiting += neighbours[node]
    return origin
