"""The kinds of array that the simulator passes around, and sums by place."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Places = NDArray[np.intp]
Flags = NDArray[np.bool_]


def total_at(places: Places, values: Floats, size: int) -> Floats:
    """Add up the last axis of `values` by place."""
    totals = np.zeros((*values.shape[:-1], size))
    np.add.at(totals.T, places, values.T)
    return totals
