"""The planes of (9) for a solver that takes squares: each flow pays ½ · weight · step² for leaving its plane's anchor.

A step leaves step² / (K (p_from + p_to)) bar of drop that the plane does not see. Priced at the plane's dual, that is
the exact curvature, and the step is Newton's. Damping is a further price on the same error.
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

_LEAST_DAMPING = 0.1  # share of the price, for each bar of error that a quadratic step leaves
_DAMPING_GROWTH = 10.0  # in each quadratic step whose flow is still wrong


@dataclass(frozen=True)
class QuadraticSteps(StepRule):
    """Its steps are QPs."""

    # Damping does not bend a quadratic step's end point, so it may begin as soon as the cost is right.
    patience: ClassVar[int] = 0
    ends_at_vertex: ClassVar[bool] = False

    resistance: Floats  # the error of a step, in bar per (kSm³/h)²
    drop_price: Floats  # a fading memory of the plane's dual, in $/bar
    damping: Floats  # $/bar
    least_damping: Floats

    @staticmethod
    def first(network: GasNetwork) -> "QuadraticSteps":
        planes = Planes(*(array[None] for array in first_planes(network)))
        zero, highest = np.zeros_like(planes[0]), network.case.gas_nodes[["max_bar"]].to_numpy(float)
        least = zero + _LEAST_DAMPING * network.price_scale
        return QuadraticSteps(*planes, zero + _resistance(network, highest), zero, least, least)

    @staticmethod
    def near(network: GasNetwork, pressure: Floats, flow_per_bar: Floats) -> "QuadraticSteps":
        """For one state that may stay all day as it is in an hour with these pressures, by node, and flows."""
        pressure = np.repeat(pressure[None, :, None], len(network.steps), axis=2)
        planes = tangent_planes(network, pressure, flow_per_bar * pressure_sum(network, pressure))
        return replace(QuadraticSteps.first(network), **planes._asdict(), resistance=_resistance(network, pressure))

    def eased(self) -> Self:
        return replace(self, damping=self.least_damping)

    def unsteered(self) -> Self:
        return replace(self, drop_price=0 * self.drop_price).eased()

    def undamped(self) -> Self:
        return self.eased()

    def restrained(self) -> Self:
        return replace(self, damping=_DAMPING_GROWTH * self.damping)

    def data(self, index: StateIndex) -> Data:
        anchor = self._on_rows(index, self.flow_per_bar)
        return {**super().data(index), "anchor_flow_per_bar": anchor, "STEERED": Index([])}

    def squares(self, index: StateIndex) -> dict[str, Values]:
        return {"curved_step": Values(index.pipes, 2 * (self.drop_price + self.damping) * self.resistance)}

    def advanced(self, network: GasNetwork, point: Iterate, *, error: float, cost: float, damp: bool) -> Self:
        drop_price = np.maximum(point.plane_dual * np.sign(point.flow), 0.5 * self.drop_price)
        raised = np.minimum(_DAMPING_GROWTH * self.damping, 1e7 * self.least_damping)
        damping = np.where(damp & (point.error > error / 3), raised, self.damping)
        planes = tangent_planes(network, point.pressure, point.flow)
        return type(self)(*planes, _resistance(network, point.pressure), drop_price, damping, self.least_damping)


def _resistance(network: GasNetwork, pressure: Floats) -> Floats:
    return 1 / (network.flow_constant[:, None] * np.maximum(pressure_sum(network, pressure), 1.0))
