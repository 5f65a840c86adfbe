"""Solves a Program with weighted squares. No way of solving it may do more than a set amount of work."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from pyscucgas.engines.embedded.elimination import Elimination
from pyscucgas.engines.embedded.highs import Answer, LpSolver
from pyscucgas.engines.embedded.interior_point import InteriorPoint
from pyscucgas.engines.embedded.matrix import Program, Rows, dot
from pyscucgas.engines.embedded.newton_system import Factors
from pyscucgas.engines.embedded.pruning import Pruning
from pyscucgas.engines.embedded.qp import TOLERANCE, Qp, Solution
from pyscucgas.engines.interface import Floats, Outcome
from pyscucgas.engines.policy import SQUARE_CORNERS, Attempt
from pyscucgas.runtime.clock import Clock
from pyscucgas.runtime.fallbacks import count_fallback

COST_SCALE = 30.0  # $: makes duals of the size that the regularisation suits
_NEGLIGIBLE = 1e-3  # $
_SIMPLEX_WORK = 300_000_000  # pivots × rows


class Reduced:
    """A Program with squares as the smallest QP that we can make of it."""

    def __init__(self, program: Program, weights: Floats) -> None:
        self._program, rows, matrix = program, program.rows, _matrix(program)
        matrix.eliminate_zeros()
        matrix.sort_indices()
        weight, cost = weights / COST_SCALE, program.cost / COST_SCALE
        self._pruning = Pruning(Qp(weight, cost, program.lower, program.upper, matrix, rows.lower, rows.upper))
        self._elimination = Elimination(self._pruning.smaller)
        self.qp = self._elimination.smaller
        self.is_for_simplex = self._pruning.is_infeasible or not self.qp.rows.nnz

    def shrunk(self, solution: Solution) -> Solution:
        return self._elimination.shrunk(self._pruning.shrunk((solution[0], solution[1] / COST_SCALE)))

    def restored(self, solution: Solution) -> Solution:
        values, duals = self._pruning.restored(self._elimination.restored(solution))
        # The barrier keeps every variable a little off its bound, which would read as a trace of each violation.
        lower, upper = self._program.lower, self._program.upper
        near = np.minimum(TOLERANCE, _NEGLIGIBLE / np.maximum(np.abs(self._program.cost), 1e-9))
        return np.select([values < lower + near, values > upper - near], [lower, upper], values), COST_SCALE * duals


class QpSolver:
    """Solves one problem's QPs in turn."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._factors = clock, Factors()

    def solve(self, program: Program, weights: Floats, start: Solution | None, leeway: float) -> Answer:
        """`start` is the solution of a similar Program. If all ways fail, a point comes with the status `limit`."""
        reduced = Reduced(program, weights)
        method = InteriorPoint(reduced.qp, self._factors, leeway / COST_SCALE)
        found = None if reduced.is_for_simplex else self._by_interior_point(method, start and reduced.shrunk(start))
        if found:
            return _answer(program, weights, reduced.restored(found))
        if self._clock.stop_reason:
            return Answer(Outcome("limit"))

        # The simplex method can tell that there is no solution, or else finds one that is nearly right.
        if not reduced.is_for_simplex:
            count_fallback("qp_by_simplex")
        pieces = _in_pieces(program, weights)
        pivots = _SIMPLEX_WORK // (len(pieces.rows.numbers) + 1)
        answer = LpSolver(self._clock).attempt(pieces, Attempt({"simplex_iteration_limit": pivots}))
        if answer is None:
            count_fallback("qp_unsolved")
            answer = _answer(program, weights, reduced.restored(method.nearest))
            return replace(answer, outcome=Outcome("limit", answer.outcome.objective))
        if answer.values is None or answer.duals is None:
            return answer
        return _answer(program, weights, (answer.values[: len(weights)], answer.duals[: len(program.rows.numbers)]))

    def _by_interior_point(self, method: InteriorPoint, start: Solution | None) -> Solution | None:
        with np.errstate(all="ignore"):  # on an infeasible QP the iterates overflow
            for guess in (start, None) if start else (None,):
                if found := method.solve(guess, lambda: self._clock.stop_reason):
                    return found
        if self._clock.stop_reason:
            return None
        count_fallback("qp_by_piqp")
        # Without scaled costs, PIQP can take a penalty for infeasibility. So that is a second try.
        return by_piqp(method.qp, scaled=False) or by_piqp(method.qp, scaled=True)


def _answer(program: Program, weights: Floats, solution: Solution) -> Answer:
    objective = dot(program.cost + weights * solution[0] / 2, solution[0]) + program.offset
    return Answer(Outcome("optimal", objective, objective), *solution)


def _matrix(program: Program) -> sparse.csr_matrix:
    rows, starts = program.rows, np.append(0, np.cumsum(program.rows.lengths))
    return sparse.csr_matrix((rows.values, rows.columns, starts), (len(rows.numbers), len(program.columns)), copy=True)


def _in_pieces(program: Program, weights: Floats) -> Program:
    """With more columns and rows at its end: each squared variable is the sum of pieces that grow dearer from 0."""
    squared, corners = np.flatnonzero(weights), np.array(SQUARE_CORNERS)
    slopes, widths = (corners[:-1] + corners[1:]) / 2, np.diff(corners)
    widths[[0, -1]] = np.inf
    own = sparse.identity(len(weights), format="csr")[squared]
    sums = sparse.kron(sparse.identity(len(squared)), -np.sign(slopes)[None])
    blocks: list[list[Any]] = [[_matrix(program), None], [own, sums]]
    matrix: Any = sparse.bmat(blocks, format="csr")  # the stubs lose the format
    low, high = (np.pad(side, (0, len(squared))) for side in (program.rows.lower, program.rows.upper))
    return replace(
        program,
        rows=Rows(np.arange(len(low)), low, high, np.diff(matrix.indptr), matrix.indices, matrix.data),
        columns=np.arange(matrix.shape[1]),
        lower=np.pad(program.lower, (0, sums.shape[1])),
        upper=np.append(program.upper, np.tile(widths, len(squared))),
        integer=np.zeros(matrix.shape[1], bool),
        cost=np.append(program.cost, np.outer(weights[squared], np.abs(slopes))),
    )


def by_piqp(qp: Qp, *, scaled: bool) -> Solution | None:
    import piqp

    solver, equal = piqp.SparseSolver(), qp.low == qp.high
    settings = solver.settings
    settings.eps_abs, settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = TOLERANCE, 1e-4, 1e-7
    settings.max_iter, settings.preconditioner_scale_cost = 100, scaled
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
