"""A primal-dual interior point method for a QP with a diagonal Hessian, with Mehrotra's and Gondzio's correctors.

It exists because PIQP and Clarabel fail on the QPs of large networks, and cannot start from the solution of a similar
QP. docs/performance.md compares them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyscucgas.engines.embedded.matrix import dot
from pyscucgas.engines.embedded.newton_system import Factors, NewtonSystem
from pyscucgas.engines.embedded.qp import TOLERANCE, Qp, Solution
from pyscucgas.engines.interface import Floats

_DUAL_TOLERANCE, _GAP, _LEAST_GAP, _LEAST_BARRIER = 1e-4, 1e-7, 1e-4, 3e-8
_ROUGH_TOLERANCE = 0.03  # of rows, bounds and slopes, in a solve with leeway
_NEAR_THE_END = 1e-3
_COLD_BARRIER, _FAR = 1e4, 100.0  # the barrier puts no variable much further than that from its only bound
_LEAST_WARM_BARRIER, _MOST_WARM_BARRIER, _WARM_DISTANCE = 1e-2, 10.0, 10.0
_ACCEPTABLE = 20.0  # times the dual tolerance and the gap, if rounding errors allow no better
_TO_BOUNDARY = 0.995
_MOST_CENTRING = 0.3  # the share of the barrier that a step may aim to keep
_CORRECTORS, _LONG_STEP, _CENTRAL = 2, 0.85, 10.0  # within this factor of the barrier, a bound needs no correction
_MOST_COLD, _MOST_WARM, _WARM_TRIAL, _PATIENCE = 150, 40, 4, 4  # iterations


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

    def products(self, step: "_Iterate", primal: float, dual: float) -> Floats:
        """Of each bound's distance and push, after so much of the step."""
        return (self.distance + primal * step.distance) * (self.push + dual * step.push)

    def moved(self, step: "_Iterate", primal: float, dual: float) -> "_Iterate":
        return _Iterate(
            self.x + primal * step.x,
            self.dual + dual * step.dual,
            self.distance + primal * step.distance,
            self.push + dual * step.push,
        )

    @property
    def gap(self) -> float:
        return dot(self.distance, self.push)


