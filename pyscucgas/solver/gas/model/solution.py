"""The gas network's solution in one state."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyscucgas.case import Case
from pyscucgas.case.gas.contracts import cut_prices
from pyscucgas.engines import Floats, Index, Problem
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.model_data import optional_duals, optional_values, positions

# The rows that keep a device's pressures within the range of its mode, and all that tie them.
MODE_RULES = (
    *("least_ratio_forwards", "greatest_ratio_forwards", "least_drop_forwards", "greatest_drop_forwards"),
    *("least_ratio_backwards", "greatest_ratio_backwards"),
)
_PRESSURE_RULES = (*MODE_RULES, "least_ratio", "greatest_ratio", "fixed_ratio", "least_drop", "greatest_drop")


@dataclass(frozen=True)
class GasState:
    """Arrays by element and step. A failed element has zeros, and the steps before `first_step` mean nothing."""

    pressure: Floats
    shed: Floats
    vent: Floats
    price: Floats  # what one more kSm³ of demand costs in this state
    drop_price: Floats  # what one more bar of drop along a pipe costs
    pipe_flow: Floats
    packing: Floats
    device_flow: Floats
    ratio_price: Floats  # what a device's range of pressures costs, per bar
    compressor_power: Floats  # by powered compressor
    production: Floats
    fuel_shortfall: Floats  # by unit, in the base state; an outage sheds it
    fuel_cut: Floats  # by unit: the part of `shed` that is priced by its contract
    backup: Floats  # by unit that has a backup fuel
    cut_injection: Floats  # 0 unless this state cuts the storage back
    cut_withdrawal: Floats
    first_step: int = 1

    def after(self, base: "GasState") -> "GasState":
        """With the base state in the steps before its own, to whose prices it adds nothing."""
        steps = self.first_step - 1
        early = vars(base) | {"price": 0 * base.price}
        arrays = {name: array for name, array in vars(self).items() if isinstance(array, np.ndarray)}
        joined: dict[str, Any] = {n: np.hstack([early[n][:, :steps], array[:, steps:]]) for n, array in arrays.items()}
        return replace(self, **joined)

    def breaks_limits(self, case: Case) -> bool:
        low, high = (case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
        excess = np.array([self.shed, self.vent, low - self.pressure, self.pressure - high])
        return bool((excess[..., self.first_step - 1 :] > 1e-4).any())


class ByState:
    """For dataclasses whose fields are arrays with the state as their first axis."""

    def repeated(self, steps: int) -> Self:
        """For this many steps, from one."""
        return type(self)(*(np.repeat(array, steps, axis=2) for array in vars(self).values()))

    def of_state(self, position: int) -> Self:
        return type(self)(*(array[position : position + 1] for array in vars(self).values()))


T = TypeVar("T", bound=ByState)


def stacked(parts: Sequence[T]) -> T:
    """The states of all these parts as one."""
    return type(parts[0])(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


class StateIndex:
    """The subscripts of some states' variables."""

    def __init__(self, network: GasNetwork, states: Sequence[str]) -> None:
        case, steps = network.case, network.steps
        self.states = list(states)
        self.nodes = Index(states, case.gas_nodes.index, steps)
        self.pipes = Index(states, case.pipes.index, steps)
        self.devices = Index(states, network.devices.index, steps)
        self.wells = Index(states, case.wells.index, steps)
        self.powered = Index(states, network.powered.index, steps)
        self._units = Index(case.units.index, steps)
        self._cuts = Index(states, case.units.index, steps)
        self._unit_nodes = positions(case.gas_nodes, case.units["gas_node"])
        self._has_cuts = len(cut_prices(case)) > 0
        self._backups = Index(states, network.backup_units.index, steps)
        self._storages = Index(states, case.storages.index, steps)
        self._first_steps = [network.first_step(state) for state in states]
        # By state, element and step.
        has_struck = np.array(steps) >= np.reshape(self._first_steps, (-1, 1, 1))
        self.pipe_works, self.device_works, self.well_works = (
            has_struck & (network.shares(states, kind) > 0) for kind in ("pipe", "device", "well")
        )
        self.pipe_has_rows = self.pipe_works  # even where they are dropped
        self.powered_works = self.device_works[:, network.powered_devices]

    def with_pipes(self, works: NDArray[np.bool_]) -> "StateIndex":
        """The same subscripts, for a problem in which the other pipes' rows are dropped."""
        index = copy(self)
        index.pipe_works = works
        return index

    def push(self, problem: Problem, rules: Sequence[str]) -> Floats:
        """What these rules together cost each device, per bar."""
        push: Floats = np.abs([optional_duals(problem, rule, self.devices) for rule in rules]).sum(axis=0)
        return push

    def read(self, problem: Problem) -> dict[str, GasState]:
        """All zeros from a master that is the whole problem."""
        is_base = np.reshape([state == "base" for state in self.states], (-1, 1, 1))
        values, duals = (problem.values, problem.duals) if problem.declares("pressure") else (_zeros, _zeros)
        optional = partial(optional_values, problem)
        arrays = {
            "pressure": values("pressure", self.nodes),
            "shed": values("gas_shed", self.nodes),
            "vent": values("vent", self.nodes),
            "price": duals("node_balance", self.nodes),
            "drop_price": duals("flow_equation", self.pipes),
            "pipe_flow": values("pipe_flow", self.pipes) * self.pipe_works,
            "packing": values("packing", self.pipes) * self.pipe_works,
            "device_flow": values("device_flow", self.devices) * self.device_works,
            "ratio_price": self.push(problem, _PRESSURE_RULES),
            "compressor_power": optional("compressor_power", self.powered),
            "production": values("production", self.wells) * self.well_works,
            "fuel_shortfall": optional("fuel_shortfall", self._units) * is_base,
            "fuel_cut": (optional if self._has_cuts else _zeros)("fuel_cut", self._cuts),
            "backup": optional("backup", self._backups),
            **{name: optional(name, self._storages) for name in ("cut_injection", "cut_withdrawal")},
        }
        if self._has_cuts:
            np.add.at(arrays["shed"].swapaxes(0, 1), self._unit_nodes, arrays["fuel_cut"].swapaxes(0, 1))
        return {
            state: GasState(**{name: array[at] for name, array in arrays.items()}, first_step=self._first_steps[at])
            for at, state in enumerate(self.states)
        }


def _zeros(name: str, index: Index) -> Floats:
    return np.zeros(index.shape)
