"""Mehrotra's primal-dual interior point method for a QP with a diagonal Hessian, on QDLDL's sparse factorisation.

It exists because it can start from the solution of a similar QP, which PIQP and Clarabel cannot. In a sequence of small
steps that takes a quarter of the iterations.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from pyscucgas.engines.interface import Floats

TOLERANCE = 1e-6  # of rows and bounds
_DUAL_TOLERANCE, _GAP, _LEAST_GAP = 1e-4, 1e-7, 1e-4
_REGULARISATION = 1e-7  # lets the factorisation pivot in any order; its square must stay above the rounding error
_LEAST_REGULARISATION, _NEAR_THE_END = 1e-11, 1e-3
_COLD_BARRIER, _COLD_DISTANCE = 1e4, 100.0
_WARM_BARRIER, _WARM_DISTANCE, _ROOM_PER_UNMET = 1e-2, 1.0, 20.0
_ACCEPTABLE = 20.0  # times the dual tolerance and the gap, if rounding errors allow no better
_TO_BOUNDARY = 0.995
_MOST_COLD, _MOST_WARM, _WARM_TRIAL, _PATIENCE = 100, 40, 3, 4  # iterations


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


@dataclass(frozen=True)
class _Iterate:
    """A point, or a step. `distance` and `push` are the slack and the dual of each finite bound."""

    x: Floats
    dual: Floats
    distance: Floats
    push: Floats

    def reach(self, step: "_Iterate") -> tuple[float, float]:
        """How much of the step's primal and dual parts keeps it inside the bounds."""
        primal, dual = (
            (-move / now).max(initial=0.0) for move, now in ((step.distance, self.distance), (step.push, self.push))
        )
        return 1 / max(1.0, primal / _TO_BOUNDARY), 1 / max(1.0, dual / _TO_BOUNDARY)

    def moved(self, step: "_Iterate") -> "_Iterate":
        primal, dual = self.reach(step)
        return _Iterate(
            self.x + primal * step.x,
            self.dual + dual * step.dual,
            self.distance + primal * step.distance,
            self.push + dual * step.push,
        )

    @property
    def gap(self) -> float:
        return float((self.distance * self.push).sum())


class InteriorPoint:
    """One QP, in which each inequality has become an equation with a bounded slack."""

    def __init__(self, qp: Qp) -> None:
        self._qp, self._ranged = qp, np.flatnonzero(qp.low < qp.high)
        slacks = -sparse.identity(len(qp.low), format="csc")[:, self._ranged]
        matrix = sparse.hstack([qp.rows, slacks], format="csc")
        self._rows, self._columns, self._right = matrix.tocsr(), matrix.T.tocsr(), np.where(qp.low < qp.high, 0, qp.low)
        self._weight, self._cost = (np.pad(array, (0, len(self._ranged))) for array in (qp.weight, qp.cost))
        self._lower, self._upper = np.append(qp.lower, qp.low[self._ranged]), np.append(qp.upper, qp.high[self._ranged])
        # Each finite bound reads sign · x[column] ≥ limit.
        floors, caps = np.flatnonzero(np.isfinite(self._lower)), np.flatnonzero(np.isfinite(self._upper))
        self._bounded, self._sign = np.append(floors, caps), np.repeat([1.0, -1.0], [len(floors), len(caps)])
        self._limit = np.append(self._lower[floors], -self._upper[caps])
        self._row_cost = abs(self._rows) @ np.abs(self._cost)
        self._newton = _NewtonSystem(matrix)

    def solve(
        self, start: tuple[Floats, Floats] | None, must_stop: Callable[[], object]
    ) -> tuple[Floats, Floats] | None:
        """The values and the rows' duals, from those of a similar QP if there is one. None if it does not converge."""
        point = self._cold() if start is None else self._warm(*start)
        self._newton.reset()
        best, least_error, best_at = None, _ACCEPTABLE, 0
        left = 1.0  # of the way to meeting the rows
        for iteration in range(_MOST_COLD if start is None else _MOST_WARM):
            unmet = self._right - self._rows @ point.x
            outside = self._sign * point.x[self._bounded] - self._limit - point.distance
            slope = self._reduced_cost(point.x, point.dual) - self._by_column(self._sign * point.push)
            objective = float(((self._cost + self._weight * point.x / 2) * point.x).sum())
            if must_stop() or not np.isfinite(objective):
                break
            error = self._error(point, unmet, outside, slope, objective)
            if error < least_error:
                best, least_error, best_at = (point.x[: len(self._qp.cost)], point.dual), error, iteration
            if error <= 1 or (best and iteration >= best_at + _PATIENCE):
                break
            step = self._step(point, unmet, outside, slope)
            if left <= _NEAR_THE_END and point.gap <= _NEAR_THE_END * abs(objective) + 1:
                self._newton.loosen(step.x, step.dual)
            point, left = point.moved(step), left * (1 - min(point.reach(step)))
            if start and iteration == _WARM_TRIAL and left > 0.8:  # it is jammed against the old solution's bounds
                break
        return best

    def _error(self, point: _Iterate, unmet: Floats, outside: Floats, slope: Floats, objective: float) -> float:
        """In tolerances. What is unmet of a row with a penalty must be cheap as well as small."""
        if np.abs(unmet).max(initial=0.0) > TOLERANCE or np.abs(outside).max(initial=0.0) > TOLERANCE / 100:
            return np.inf
        dual_error = (np.abs(slope) / (1 + np.abs(self._cost))).max() / _DUAL_TOLERANCE
        doubt = max(point.gap, (np.abs(unmet) * self._row_cost).sum() / 10)
        return float(max(dual_error, doubt / (_GAP * abs(objective) + _LEAST_GAP)))

    def _step(self, point: _Iterate, unmet: Floats, outside: Floats, slope: Floats) -> _Iterate:
        self._newton.factorise(self._weight + self._by_column(point.push / point.distance))

        def towards(product: Floats | float, *, refine: bool) -> _Iterate:
            """Newton's step to where each bound's distance times its push is this."""
            change = product - point.distance * point.push
            pulled = self._by_column(self._sign * (change - point.push * outside) / point.distance) - slope
            x, dual = self._newton.solve(pulled, unmet, refine=refine)
            distance = self._sign * x[self._bounded] + outside
            return _Iterate(x, dual, distance, (change - point.push * distance) / point.distance)

        predictor = towards(0.0, refine=False)
        if not point.gap:
            return predictor
        barrier = min(point.moved(predictor).gap / point.gap, 1.0) ** 2 * point.gap / len(point.push)
        primal, dual = point.reach(predictor)
        trust = 1.0 if min(primal, dual) >= 0.1 else primal * dual  # a predictor that is cut short says little
        return towards(barrier - trust * predictor.distance * predictor.push, refine=True)

    def _cold(self) -> _Iterate:
        """A dear variable starts near its bound, or its penalty would throw all the others far out."""
        room = np.minimum((self._upper - self._lower) / 2, _COLD_DISTANCE)
        room = np.minimum(room, _COLD_BARRIER / np.maximum(np.abs(self._cost), 1e-9))
        x = np.clip(0.0, self._lower + room, self._upper - room)
        distance = self._sign * x[self._bounded] - self._limit
        return _Iterate(x, np.zeros(len(self._right)), distance, _COLD_BARRIER / distance)

    def _warm(self, values: Floats, dual: Floats) -> _Iterate:
        """The given point, with each bound's distance or push raised, so that it is free to change sides."""
        x = np.append(values, (self._qp.rows @ values)[self._ranged])
        # The further the rows have moved, the more room it needs.
        room = 1 + _ROOM_PER_UNMET * np.abs(self._right - self._rows @ x).mean()
        barrier, near = _WARM_BARRIER * room**2, _WARM_DISTANCE * room
        distance = self._sign * x[self._bounded] - self._limit
        push = self._sign * self._reduced_cost(x, dual)[self._bounded]
        is_held = (distance < near) & (push > barrier / near)
        distance = np.maximum(distance, barrier / np.where(is_held, push, barrier / near))
        return _Iterate(x, dual, distance, np.where(is_held, push, barrier / distance))

    def _reduced_cost(self, x: Floats, dual: Floats) -> Floats:
        reduced: Floats = self._weight * x + self._cost - self._columns @ dual
        return reduced

    def _by_column(self, by_bound: Floats) -> Floats:
        return np.bincount(self._bounded, by_bound, len(self._cost)).astype(float)