class InteriorPoint:
    """One QP, in which each inequality has become an equation with a bounded slack.

    With a `leeway`, it stops once the cost is that near its optimum and the rows are roughly met.
    """

    def __init__(self, qp: Qp, factors: Factors, leeway: float = 0.0) -> None:
        self.qp, self._leeway, self._ranged = qp, leeway, np.flatnonzero(qp.low < qp.high)
        slacks = -sparse.identity(len(qp.low), format="csc")[:, self._ranged]
        matrix = sparse.hstack([qp.rows, slacks], format="csc")
        self._rows, self._columns, self._right = matrix.tocsr(), matrix.T.tocsr(), np.where(qp.low < qp.high, 0, qp.low)
        self._weight, self._cost = (np.pad(array, (0, len(self._ranged))) for array in (qp.weight, qp.cost))
        self._lower, self._upper = np.append(qp.lower, qp.low[self._ranged]), np.append(qp.upper, qp.high[self._ranged])
        # Each finite bound reads sign · x[column] ≥ limit.
        floors, caps = np.flatnonzero(np.isfinite(self._lower)), np.flatnonzero(np.isfinite(self._upper))
        self._bounded, self._sign = np.append(floors, caps), np.repeat([1.0, -1.0], [len(floors), len(caps)])
        self._limit = np.append(self._lower[floors], -self._upper[caps])
        self._open_side = self._by_column(self._sign)  # 0 for a column with two bounds, or none
        self._row_cost = abs(self._rows) @ np.abs(self._cost)
        self._newton = NewtonSystem(matrix, factors)
        # The latest point that roughly met the rows, or else the one that came nearest.
        self.nearest: Solution = np.clip(0.0, qp.lower, qp.upper), np.zeros(len(qp.low))
        self._least_unmet = np.inf

    def solve(self, start: Solution | None, must_stop: Callable[[], object]) -> Solution | None:
        """From that of a similar QP, if there is one. None if it does not converge."""
        point = self._cold() if start is None else self._warm(*start)
        if point is None:
            return None
        self._newton.reset()
        best, least_error, best_at = None, _ACCEPTABLE, 0
        left = 1.0  # of the way to meeting the rows
        for iteration in range(_MOST_COLD if start is None else _MOST_WARM):
            unmet = self._right - self._rows @ point.x
            outside = self._sign * point.x[self._bounded] - self._limit - point.distance
            slope = self._reduced_cost(point.x, point.dual) - self._by_column(self._sign * point.push)
            objective = dot(self._cost + self._weight * point.x / 2, point.x)
            if must_stop() or not np.isfinite(objective):
                break
            error = self._error(point, unmet, outside, slope, objective)
            solution, worst_row = (point.x[: len(self.qp.cost)], point.dual), np.abs(unmet).max(initial=0.0)
            if worst_row <= max(self._least_unmet, _ROUGH_TOLERANCE):
                self.nearest, self._least_unmet = solution, worst_row
            if error < least_error:
                best, least_error, best_at = solution, error, iteration
            if error <= 1 or (best and iteration >= best_at + _PATIENCE):
                break
            step = self._step(point, unmet, outside, slope)
            if left <= _NEAR_THE_END and point.gap <= _NEAR_THE_END * abs(objective) + 1:
                self._newton.loosen(step.x, step.dual, (_DUAL_TOLERANCE, TOLERANCE))
            reach = point.reach(step)
            point, left = point.moved(step, *reach), left * (1 - min(reach))
            if start and iteration == _WARM_TRIAL and left > 0.8:  # it is jammed against the old solution's bounds
                break
        return best

    def _error(self, point: _Iterate, unmet: Floats, outside: Floats, slope: Floats, objective: float) -> float:
        """In tolerances. What is unmet of a row with a penalty must be cheap as well as small."""
        worst_row, worst_bound = np.abs(unmet).max(initial=0.0), np.abs(outside).max(initial=0.0)
        worst_slope = (np.abs(slope) / (1 + np.abs(self._cost))).max()
        doubt = max(point.gap, dot(np.abs(unmet), self._row_cost) / 10)
        is_near = max(worst_row, worst_bound, worst_slope) <= _ROUGH_TOLERANCE
        if is_near and doubt + abs(dot(point.dual, unmet)) + abs(dot(point.push, outside)) < self._leeway:
            return 1.0
        if worst_row > TOLERANCE or worst_bound > TOLERANCE / 100:
            return np.inf
        least_gap = max(_LEAST_GAP, _LEAST_BARRIER * len(point.push))
        return float(max(worst_slope / _DUAL_TOLERANCE, doubt / (_GAP * abs(objective) + least_gap)))

    def _step(self, point: _Iterate, unmet: Floats, outside: Floats, slope: Floats) -> _Iterate:
        self._newton.factorise(self._weight + self._by_column(point.push / point.distance))

        products = point.distance * point.push

        def towards(target: Floats | float, barrier: float) -> _Iterate:
            """Newton's step to where each bound's distance times its push is the target.

            The barrier would drive a cheap column far from its only bound, and the regularisation would not let it come
            back in any number of steps. So, as in Ipopt, it pays a little for the distance.
            """
            change = target - products
            pulled = self._by_column(self._sign * (change - point.push * outside) / point.distance) - slope
            x, dual = self._newton.solve(pulled - barrier / _FAR * self._open_side, unmet)
            distance = self._sign * x[self._bounded] + outside
            return _Iterate(x, dual, distance, (change - point.push * distance) / point.distance)

        predictor = towards(0.0, 0.0)
        if not point.gap:
            return predictor
        reach = point.reach(predictor)
        barrier = min((point.products(predictor, *reach).sum() / point.gap) ** 2, _MOST_CENTRING) * products.mean()
        target = barrier - min(reach) * predictor.distance * predictor.push  # a predictor that is cut short says little
        step = towards(target, barrier)
        reach = point.reach(step)
        for _ in range(_CORRECTORS):
            if min(reach) > _LONG_STEP:
                break
            # A few bounds cut the step short. So aim those that a longer step would leave off centre back at it.
            ahead = point.products(step, *(min(1.5 * share + 0.2, 1.0) for share in reach))
            low, high = barrier / _CENTRAL, barrier * _CENTRAL
            target = target + np.maximum(np.clip(ahead, low, high) - ahead, -high)
            rival = towards(target, barrier)
            if sum(further := point.reach(rival)) < 1.01 * sum(reach):
                break
            step, reach = rival, further
        return step

    def _cold(self) -> _Iterate:
        """A dear variable starts near its bound, or its penalty would throw all the others far out."""
        room = np.minimum((self._upper - self._lower) / 2, _FAR)
        room = np.minimum(room, _COLD_BARRIER / np.maximum(np.abs(self._cost), 1e-9))
        x = np.clip(0.0, self._lower + room, self._upper - room)
        distance = self._sign * x[self._bounded] - self._limit
        return _Iterate(x, np.zeros(len(self._right)), distance, _COLD_BARRIER / distance)

    def _warm(self, values: Floats, dual: Floats) -> _Iterate | None:
        """The given point, with each bound's distance or push raised, so that it is free to change sides.

        The further it is from the optimum, the more room it needs. None if a cold start is as good.
        """
        x = np.append(values, (self.qp.rows @ values)[self._ranged])
        # A free column of one row measures something from an anchor, which has moved.
        own = np.flatnonzero((np.diff(self._columns.indptr) == 1) & np.isinf(self._lower) & np.isinf(self._upper))
        entries = self._columns.indptr[own]
        x[own] += (self._right - self._rows @ x)[self._columns.indices[entries]] / self._columns.data[entries]
        reduced = self._reduced_cost(x, dual)
        room = np.clip(np.where(reduced > 0, x - self._lower, self._upper - x), 0.0, _FAR)
        gap = dot(np.abs(reduced), room) + dot(np.abs(dual), np.abs(self._right - self._rows @ x))
        barrier = max(gap / max(len(self._bounded), 1), _LEAST_WARM_BARRIER)
        if barrier > _MOST_WARM_BARRIER:
            return None
        near = _WARM_DISTANCE * np.sqrt(barrier)
        distance, push = self._sign * x[self._bounded] - self._limit, self._sign * reduced[self._bounded]
        is_held = (distance < near) & (push > barrier / near)
        distance = np.maximum(distance, barrier / np.where(is_held, push, barrier / near))
        return _Iterate(x, dual, distance, np.where(is_held, push, barrier / distance))

    def _reduced_cost(self, x: Floats, dual: Floats) -> Floats:
        reduced: Floats = self._weight * x + self._cost - self._columns @ dual
        return reduced

    def _by_column(self, by_bound: Floats) -> Floats:
        return np.bincount(self._bounded, by_bound, len(self._cost)).astype(float)
