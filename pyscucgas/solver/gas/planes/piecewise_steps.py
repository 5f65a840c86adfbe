"""The linear model of (9) that the SLP moves from one iteration to the next.

Tangent planes alone jump between vertices. So a flow also pays for its step from the plane's anchor: a piecewise-linear
form of the curvature that the plane leaves out, weighted by the plane's dual. That makes the step Newton's. A flow that
still does not settle is damped until it does.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.planes.pipes import Planes, first_planes, pressure_sum, tangent_planes
from pyscucgas.solver.gas.planes.step_rule import StepRule

_FIRST_DAMPING = 0.01  # $ per kSm³/h
_MOST_DAMPING = 1e7


@dataclass(frozen=True)
class PiecewiseSteps(StepRule):
    """Its steps are LPs."""

    patience: ClassVar[int] = 2
    ends_at_vertex: ClassVar[bool] = True

    free_step: Floats  # how far the flow may go at no cost; infinite if it is not steered
    curvature: Floats  # $ per (kSm³/h)²
    damping: Floats  # the least slope beyond the free step
    drop_price: Floats  # a fading memory of the plane's dual, in $/bar
    last_move: Floats

    @staticmethod
    def first(network: GasNetwork) -> "PiecewiseSteps":
        planes = Planes(*(array[None] for array in first_planes(network)))
        zero = np.zeros_like(planes.plane_flow)
        return PiecewiseSteps(*planes, zero + np.inf, zero, zero, zero, zero + np.inf)

    def eased(self) -> Self:
        damping = np.minimum(self.damping, _FIRST_DAMPING)
        return replace(self, damping=damping, last_move=np.full_like(damping, np.inf))

    def restrained(self) -> Self:
        damping = np.maximum(4 * self.damping, _FIRST_DAMPING)
        return replace(self, damping=damping, free_step=np.where(np.isinf(self.free_step), 0.0, self.free_step))

    def undamped(self) -> Self:
        return replace(self, damping=0 * self.damping, free_step=np.where(self.curvature > 0, self.free_step, np.inf))

    def unsteered(self) -> Self:
        return replace(self, curvature=0 * self.curvature, drop_price=0 * self.drop_price).undamped().eased()

    def damping_at(self, point: Iterate) -> float:
        return float(np.minimum(np.abs(point.step_dual), 3 * self.damping).max(initial=0.0))

    def data(self, index: StateIndex) -> Data:
        steered = np.isfinite(self.free_step) & index.pipe_works
        members = Index(index.pipes.keys[position] for position in np.flatnonzero(steered))
        free, curvature, damping = self.free_step[steered], self.curvature[steered], self.damping[steered]
        return {
            **super().data(index),
            "STEERED": members,
            "flow_per_bar": Values(members, self.flow_per_bar[steered]),
            "free_step": Values(members, free),
            # The parabola's chords from one to three free steps, and from three to nine.
            "near_step_cost": Values(members, np.maximum(4 * curvature * free, damping)),
            "far_step_cost": Values(members, np.maximum(12 * curvature * free, 3 * damping)),
        }

    def advanced(self, network: GasNetwork, point: Iterate, *, error: float, cost: float, damp: bool) -> Self:
        size, move = np.abs(point.flow), np.abs(point.flow - self.flow_per_bar * pressure_sum(network, point.pressure))
        resistance = 1 / (network.flow_constant[:, None] * np.maximum(pressure_sum(network, point.pressure), 1.0))
        # Where the LP would like more pressure drop the problem is concave, and a step needs no restraint.
        drop_price = np.maximum(point.plane_dual * np.sign(point.flow), 0.5 * self.drop_price)
        curvature = drop_price * resistance
        # Coarse pieces while the steps are long save pivots.
        budget = max(point.bias / 10, cost / 2) / max(int((curvature > 1e-9).sum()), 1)
        free_step = np.sqrt(budget / np.maximum(curvature, 1e-100))
        matters = free_step < 3 * np.maximum(size, np.sqrt(0.03 / resistance))
        curvature, free_step = np.where(matters, curvature, 0.0), np.where(matters, free_step, np.inf)

        wrong = point.error > error
        # Newton's steps shrink quickly, so a flow whose step does not is adrift. If most are wrong, all of them are.
        unsettled = damp & wrong & ((move > 0.6 * self.last_move) | (wrong.mean() > 0.5 if wrong.size else False))
        went_far = move > 1.01 * self.free_step
        raised = np.clip(np.where(went_far, 4, 1) * self.damping, _FIRST_DAMPING, _MOST_DAMPING)
        damping = np.where(unsettled, raised, self.damping)
        harmless = np.sqrt(error * np.maximum(size**2, 0.05 / resistance))  # a step that errs by half the tolerance
        free_step = np.where(damping > 0, np.minimum(free_step, harmless), free_step)

        # A plane that is good enough stays, since each one that moves costs pivots.
        renew = (point.error > error / 10) | went_far | (free_step < self.free_step / 2) | np.isinf(self.last_move)
        renew |= (curvature < self.curvature / 2) | (curvature > 2 * self.curvature)
        renew |= (self.damping > 0) & (np.abs(point.step_dual) * np.minimum(self.free_step, move) > 4 * budget)
        new = tangent_planes(network, point.pressure, point.flow)._asdict()
        new |= {"free_step": free_step, "curvature": curvature, "last_move": move}
        renewed = {name: np.where(renew, array, getattr(self, name)) for name, array in new.items()}
        return replace(self, damping=damping, drop_price=drop_price, **renewed)
