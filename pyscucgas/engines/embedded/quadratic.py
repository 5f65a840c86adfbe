"""Solves a Program with weighted squares: from the last solution, afresh, and by PIQP where both of those fail."""

import numpy as np
from scipy import sparse

from pyscucgas.engines.embedded.interior_point import TOLERANCE, InteriorPoint, Qp
from pyscucgas.engines.embedded.matrix import Ints, Program
from pyscucgas.engines.interface import Floats
from pyscucgas.runtime.clock import Clock

_COST_SCALE = 30.0  # $: makes duals of the size that the regularisation suits
_NEGLIGIBLE = 1e-3  # $


def solve_qp(
    program: Program, weights: Floats, order: Ints, start: tuple[Floats, Floats] | None, clock: Clock
) -> tuple[Floats, Floats] | None:
    """The values and the duals, or None if no solver finds them. `start` has those of a similar Program.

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
    is_broken = (np.maximum(low, -high)[~kept] > 10 * TOLERANCE).any() or (program.lower > program.upper).any()
    if is_broken or (low > high).any() or not kept.any():
        return None
    weight, cost = (array[free] / _COST_SCALE for array in (weights, program.cost))
    qp = Qp(weight, cost, program.lower[free], program.upper[free], matrix[kept], low[kept], high[kept])

    found = _first_found(qp, start and (start[0][free], start[1][kept] / _COST_SCALE), clock)
    if found is None:
        return None
    values, duals = program.lower.copy(), np.zeros(len(kept))
    # The barrier keeps every variable a little off its bound, which would read as a trace of each violation.
    near = np.minimum(TOLERANCE, _NEGLIGIBLE / np.maximum(np.abs(program.cost[free]), 1e-9))
    near_lower, near_upper = found[0] < qp.lower + near, found[0] > qp.upper - near
    values[free], duals[kept] = (
        np.select([near_lower, near_upper], [qp.lower, qp.upper], found[0]),
        _COST_SCALE * found[1],
    )
    return values, duals


def _first_found(qp: Qp, start: tuple[Floats, Floats] | None, clock: Clock) -> tuple[Floats, Floats] | None:
    method = InteriorPoint(qp)
    with np.errstate(all="ignore"):  # on an infeasible QP the iterates overflow
        for guess in (start, None) if start else (None,):
            if found := method.solve(guess, lambda: clock.stop_reason):
                return found
    return None if clock.stop_reason else _by_piqp(qp)


def _by_piqp(qp: Qp) -> tuple[Floats, Floats] | None:
    import piqp

    solver, equal = piqp.SparseSolver(), qp.low == qp.high
    settings = solver.settings
    settings.eps_abs, settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = TOLERANCE, 1e-4, 1e-7
    settings.max_iter = 100
    equations, ranges = (
        (qp.rows[equal].tocsc(), qp.low[equal]),
        (qp.rows[~equal].tocsc(), qp.low[~equal], qp.high[~equal]),
    )
    solver.setup(sparse.diags(qp.weight, format="csc"), qp.cost, *equations, *ranges, qp.lower, qp.upper)
    if solver.solve() != piqp.PIQP_SOLVED:
        return None
    result, duals = solver.result, np.empty(len(equal))
    duals[equal], duals[~equal] = -result.y, result.z_l - result.z_u
    return np.array(result.x), duals
