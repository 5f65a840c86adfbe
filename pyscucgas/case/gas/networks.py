"""Which gas nodes are connected. A network is named by the first of its nodes."""

from collections.abc import Iterable, Sequence
from itertools import chain, compress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pyscucgas.case.schema import GAS_LINKS
from pyscucgas.case.types import Case

if TYPE_CHECKING:
    from scipy.sparse import csr_array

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


def networks(nodes: Iterable[str], links: Sequence[Link]) -> dict[str, str]:
    """For each node, the first of those that the links join it to, whichever way they point."""
    names = list(dict.fromkeys(chain(nodes, *links)))
    if not links:
        return {name: name for name in names}
    from scipy.sparse.csgraph import connected_components

    _, part = connected_components(_graph(names, links), directed=False)
    firsts = np.unique(part, return_index=True)[1]
    return {name: names[first] for name, first in zip(names, firsts[part], strict=True)}


def reached(starts: Sequence[str], links: Sequence[Link]) -> set[str]:
    """The nodes that these one-way links lead to from `starts`."""
    if not (starts and links):
        return set(starts)
    from scipy.sparse.csgraph import dijkstra

    names = list(dict.fromkeys(chain(starts, *links)))
    distance = dijkstra(_graph(names, links), indices=np.arange(len(set(starts))), min_only=True)
    return set(compress(names, np.isfinite(distance)))


def _graph(names: Sequence[str], links: Sequence[Link]) -> "csr_array[np.float64]":
    from scipy.sparse import csr_array

    position = {name: number for number, name in enumerate(names)}
    starts, ends = np.array([(position[start], position[end]) for start, end in links], np.int32).T
    return csr_array((np.ones(len(links)), (starts, ends)), shape=(len(names), len(names)))
