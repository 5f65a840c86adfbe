"""The linear system of an interior point step, on QDLDL's sparse factorisation."""

from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from pyscucgas.engines.embedded.qp import largest
from pyscucgas.engines.interface import Floats

# This share of a row's or a column's largest coefficient lets the factorisation pivot in any order. The product of the
# two must stay above the rounding error in that coefficient's square, or the factors are noise.
_REGULARISATION = 1e-7
_LEAST_REGULARISATION = 1e-11


class Factors:
    """Those of the last matrix. Finding an order for the pivots takes as long as four factorisations, so it is kept."""

    def __init__(self) -> None:
        self._solver: qdldl.Solver = None
        self._pattern: list[Any] = []

    def prepare(self, upper: sparse.csc_matrix) -> None:
        """For matrices with entries where this one has them."""
        pattern = [upper.indptr, upper.indices]
        if not self._pattern or not all(map(np.array_equal, pattern, self._pattern)):
            self._solver, self._pattern = None, pattern

    def update(self, upper: sparse.csc_matrix) -> None:
        if self._solver is None:
            self._solver = qdldl.Solver(upper, upper=True)
        else:
            self._solver.update(upper, upper=True)

    def solve(self, right: Floats) -> Floats:
        solution: Floats = self._solver.solve(right)
        return solution


class NewtonSystem:
    """Solves H x − A' y = f and A x + δ y = g, for a diagonal H. Columns with one entry are eliminated beforehand."""

    def __init__(self, matrix: sparse.csc_matrix, factors: Factors) -> None:
        is_single = np.diff(matrix.indptr) <= 1
        self._single, self._core = np.flatnonzero(is_single), np.flatnonzero(~is_single)
        self._singles = matrix[:, self._single].tocsr()
        self._singles_across, self._squares = self._singles.T.tocsr(), self._singles.power(2)
        left, right = (sparse.identity(size, format="csr") for size in (len(self._core), matrix.shape[0]))
        blocks: list[list[sparse.csr_matrix | None]] = [[left, matrix[:, self._core].T.tocsr()], [None, right]]
        upper: Any = sparse.bmat(blocks, format="csc")  # the stubs lose the format
        self._upper = upper.sorted_indices()
        self._factors = factors
        factors.prepare(self._upper)
        self._diagonal = np.empty(0)
        entries, (rows, columns) = matrix.tocoo(), matrix.shape
        sizes = np.abs(entries.data)
        self._sizes = largest(entries.row, sizes, rows), largest(entries.col, sizes, columns)
        self.reset()

    def reset(self) -> None:
        self._for_rows, self._for_columns = (_REGULARISATION * np.maximum(size, 1.0) for size in self._sizes)

    def loosen(self, x: Floats, y: Floats, tolerances: tuple[float, float]) -> None:
        """Regularise less where that is what keeps this step from meeting the tolerances of columns and rows."""
        for shift, step, tolerance in zip((self._for_columns, self._for_rows), (x, y), tolerances, strict=True):
            shift[(shift * np.abs(step) > tolerance) & (shift > _LEAST_REGULARISATION)] /= 5

    def factorise(self, diagonal: Floats) -> None:
        self._diagonal = diagonal + self._for_columns
        folded = self._squares @ (1 / self._diagonal[self._single]) + self._for_rows
        self._upper.data[self._upper.indptr[1:] - 1] = np.append(self._diagonal[self._core], -folded)
        self._factors.update(self._upper)

    def solve(self, f: Floats, g: Floats) -> tuple[Floats, Floats]:
        single, x = self._single, np.empty(len(f))
        both = self._factors.solve(np.append(f[self._core], g - self._singles @ (f[single] / self._diagonal[single])))
        x[self._core], y = both[: len(self._core)], -both[len(self._core) :]
        x[single] = (f[single] + self._singles_across @ y) / self._diagonal[single]
        return x, y
