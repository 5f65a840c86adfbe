"""Makes a QP smaller by solving some of its equations for one variable each.

That merges the nodes of a network that are joined by arcs without resistance: their potentials are equal, and the free
flows between them add their balances up. It also removes the variables that an equation only defines.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from pyscucgas.engines.embedded.matrix import Ints
from pyscucgas.engines.embedded.qp import Flags, Qp, Solution, largest, row_of_entries

Pivots = tuple[Ints, Ints]  # equations, and the column that each is solved for

_LEAST_PIVOT = 0.1  # share of the largest coefficient in its column; a smaller one would magnify rounding errors
_LONGEST_DEFINITION = 6  # entries; a longer one would fill the rows that use it


class Elimination:
    """`smaller` has the same optimum as the given QP."""

    def __init__(self, qp: Qp) -> None:
        self._qp = qp
        self._solved, self._gone = _pivots(qp)
        self._rows, self._columns = _others(self._solved, len(qp.low)), _others(self._gone, len(qp.cost))
        solved, left = qp.rows[self._solved], qp.rows[self._rows]
        self._inverse, self._uses = _inverse(solved[:, self._gone]), left[:, self._gone]
        # What is gone equals constant − terms · what is left.
        self._constant, self._terms = self._inverse @ qp.low[self._solved], self._inverse @ solved[:, self._columns]
        shift, kept = self._uses @ self._constant, self._columns
        self.smaller = Qp(
            qp.weight[kept],
            qp.cost[kept] - self._terms.T @ qp.cost[self._gone],
            qp.lower[kept],
            qp.upper[kept],
            (left[:, kept] - self._uses @ self._terms).sorted_indices(),
            qp.low[self._rows] - shift,
            qp.high[self._rows] - shift,
        )

    def shrunk(self, solution: Solution) -> Solution:
        return solution[0][self._columns], solution[1][self._rows]

    def restored(self, solution: Solution) -> Solution:
        values, duals = np.empty(len(self._qp.cost)), np.empty(len(self._qp.low))
        values[self._columns], duals[self._rows] = solution
        values[self._gone] = self._constant - self._terms @ solution[0]
        duals[self._solved] = self._inverse.T @ (self._qp.cost[self._gone] - self._uses.T @ solution[1])
        return values, duals


def _pivots(qp: Qp) -> Pivots:
    """Each kind has no entry in the columns of the later kinds, so together they can be solved in order."""
    is_equation, is_linear = qp.low == qp.high, qp.weight == 0
    is_free = np.isinf(qp.lower) & np.isinf(qp.upper)
    by_column = qp.rows.T.tocsr()

    # x = y. Their bounds are alike, so those of the one that stays hold for both.
    rows, one, other = _links(qp.rows, is_equation & (qp.low == 0), is_linear & ~is_free)
    alike = (qp.lower[one] == qp.lower[other]) & (qp.upper[one] == qp.upper[other])
    equal_rows, equal_columns = _forest(rows[alike], one[alike], other[alike], len(qp.cost))

    defining, defined = _definitions(qp.rows, is_equation, is_free & is_linear, np.diff(by_column.indptr) == 1)

    # A free column that takes from one equation what it gives to another.
    is_equation[defining] = False
    flows, balances = _forest(*_links(by_column, is_free & is_linear, is_equation), len(qp.low))
    return np.concatenate([equal_rows, defining, balances]), np.concatenate([equal_columns, defined, flows])


def _links(matrix: sparse.csr_matrix, rows: Flags, columns: Flags) -> tuple[Ints, Ints, Ints]:
    """Those of these rows that have two opposite entries, both in these columns; and the two columns."""
    pairs = np.flatnonzero(rows & (np.diff(matrix.indptr) == 2))
    first = matrix.indptr[pairs]
    one, other = matrix.indices[first], matrix.indices[first + 1]
    is_link = (matrix.data[first] == -matrix.data[first + 1]) & columns[one] & columns[other]
    return pairs[is_link], one[is_link], other[is_link]


def _forest(edges: Ints, one: Ints, other: Ints, size: int) -> tuple[Ints, Ints]:
    """The edges of a spanning forest, and the end of each that is further from its root."""
    nodes, ends = np.unique([one, other], return_inverse=True)
    (one, other), top = ends.reshape(2, -1), len(nodes)
    trees = connected_components(_graph(one, other, top + 1), directed=False)[1]
    roots = np.unique(trees, return_index=True)[1]
    joined = _graph(np.append(one, roots), np.append(other, np.full(len(roots), top)), top + 1)
    parent = breadth_first_order(joined, top, directed=False)[1]
    child = np.where(parent[one] == other, one, np.where(parent[other] == one, other, top))
    children, first = np.unique(child, return_index=True)  # of parallel edges
    return edges[first[children < top]], nodes[children[children < top]]


def _graph(one: Ints, other: Ints, size: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(one)), (one, other)), (size, size))


def _definitions(matrix: sparse.csr_matrix, is_equation: Flags, is_free: Flags, is_single: Flags) -> Pivots:
    """Short equations with one free column. None has a column of a single entry, which is cheaper as it is."""
    lengths, row_of, sizes = np.diff(matrix.indptr), row_of_entries(matrix), np.abs(matrix.data)
    free, single = (np.bincount(row_of, flags[matrix.indices], len(lengths)) for flags in (is_free, is_single))
    defines = is_equation & (lengths <= _LONGEST_DEFINITION) & (free == 1) & (single == 0)
    is_large = sizes >= _LEAST_PIVOT * largest(matrix.indices, sizes, len(is_free))[matrix.indices]
    entries = np.flatnonzero(defines[row_of] & is_free[matrix.indices] & is_large)
    columns, first = np.unique(matrix.indices[entries], return_index=True)
    return row_of[entries[first]], columns.astype(np.intp)


def _inverse(matrix: sparse.csr_matrix) -> sparse.csr_matrix:
    """Of one that is triangular in some order. The powers of its part off the diagonal then come to nothing."""
    inverse = sparse.diags(1 / matrix.diagonal(), format="csr")
    power = -inverse @ (matrix - sparse.diags(matrix.diagonal()))
    while power.nnz:
        inverse, power = inverse + power @ inverse, power @ power
    return inverse


def _others(positions: Ints, size: int) -> Ints:
    return np.delete(np.arange(size), positions)
