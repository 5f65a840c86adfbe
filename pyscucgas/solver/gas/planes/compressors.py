"""The power of compressors: its value at a point, and the tangent planes that stand for it in subproblem.mod.

Power is the product of a flow and a function of the ratio, so a plane is all but exact while the flow stays near its
anchor. A flow therefore pays for a long step, as a pipe's does. Arrays are by state, `powered` compressor and step.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.case.gas.compressors import pays_for_power, power_constants, power_exponent
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import ByState, StateIndex
from pyscucgas.solver.gas.planes.pipes import FLOW_TOLERANCE
from pyscucgas.solver.model_data import optional_duals, optional_values, positions

_POWER_TOLERANCE_MW = 0.001  # serves a power near zero, where a relative error means nothing
_LEAST_PRESSURE_BAR = 1e-3
_FREE_COMPRESSOR_STEP = 0.03  # the share of its flow by which a damped compressor moves at no cost
_COMPRESSOR_DAMPING = (0.01, 1e7)  # the first and the greatest, in $ per kSm³/h


@dataclass(frozen=True)
class CompressorIterate:
    """What a solution says of the compressors' power."""

    flow: Floats
    inlet: Floats
    ratio: Floats  # within the range of the flow's direction
    dual: Floats  # $/MW
    error: Floats  # valid up to FLOW_TOLERANCE
    bias: float  # how much the planes' errors may distort the cost, in $

    @staticmethod
    def of(network: GasNetwork, index: StateIndex, problem: Problem) -> "CompressorIterate":
        case, table = network.case, network.powered
        if not len(table):
            none = np.zeros(index.powered.shape)
            return CompressorIterate(none, none, none, none, none, 0.0)
        flow = problem.values("device_flow", index.devices)[:, network.powered_devices]
        inlet, ratio = _inlet_and_ratio(case, table, problem.values("pressure", index.nodes), flow)
        true, modelled = _power(case, table, flow, ratio), optional_values(problem, "compressor_power", index.powered)
        off = np.abs(true - _counted(network, index.states, true, modelled)) * index.powered_works
        error = off / np.maximum(true, _POWER_TOLERANCE_MW / FLOW_TOLERANCE)
        dual = optional_duals(problem, "power_equation", index.powered)
        return CompressorIterate(flow, inlet, ratio, dual, error, float((off * np.abs(dual)).sum()))


