"""The planes of (9) for a solver that takes squares: each flow pays ½ · weight · step² for leaving its plane's anchor.

A step leaves step² / (K (p_from + p_to)) bar of drop that the plane does not see. Priced at the plane's dual, that is
the exact curvature, and the step is Newton's. Damping is a further price on the same error.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import ByState, StateIndex
from pyscucgas.solver.gas.planes.errors import Point
from pyscucgas.solver.gas.planes.pipes import Planes, first_planes, pressure_sum, tangent_planes


@dataclass(frozen=True)
class Curvature(ByState):
    """Arrays by state, pipe and step."""

    # Damping does not bend a quadratic step's end point, so it may begin as soon as the cost is right.
    patience: ClassVar[int] = 0

    plane_from: Floats
    plane_to: Floats
    plane_flow: Floats
    flow_per_bar: Floats
    resistance: Floats  # the error of a step, in bar per (kSm³/h)²
    drop_price: Floats  # a fading memory of the plane's dual, in $/bar
    damping: Floats  # $/bar
    least_damping: Floats

    @staticmethod
    def first(network: GasNetwork) -> "Curvature":
        """For one state of which nothing is known."""
        planes = Planes(*(array[None] for array in first_planes(network)))
        zero, highest = np.zeros_like(planes[0]), network.case.gas_nodes[["max_bar"]].to_numpy(float)
        least = zero + tuning.LEAST_DAMPING * network.price_scale
        return Curvature(*planes, zero + _resistance(network, highest), zero, least, least)

    @staticmethod
    def near(network: GasNetwork, pressure: Floats, flow_per_bar: Floats) -> "Curvature":
        """For one state that may stay all day as it is in an hour with these pressures, by node, and flows."""
        pressure = np.repeat(pressure[None, :, None], len(network.steps), axis=2)
        planes = tangent_planes(network, pressure, flow_per_bar * pressure_sum(network, pressure))
        return replace(Curvature.first(network), **planes._asdict(), resistance=_resistance(network, pressure))

    def eased(self) -> "Curvature":
        """For a problem that has changed a little: damping starts afresh."""
        return replace(self, damping=self.least_damping)

    def unsteered(self) -> "Curvature":
        return replace(self, drop_price=0 * self.drop_price).eased()

    def undamped(self) -> "Curvature":
        return self.eased()

    def restrained(self) -> "Curvature":
        return replace(self, damping=tuning.DAMPING_GROWTH * self.damping)

    def damping_at(self, point: Point) -> float:
        return 0.0

    def data(self, index: StateIndex) -> Data:
        names = ("plane_from", "plane_to", "plane_flow")
        arrays = {name: getattr(self, name) for name in names} | {"anchor_flow_per_bar": self.flow_per_bar}
        data = {name: Values(index.pipes, np.where(index.pipe_has_rows, a, np.nan)) for name, a in arrays.items()}
        return {**data, "STEERED": Index([])}

    def squares(self, index: StateIndex) -> dict[str, Values]:
        return {"curved_step": Values(index.pipes, 2 * (self.drop_price + self.damping) * self.resistance)}

    def advanced(self, network: GasNetwork, point: Point, *, error: float, cost: float, damp: bool) -> "Curvature":
        """The next planes, on the way to flow errors below `error`."""
        drop_price = np.maximum(point.plane_dual * np.sign(point.flow), 0.5 * self.drop_price)
        raised = np.minimum(tuning.DAMPING_GROWTH * self.damping, 1e7 * self.least_damping)
        damping = np.where(damp & (point.error > error / 3), raised, self.damping)
        planes = tangent_planes(network, point.pressure, point.flow)
        return Curvature(*planes, _resistance(network, point.pressure), drop_price, damping, self.least_damping)


def _resistance(network: GasNetwork, pressure: Floats) -> Floats:
    return 1 / (network.flow_constant[:, None] * np.maximum(pressure_sum(network, pressure), 1.0))
