"""What the SLP asks of a rule that moves the planes of (9) and prices the steps along them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from pyscucgas.engines import Data, Floats, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import ByState, StateIndex
from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.planes.pipes import tangent_planes


@dataclass(frozen=True)
class StepRule(ByState, ABC):
    """Arrays by state, pipe and step. The first four are those of `Planes`."""

    patience: ClassVar[int]  # iterations before any damping
    ends_at_vertex: ClassVar[bool]  # or else a solve may stop short, and its duals push where nothing is to gain

    plane_from: Floats
    plane_to: Floats
    plane_flow: Floats
    flow_per_bar: Floats

    @staticmethod
    @abstractmethod
    def first(network: GasNetwork) -> "StepRule":
        """For one state of which nothing is known."""

    @abstractmethod
    def advanced(self, network: GasNetwork, point: Iterate, *, error: float, cost: float, damp: bool) -> Self:
        """The next planes, on the way to flow errors below `error` and a cost that is right within `cost`."""

    @abstractmethod
    def eased(self) -> Self:
        """For a problem that has changed a little: damping starts afresh."""

    @abstractmethod
    def restrained(self) -> Self:
        """The same planes, with every flow damped."""

    @abstractmethod
    def undamped(self) -> Self:
        """With duals that owe nothing to damping."""

    @abstractmethod
    def unsteered(self) -> Self:
        """The planes alone."""

    def through(self, network: GasNetwork, pressure: Floats, flow: Floats) -> Self:
        """For one state, with its planes at these pressures and flows."""
        return replace(self, **tangent_planes(network, pressure[None], flow[None])._asdict())

    def damping_at(self, point: Iterate) -> float:
        """The most that damping adds to a flow's marginal cost."""
        return 0.0

    def data(self, index: StateIndex) -> Data:
        """For the models. A rule adds the prices of its steps."""
        return {name: self._on_rows(index, getattr(self, name)) for name in ("plane_from", "plane_to", "plane_flow")}

    def squares(self, index: StateIndex) -> dict[str, Values]:
        return {}

    @staticmethod
    def _on_rows(index: StateIndex, array: Floats) -> Values:
        return Values(index.pipes, np.where(index.pipe_has_rows, array, np.nan))