@dataclass(frozen=True)
class CompressorPlanes(ByState):
    """power = power_per_flow · q + power_per_bar · (p_to − plane_ratio · p_from)."""

    power_per_flow: Floats
    power_per_bar: Floats
    plane_ratio: Floats
    anchor: Floats  # the flow at which the plane touches
    damping: Floats  # the cost of a step beyond the free share, in $ per kSm³/h
    last_move: Floats

    @staticmethod
    def first(network: GasNetwork) -> "CompressorPlanes":
        """For one state of which nothing is known: compression takes no power."""
        zero = np.zeros((1, len(network.powered), len(network.steps)))
        return CompressorPlanes(zero, zero, zero + 1, zero, zero, zero + np.inf)

    @staticmethod
    def at(network: GasNetwork, pressure: Floats, device_flow: Floats) -> "CompressorPlanes":
        """For one state, at these pressures and flows."""
        flow = device_flow[None, network.powered_devices]
        inlet, ratio = _inlet_and_ratio(network.case, network.powered, pressure[None], flow)
        point = CompressorIterate(flow, inlet, ratio, 0 * flow, 0 * flow, 0.0)
        return CompressorPlanes.first(network).advanced(network, point, error=FLOW_TOLERANCE).eased()

    def eased(self) -> "CompressorPlanes":
        """For a problem that has changed: steps are free again."""
        zero = np.zeros_like(self.anchor)
        return replace(self, damping=zero, last_move=zero + np.inf)

    def data(self, index: StateIndex) -> Data:
        if not self.anchor.size:
            return {}
        planes = {name: getattr(self, name) for name in ("power_per_flow", "power_per_bar", "plane_ratio")}
        steered = (self.damping > 0) & index.powered_works
        members = Index(index.powered.keys[position] for position in np.flatnonzero(steered))
        return {
            **{name: Values(index.powered, np.where(index.powered_works, a, np.nan)) for name, a in planes.items()},
            "STEERED_COMPRESSORS": members,
            "anchor_flow": Values(members, self.anchor[steered]),
            "free_compressor_step": Values(members, _FREE_COMPRESSOR_STEP * np.abs(self.anchor[steered])),
            "compressor_step_cost": Values(members, self.damping[steered]),
        }

    def advanced(self, network: GasNetwork, point: CompressorIterate, *, error: float) -> "CompressorPlanes":
        """The planes at this point, on the way to errors below `error`."""
        if not self.anchor.size:
            return self
        constant, exponent = power_constants(network.case, network.powered)[:, None], power_exponent(network.case)
        lift = np.maximum(point.ratio, 1 / point.ratio) ** exponent
        per_flow = constant * np.sign(point.ratio - 1) * (lift - 1)
        per_bar = constant * point.flow * exponent * lift / (point.ratio * point.inlet)
        # Newton's steps shrink quickly, so a flow that comes back about as far as it went is jumping between vertices.
        move = point.flow - self.anchor
        returned = (np.sign(move) == -np.sign(self.last_move)) & (np.abs(move) > 0.6 * np.abs(self.last_move))
        adrift = (point.error > error) & returned
        worth = np.abs(point.dual * per_flow) / 8  # the order of the curvature that the plane leaves out
        raised = np.clip(np.maximum(4 * self.damping, worth), *_COMPRESSOR_DAMPING)
        damping = np.where(adrift, raised, self.damping)
        return CompressorPlanes(per_flow, per_bar, point.ratio, point.flow, damping, move)


def reported_power(
    network: GasNetwork, states: Sequence[str], pressure: Floats, flow: Floats, modelled: Floats
) -> Floats:
    """Of every compressor. `modelled` is the model's own value for the powered ones."""
    case, table = network.case, network.case.compressors
    power = _power(case, table, flow, _inlet_and_ratio(case, table, pressure, flow)[1])
    power[:, network.powered_rows] = _counted(network, states, power[:, network.powered_rows], modelled)
    return power


def _inlet_and_ratio(case: Case, table: pd.DataFrame, pressure: Floats, flow: Floats) -> tuple[Floats, Floats]:
    inlet, outlet = (
        np.maximum(pressure[:, positions(case.gas_nodes, table[end])], _LEAST_PRESSURE_BAR)
        for end in ("from_node", "to_node")
    )
    highest = table[["max_ratio"]].to_numpy(float)
    lowest = np.where(table[["mode"]] == "reversible", 1 / highest, 1.0)
    return inlet, np.clip(outlet / inlet, np.where(flow > 0, 1.0, lowest), np.where(flow < 0, 1.0, highest))


def _power(case: Case, table: pd.DataFrame, flow: Floats, ratio: Floats) -> Floats:
    lift = np.maximum(ratio, 1 / ratio) ** power_exponent(case) - 1
    power: Floats = power_constants(case, table)[:, None] * np.abs(flow) * lift
    return power


def _counted(network: GasNetwork, states: Sequence[str], true: Floats, modelled: Floats) -> Floats:
    """Power that is paid for is what the model has. Any other matters only at its limit."""
    table, share = network.powered, network.shares(states, "compressor")[:, network.powered_rows]
    paid = pays_for_power(table).to_numpy()[:, None]
    limit = table[["max_power_mw"]].to_numpy(float) * np.where(share > 0, share, 1.0)
    return np.where(paid | (modelled >= limit * (1 - 1e-6)), modelled, np.minimum(true, limit))
