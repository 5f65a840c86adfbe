"""Takes out of a QP what leaves an interior point method no interior to move in."""

import numpy as np

from pyscucgas.engines.embedded.qp import TOLERANCE, Qp, Solution, largest, row_of_entries


class Pruning:
    """`smaller` lacks the fixed columns, the rows that are empty or free, and the slacks that cost nothing.

    The barrier would drive such a slack towards infinity, and spoil the start of the next QP, in which it has a price.
    It can meet its rows whatever the other columns do, so those go too.
    """

    def __init__(self, qp: Qp) -> None:
        self._qp, matrix = qp, qp.rows
        rows, columns = row_of_entries(matrix), matrix.indices
        tightens = np.isfinite(np.where(matrix.data > 0, qp.high[rows], qp.low[rows]))
        is_slack = (qp.cost == 0) & (qp.weight == 0) & np.isinf(qp.upper)
        is_slack[columns[tightens]] = False
        self._slack_entries = np.flatnonzero(is_slack[columns])

        self._columns = (qp.lower < qp.upper) & ~is_slack
        self._settled = np.where(self._columns, 0.0, np.clip(0.0, qp.lower, qp.upper))
        shift = matrix @ self._settled
        low, high = qp.low - shift, qp.high - shift
        binds = np.isfinite(low) | np.isfinite(high)
        binds[rows[self._slack_entries]] = False
        is_empty = np.bincount(rows, self._columns[columns], len(low)) == 0
        self._rows = binds & ~is_empty
        is_broken = binds & is_empty & (np.maximum(low, -high) > 10 * TOLERANCE)
        self.is_infeasible = bool(is_broken.any() or (low > high).any() or (qp.lower > qp.upper).any())
        weight, cost, lower, upper = (array[self._columns] for array in (qp.weight, qp.cost, qp.lower, qp.upper))
        left = matrix[self._rows][:, np.flatnonzero(self._columns)]
        self.smaller = Qp(weight, cost, lower, upper, left, low[self._rows], high[self._rows])

    def shrunk(self, solution: Solution) -> Solution:
        return solution[0][self._columns], solution[1][self._rows]

    def restored(self, solution: Solution) -> Solution:
        """Each slack is as small as its rows allow."""
        qp, entries = self._qp, self._slack_entries
        values, duals = self._settled.copy(), np.zeros(len(qp.low))
        values[self._columns], duals[self._rows] = solution
        rows, factors = row_of_entries(qp.rows)[entries], qp.rows.data[entries]
        lacking = np.where(factors > 0, qp.low[rows], qp.high[rows]) - (qp.rows @ values)[rows]
        return values + largest(qp.rows.indices[entries], lacking / factors, len(values)), duals
