"""The gas network's solution in one state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from pyscucgas.case import Case
from pyscucgas.engines import Floats, Index, Problem
from pyscucgas.solver.gas.network import GasNetwork


@dataclass(frozen=True)
class GasState:
    """Arrays by element and hour. A failed element has zeros."""

    pressure: Floats
    shed: Floats
    vent: Floats
    price: Floats  # what one more kSm³ of demand costs in this state
    drop_price: Floats  # what one more bar of drop along a pipe costs
    pipe_flow: Floats
    packing: Floats
    device_flow: Floats
    production: Floats

    def breaks_limits(self, case: Case) -> bool:
        low, high = (case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
        return bool((np.array([self.shed, self.vent, low - self.pressure, self.pressure - high]) > 1e-4).any())


class ByState:
    """For dataclasses whose fields are arrays with the state as their first axis."""

    def of_state(self, position: int) -> Self:
        return type(self)(*(array[position : position + 1] for array in vars(self).values()))


T = TypeVar("T", bound=ByState)


def stacked(parts: Sequence[T]) -> T:
    """The states of all these parts as one."""
    return type(parts[0])(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class StateIndex:
    """The subscripts of some states' variables."""

    def __init__(self, network: GasNetwork, states: Sequence[str]) -> None:
        case, hours = network.case, network.hours
        self.states = list(states)
        self.nodes = Index(states, case.gas_nodes.index, hours)
        self.pipes = Index(states, case.pipes.index, hours)
        self.devices = Index(states, network.devices.index, hours)
        self.wells = Index(states, case.wells.index, hours)

        def working(index: Index, kind: str | None) -> np.typing.NDArray[np.bool_]:
            flags = [[network.works(s, *((kind,) if kind else ()), *e) for e in index.axes[1]] for s in states]
            return np.array(flags, bool).reshape(*index.shape[:2], 1)

        self.pipe_works = working(self.pipes, "pipe")
        self.device_works = working(self.devices, None)
        self.well_works = working(self.wells, "well")

    def read(self, problem: Problem) -> dict[str, GasState]:
        arrays = (
            problem.values("pressure", self.nodes),
            problem.values("gas_shed", self.nodes),
            problem.values("vent", self.nodes),
            problem.duals("node_balance", self.nodes),
            problem.duals("flow_equation", self.pipes),
            problem.values("pipe_flow", self.pipes),
            problem.values("packing", self.pipes),
            problem.values("device_flow", self.devices),
            problem.values("production", self.wells) * self.well_works,
        )
        return {state: GasState(*(array[i] for array in arrays)) for i, state in enumerate(self.states)}
