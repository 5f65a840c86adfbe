"""The gas network's solution in one state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.fuel import backup_units
from pyscucgas.engines import Floats, Index, Problem
from pyscucgas.solver.gas.network import GasNetwork

# The rows that keep a device's pressures within the range of its mode, and all that tie them.
MODE_RULES = (
    *("least_ratio_forwards", "greatest_ratio_forwards", "least_drop_forwards", "greatest_drop_forwards"),
    *("least_ratio_backwards", "greatest_ratio_backwards"),
)
_PRESSURE_RULES = (*MODE_RULES, "least_ratio", "greatest_ratio", "fixed_ratio", "least_drop", "greatest_drop")


@dataclass(frozen=True)
class GasState:
    """Arrays by element and hour. A failed element has zeros, and the hours before `first_hour` mean nothing."""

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
    backup: Floats  # by unit that has a backup fuel
    cut_injection: Floats  # 0 unless this state cuts the storage back
    cut_withdrawal: Floats
    first_hour: int = 1

    def after(self, base: "GasState") -> "GasState":
        """With the base state in the hours before its own, to whose prices it adds nothing."""
        hours = self.first_hour - 1
        early = vars(base) | {"price": 0 * base.price}
        arrays = {name: array for name, array in vars(self).items() if isinstance(array, np.ndarray)}
        joined: dict[str, Any] = {n: np.hstack([early[n][:, :hours], array[:, hours:]]) for n, array in arrays.items()}
        return replace(self, **joined)

    def breaks_limits(self, case: Case) -> bool:
        low, high = (case.gas_nodes[[name]].to_numpy(float) for name in ("min_bar", "max_bar"))
        excess = np.array([self.shed, self.vent, low - self.pressure, self.pressure - high])
        return bool((excess[..., self.first_hour - 1 :] > 1e-4).any())


class ByState:
    """For dataclasses whose fields are arrays with the state as their first axis."""

    def repeated(self, hours: int) -> Self:
        """For this many hours, from one."""
        return type(self)(*(np.repeat(array, hours, axis=2) for array in vars(self).values()))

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
        self.powered = Index(states, network.powered.index, hours)
        self._units = Index(case.units.index, hours)
        self._backups = Index(states, backup_units(case).index, hours)
        self._storages = Index(states, case.storages.index, hours)
        self._first_hours = [network.first_hour(state) for state in states]
        # By state, element and hour: whether the model has rows for it.
        has_struck = np.array(hours) >= np.reshape(self._first_hours, (-1, 1, 1))
        self.pipe_works, self.device_works, self.well_works = (
            has_struck & (network.shares(states, kind) > 0) for kind in ("pipe", "device", "well")
        )
        self.powered_works = self.device_works[:, network.powered_rows]

    def push(self, problem: Problem, rules: Sequence[str]) -> Floats:
        """What these rules together cost each device, per bar."""
        push: Floats = np.abs([problem.duals(rule, self.devices) for rule in rules]).sum(axis=0)
        return push

    def read(self, problem: Problem) -> dict[str, GasState]:
        arrays = (
            problem.values("pressure", self.nodes),
            problem.values("gas_shed", self.nodes),
            problem.values("vent", self.nodes),
            problem.duals("node_balance", self.nodes),
            problem.duals("flow_equation", self.pipes),
            problem.values("pipe_flow", self.pipes) * self.pipe_works,
            problem.values("packing", self.pipes) * self.pipe_works,
            problem.values("device_flow", self.devices) * self.device_works,
            self.push(problem, _PRESSURE_RULES),
            problem.values("compressor_power", self.powered),
            problem.values("production", self.wells) * self.well_works,
            problem.values("fuel_shortfall", self._units) * np.reshape([s == "base" for s in self.states], (-1, 1, 1)),
            problem.values("backup", self._backups),
            problem.values("cut_injection", self._storages),
            problem.values("cut_withdrawal", self._storages),
        )
        return {
            state: GasState(*(array[i] for array in arrays), first_hour=self._first_hours[i])
            for i, state in enumerate(self.states)
        }
