"""Circles of DC lines that lose power, in which a surplus could be burnt."""

import numpy as np
import pandas as pd

from pyscucgas.case.grid import Flags, islands_and_bridges


def in_lossy_circles(lines: pd.DataFrame) -> Flags:
    """The lines of a table like dc_lines that could carry such a circle."""
    forward, backward = lines["max_forward_mw"] > lines["min_forward_mw"], lines["max_backward_mw"] > 0
    return circling(lines, forward.to_numpy(), backward.to_numpy())


def circling(lines: pd.DataFrame, forward: Flags, backward: Flags) -> Flags:
    """The same, if they send in just these directions."""
    is_lossy = lines["loss_share"].to_numpy(float) > 0
    if len(lines) < 2 or not is_lossy.any():
        return np.zeros(len(lines), bool)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends, buses = pd.factorize(np.append(lines["from_bus"], lines["to_bus"]))
    start, end = np.split(ends, 2)
    senders, receivers = np.append(start[forward], end[backward]), np.append(end[forward], start[backward])
    ways = coo_array((np.ones(len(senders)), (senders, receivers)), shape=(len(buses), len(buses)))
    part = connected_components(ways, connection="strong")[1]
    found = (part[start] == part[end]) & (forward | backward)
    # There and back on one line is no circle.
    found[found] = ~islands_and_bridges(len(buses), start[found].tolist(), end[found].tolist())[2]
    return np.asarray(found & np.isin(part[start], part[start[found & is_lossy]]))
