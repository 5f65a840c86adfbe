"""The gas network as arrays: pipe constants, devices, and the listed outages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case import Case
from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.gas.compressors import powered
from pyscucgas.case.gas.fuel import backup_units
from pyscucgas.case.gas.pipes import climbs, flow_constants, linepack_constants
from pyscucgas.case.schema.fallible import FALLIBLE
from pyscucgas.engines import Floats
from pyscucgas.solver.gas.model.devices import device_table
from pyscucgas.solver.model_data import positions, steps_of

_ENDS = ["inlet", "outlet"]


@dataclass(frozen=True, eq=False)
class GasNetwork:
    """Arrays by pipe, with nodes as positions."""

    case: Case
    from_node: NDArray[np.intp]
    to_node: NDArray[np.intp]
    flow_constant: Floats  # K, allowing for the slope
    tilt: Floats  # as in subproblem.mod
    linepack_constant: Floats
    devices: pd.DataFrame  # by (kind, id), with the device parameters of subproblem.mod
    powered: pd.DataFrame  # the compressors whose power is in the model
    outages: dict[str, Contingency]  # by the name of the state
    flow_ceiling: float  # more than anything can carry, in kSm³/h
    throughput: float  # a typical total flow, in kSm³/h

    @property
    def steps(self) -> range:
        return steps_of(self.case)

    @property
    def bar_per_flow(self) -> float:
        """Makes a flow comparable with a pressure difference."""
        return min(20.0 / self.throughput, 1.0)

    @cached_property
    def mean_price(self) -> float:
        """Of the wells, in $ for 1 kSm³/h over one step, as the models' duals are."""
        case = self.case
        return case.step_h * float(case.hourly("well_cost").to_numpy().mean()) if len(case.wells) else 0.0

    @property
    def price_scale(self) -> float:
        """What the method's small prices are shares of, in the same unit."""
        return max(abs(self.mean_price), 10.0 * self.case.step_h)

    @property
    def shed_price(self) -> Floats:
        """By node."""
        return self.case.gas_nodes["shed_per_ksm3"].fillna(self.case.penalties.gas_shed_per_ksm3).to_numpy(float)

    @cached_property
    def powered_rows(self) -> NDArray[np.intp]:
        """Where the powered compressors stand among the compressors."""
        return self.case.compressors.index.get_indexer(self.powered.index)

    @cached_property
    def powered_devices(self) -> NDArray[np.intp]:
        """Where they stand among the devices."""
        return np.array(self._device_rows("compressor"), np.intp)[self.powered_rows]

    @cached_property
    def device_columns(self) -> dict[str, Floats]:
        """The numbers of `devices`, each as a column, since the SLP asks for them in every iteration."""
        return {str(name): values.to_numpy(float)[:, None] for name, values in self.devices.drop(columns=_ENDS).items()}

    @cached_property
    def device_ends(self) -> list[NDArray[np.intp]]:
        """Each device's inlet and outlet."""
        return [positions(self.case.gas_nodes, self.devices[end]) for end in _ENDS]

    @cached_property
    def backup_units(self) -> pd.DataFrame:
        return backup_units(self.case)

    def linepack(self, pressure: Floats) -> Floats:
        """(11), from pressures whose last two axes are node and step."""
        ends = pressure[..., self.from_node, :] + pressure[..., self.to_node, :]
        return self.linepack_constant[:, None] * ends / 2

    def first_step(self, state: str) -> int:
        """Before it, this state is the base state."""
        hours_before = self.outages[state].first_hour - 1 if state in self.outages else 0
        return hours_before * self.case.steps_per_hour + 1

    def probability(self, state: str) -> float:
        return self.outages[state].probability if state in self.outages else 1.0

    def in_full(self) -> "GasNetwork":
        """With no outage weighted. By itself, even one that is all but impossible must be met as well as it can."""
        return replace(self, outages={name: replace(one, probability=1.0) for name, one in self.outages.items()})

    @property
    def handovers(self) -> list[int]:
        """The steps after which an outage strikes."""
        return sorted({self.first_step(outage) - 1 for outage in self.outages} - {0})

    def shares(self, states: Sequence[str], kind: str) -> Floats:
        """What is left of each pipe, device, well or storage, by state, element and step."""
        if kind != "device":
            return shares_left(self.case, [self.outages.get(state) for state in states], kind)
        shares = np.ones((len(states), len(self.devices), len(self.steps)))
        for fallible in FALLIBLE:
            if at := self._device_rows(fallible.kind):
                shares[:, at] = self.shares(states, fallible.kind)
        return shares

    def _device_rows(self, kind: str) -> list[int]:
        return [row for row, device in enumerate(self.devices.index) if device[0] == kind]


def build_network(case: Case, outages: Mapping[str, Contingency] | None = None) -> GasNetwork:
    pipes, linepack_constant = case.pipes, linepack_constants(case)
    supply = (
        case.hourly("well_max").to_numpy().sum(axis=1).max()
        + np.minimum(case.storages["max_out_ksm3_h"], case.storages["max_ksm3"] / case.step_h).sum()
        + (case.electrolysers["max_mw"] * case.electrolysers["gas_ksm3_per_mwh"]).sum()
        + linepack_constant.sum() * case.gas_nodes["max_bar"].to_numpy().max(initial=0) / case.step_h
    )
    fuel = (case.units["gas_ksm3_per_mwh"] * case.units["max_mw"]).sum()
    half = climbs(case).to_numpy(float) / 2
    slope_factor = np.divide(half, np.sinh(half), out=np.ones_like(half), where=half != 0)
    return GasNetwork(
        case=case,
        from_node=positions(case.gas_nodes, pipes["from_node"]),
        to_node=positions(case.gas_nodes, pipes["to_node"]),
        flow_constant=np.array(flow_constants(case), np.float64) * slope_factor,
        tilt=np.exp(half / 2),
        linepack_constant=np.array(linepack_constant, np.float64),
        devices=device_table(case),
        powered=powered(case),
        outages=dict(outages or {}),
        flow_ceiling=float(supply) + 1.0,
        throughput=max(case.hourly("gas_demand").to_numpy().sum(axis=1).mean() + fuel / 3, 1.0),
    )
