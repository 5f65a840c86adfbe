"""A QP with a diagonal Hessian, as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pyscucgas.engines.embedded.matrix import Ints
from pyscucgas.engines.interface import Floats

Flags = NDArray[np.bool_]
Solution = tuple[Floats, Floats]  # the values, and the rows' duals

TOLERANCE = 1e-6  # of rows and bounds


@dataclass(frozen=True)
class Qp:
    """Minimise ½ weight·x² + cost·x with lower ≤ x ≤ upper and low ≤ rows·x ≤ high."""

    weight: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    rows: sparse.csr_matrix
    low: Floats
    high: Floats


def row_of_entries(matrix: sparse.csr_matrix) -> Ints:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def largest(positions: NDArray[np.integer], values: Floats, size: int) -> Floats:
    """The greatest of the values at each position, and at least 0."""
    found = np.zeros(size)
    np.maximum.at(found, positions, values)
    return found