class _NewtonSystem:
    """Solves H x − A' y = f and A x + δ y = g, for a diagonal H. Columns with one entry are eliminated beforehand."""

    def __init__(self, matrix: sparse.csc_matrix) -> None:
        self._rows, self._columns = matrix.tocsr(), matrix.T.tocsr()
        is_single = np.diff(matrix.indptr) <= 1
        self._single, self._core = np.flatnonzero(is_single), np.flatnonzero(~is_single)
        self._singles = matrix[:, self._single].tocsr()
        self._squares = self._singles.power(2)
        left, right = (sparse.identity(size, format="csr") for size in (len(self._core), matrix.shape[0]))
        blocks: list[list[sparse.csr_matrix | None]] = [[left, matrix[:, self._core].T.tocsr()], [None, right]]
        upper: Any = sparse.bmat(blocks, format="csc")  # the stubs lose the format
        self._upper = upper.sorted_indices()
        self._factors: qdldl.Solver = None
        self._diagonal = np.empty(0)
        self.reset()

    def reset(self) -> None:
        self._for_rows, self._for_columns = (np.full(size, _REGULARISATION) for size in self._rows.shape)

    def loosen(self, x: Floats, y: Floats) -> None:
        """Regularise less where that is what keeps this step from meeting the tolerances."""
        for shift, step, tolerance in ((self._for_columns, x, _DUAL_TOLERANCE), (self._for_rows, y, TOLERANCE)):
            shift[(shift * np.abs(step) > tolerance) & (shift > _LEAST_REGULARISATION)] /= 5

    def factorise(self, diagonal: Floats) -> None:
        self._diagonal = diagonal + self._for_columns
        folded = self._squares @ (1 / self._diagonal[self._single]) + self._for_rows
        self._upper.data[self._upper.indptr[1:] - 1] = np.append(self._diagonal[self._core], -folded)
        if self._factors is None:
            self._factors = qdldl.Solver(self._upper, upper=True)
        else:
            self._factors.update(self._upper, upper=True)

    def solve(self, f: Floats, g: Floats, *, refine: bool) -> tuple[Floats, Floats]:
        single, x = self._single, np.empty(len(f))
        both = self._factors.solve(np.append(f[self._core], g - self._singles @ (f[single] / self._diagonal[single])))
        x[self._core], y = both[: len(self._core)], -both[len(self._core) :]
        pulled = f + self._columns @ y
        x[single] = pulled[single] / self._diagonal[single]
        if not refine:
            return x, y
        dx, dy = self.solve(pulled - self._diagonal * x, g - self._rows @ x - self._for_rows * y, refine=False)
        return x + dx, y + dy
