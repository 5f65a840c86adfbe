"""Solves a Program with weighted squares by a sparse interior point method: PIQP, and Clarabel where that fails."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyscucgas.engines.embedded.matrix import Ints, Program
from pyscucgas.engines.interface import Floats

_COST_SCALE = 30.0  # PIQP stalls on much larger costs, and its regularisation slows it on much smaller ones
_TOLERANCE = 1e-6
_GAP = 1e-7
_AT_BOUND = 1e-7
_MOST_ITERATIONS = 100


@dataclass(frozen=True)
class _Qp:
    """Minimise ½ weight·x² + cost·x with lower ≤ x ≤ upper and low ≤ rows·x ≤ high."""

    weight: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    rows: sparse.csr_matrix
    low: Floats
    high: Floats


def solve_qp(program: Program, weights: Floats, order: Ints) -> tuple[Floats, Floats] | None:
    """The values and the duals, or None if neither solver finds them.

    The columns are taken in this `order`, so that the last digits do not depend on the history of the problem.
    """
    rows = program.rows
    starts = np.concatenate([[0], np.cumsum(rows.lengths)])
    matrix = sparse.csr_matrix((rows.values, rows.columns, starts), (len(starts) - 1, len(order)), copy=True)
    matrix.eliminate_zeros()
    # A fixed column or an empty row leaves no interior to move in.
    is_free = program.lower < program.upper
    free, fixed = order[is_free[order]], order[~is_free[order]]
    settled = matrix[:, fixed].sorted_indices() @ program.lower[fixed]
    matrix, low, high = matrix[:, free].sorted_indices(), rows.lower - settled, rows.upper - settled
    kept = (matrix.getnnz(axis=1) > 0) & (np.isfinite(low) | np.isfinite(high))
    if (np.maximum(low, -high)[~kept] > 10 * _TOLERANCE).any() or (program.lower > program.upper).any():
        return None
    costs = (array[free] / _COST_SCALE for array in (weights, program.cost))
    qp = _Qp(*costs, program.lower[free], program.upper[free], matrix[kept], low[kept], high[kept])
    found = (_by_piqp(qp) or _by_clarabel(qp)) if free.size else None
    if found is None:
        return None
    values, duals = program.lower.copy(), np.zeros(len(kept))
    # What the barrier keeps off a bound would be charged at a penalty's price.
    values[free] = np.where(
        found[0] < qp.lower + _AT_BOUND, qp.lower, np.where(found[0] > qp.upper - _AT_BOUND, qp.upper, found[0])
    )
    duals[kept] = _COST_SCALE * found[1]
    return values, duals


def _by_piqp(qp: _Qp) -> tuple[Floats, Floats] | None:
    import piqp

    solver, equal = piqp.SparseSolver(), qp.low == qp.high
    settings = solver.settings
    settings.eps_abs, settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = _TOLERANCE, 1e-4, _GAP
    settings.max_iter = _MOST_ITERATIONS
    solver.setup(
        sparse.diags(qp.weight, format="csc"),
        qp.cost,
        qp.rows[equal].tocsc(),
        qp.low[equal],
        qp.rows[~equal].tocsc(),
        qp.low[~equal],
        qp.high[~equal],
        qp.lower,
        qp.upper,
    )
    if solver.solve() != piqp.PIQP_SOLVED:
        return None
    result, duals = solver.result, np.empty(len(equal))
    duals[equal], duals[~equal] = -result.y, result.z_l - result.z_u
    return np.array(result.x), duals


def _by_clarabel(qp: _Qp) -> tuple[Floats, Floats] | None:
    import clarabel

    # Clarabel knows only rows, each an equation or an upper limit.
    rows = sparse.vstack([qp.rows, sparse.identity(len(qp.cost))], format="csr")
    low, high = np.concatenate([qp.low, qp.lower]), np.concatenate([qp.high, qp.upper])
    equal = np.flatnonzero(low == high)
    capped, floored = (np.flatnonzero(np.isfinite(side) & (low < high)) for side in (high, low))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.direct_solve_method = False, "qdldl"
    solution = clarabel.DefaultSolver(
        sparse.diags(qp.weight, format="csc"),
        qp.cost,
        sparse.vstack([rows[equal], rows[capped], -rows[floored]], format="csc"),
        np.concatenate([high[equal], high[capped], -low[floored]]),
        [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(capped) + len(floored))],
        settings,
    ).solve()
    if solution.status != clarabel.SolverStatus.Solved:
        return None
    signs = np.repeat([-1.0, 1.0], [len(equal) + len(capped), len(floored)])
    duals = np.bincount(np.concatenate([equal, capped, floored]), signs * solution.z, len(low))
    return np.array(solution.x), duals[: len(qp.low)].astype(float)
