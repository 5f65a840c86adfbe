"""Makes each device that has a choice work forwards, work backwards or shut, in each state and step.

The LP allows any mix of these modes. Where a solution is a mix, two modes are put up for auction: being away from
either costs the same stake, which grows until one gives in. So the cheaper mode wins, with LPs alone.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import MODE_RULES, ByState, GasState, StateIndex

Flags = NDArray[np.bool_]
Modes = NDArray[np.intp]
Turning = Literal["any", "opening", "none"]  # which changes of mode the duals may call for

FORWARDS, BACKWARDS, SHUT = range(3)
_COSTS = ("not_forwards_cost", "not_backwards_cost", "not_shut_cost")
_FLOW_RULES = ("flow_forwards", "flow_backwards", "no_flow_forwards", "no_flow_backwards")
_NO_FLOW_KSM3_H = 1e-4 - 1e-9  # what results count as no flow, less their rounding
_SLACK_BAR = 5e-5
_LEAST_DISTANCE_BAR = 0.01
_ROUNDING_BAR = 0.001  # of initial pressures
_OPENING_SHARE = 0.002  # of a step's gas bill: what a bar must save before a device leaves its initial mode
_MOST_MODE_COST = 1e9  # $/bar


@dataclass(frozen=True)
class DeviceModes(ByState):
    """Arrays by state, device and step."""

    stake: Floats  # in $; 0 where the device is left alone
    costs: Floats  # of a bar of distance from each mode, which is a fourth axis

    @staticmethod
    def first(network: GasNetwork) -> "DeviceModes":
        """A device that can shut starts in its initial mode, since an LP without its ratios would mislead."""
        opening = _OPENING_SHARE * network.price_scale * network.throughput
        stake = np.zeros((1, len(network.devices), len(network.steps))) + opening * _can_shut(network)
        return DeviceModes(stake, _only(_initial_modes(network), stake))

    @staticmethod
    def like(network: GasNetwork, state: GasState, *, firmly: bool = False) -> "DeviceModes":
        """Each device that has a choice starts in the mode that it has in this solution, or is held `firmly` in it."""
        flow, off_pressure = state.device_flow[None], _off_pressure(network, state.pressure[None])
        off_flow = np.stack([-flow, flow, np.abs(flow)], axis=-1)
        fits = _allowed(network) & (off_flow <= _NO_FLOW_KSM3_H) & (off_pressure <= _SLACK_BAR)
        cost = firm_cost(network) if firmly else _OPENING_SHARE * network.price_scale * network.throughput
        stake = np.zeros(flow.shape) + min(cost, _MOST_MODE_COST) * has_choice(network)
        return DeviceModes(stake, _only(fits.argmax(axis=-1), stake))

    def data(self, index: StateIndex, *, choosing: bool = False) -> Data:
        """While `choosing`, binary variables pick the modes, in place of the costs."""
        directed = (self.stake > 0) & index.device_works
        members = Index(index.devices.keys[position] for position in np.flatnonzero(directed))
        costs = {name: Values(members, cost) for name, cost in zip(_COSTS, self.costs[directed].T, strict=True)}
        return {"DIRECTED": members, "CHOOSING": members if choosing else Index([]), **costs}

    @property
    def chosen(self) -> Modes:
        modes: Modes = self.costs.argmax(axis=-1)
        return modes

    def everywhere(self, network: GasNetwork, index: StateIndex) -> "DeviceModes":
        """Every device that has a choice directed, at no cost."""
        chosen = has_choice(network) & index.device_works
        least = self.stake[self.stake > 0].min()
        return DeviceModes(np.where(chosen, np.maximum(self.stake, least), 0.0), 0 * self.costs)

    def held(self, modes: Modes, cost: float) -> "DeviceModes":
        """These modes, with this cost for leaving them."""
        return DeviceModes(self.stake, _only(modes, np.where(self.stake > 0, min(cost, _MOST_MODE_COST), 0.0)))

    def revised(
        self,
        network: GasNetwork,
        index: StateIndex,
        problem: Problem,
        tolerance: float,
        *,
        turning: Turning,
        urgent: bool,
    ) -> tuple["DeviceModes", int, int]:
        """The costs for the next LP, how many devices this solution mixes, and how many more are worth turning."""
        can_shut = _can_shut(network)
        if not has_choice(network).any():
            return self, 0, 0
        flow, pressure = problem.values("device_flow", index.devices), problem.values("pressure", index.nodes)
        off_flow = np.stack([-flow, flow, np.abs(flow)], axis=-1) * index.device_works[..., None]
        off_pressure = _off_pressure(network, pressure) * index.device_works[..., None]
        fits = _allowed(network) & (off_flow <= _NO_FLOW_KSM3_H) & (off_pressure <= _SLACK_BAR)
        mixed = ~fits.any(axis=-1)
        # Where the present mode still fits it stays. Otherwise the first that fits takes over.
        present = np.where(_of(self.chosen, fits) & ((self.costs > 0).sum(axis=-1) == 1), self.chosen, fits.argmax(-1))
        is_base = np.reshape([state == "base" for state in index.states], (-1, 1, 1))
        priced = can_shut & (network.device_columns["cost_per_bar_h"] > 0) & is_base
        modes = present
        if turning == "any":
            modes = _turned(index, problem, present, fits, tolerance / 10, shutting=bool(can_shut.any()))
        elif turning == "opening" and (present == SHUT).any():
            opened = _turned(index, problem, present, fits, tolerance / 10, shutting=True)
            modes = np.where((present == SHUT) & ~priced, opened, present)
        # Boost is paid for while gas flows, and only then.
        paying = priced & (np.abs(np.subtract(*_ends(network, pressure))) > _SLACK_BAR)
        mispriced = paying & ~mixed & (fits[..., SHUT] != (self.costs[..., SHUT] > 0))
        modes = np.where(paying & fits[..., SHUT] & (present != SHUT), SHUT, modes)

        # A device that mixes in one step would next try the others.
        directed = (self.stake > 0) | mixed.any(axis=2, keepdims=True)
        least_stake = tolerance / 10 / max(int(directed.sum()), 1)
        stake = np.where(directed, np.where(self.stake > 0, self.stake, least_stake), 0.0)
        stake = stake * np.where((mixed | mispriced) & urgent, 10, 1)
        # To turn round, a flow must pass zero. So where a device can shut, that is the rival of its direction.
        rivals = np.stack(np.broadcast_arrays(~can_shut | (flow > 0), ~can_shut | (flow < 0), can_shut), axis=-1)
        distance = np.maximum(off_flow * network.bar_per_flow, off_pressure)
        at_auction = rivals * stake[..., None] / np.maximum(distance, _LEAST_DISTANCE_BAR)
        costs = np.where(mixed[..., None], at_auction, _only(modes, np.maximum(self.costs.max(axis=-1), stake)))
        turned = ~mixed & (modes != present)
        return (
            DeviceModes(stake, np.minimum(costs, _MOST_MODE_COST)),
            int((mixed | mispriced).sum()),
            int(turned.sum()),
        )


def two_way(network: GasNetwork) -> Flags:
    """By device, as a column: whether its direction is a choice. That of a plain connection is not."""
    ratios = [network.device_columns[name] for name in ("min_ratio", "max_ratio", "back_min_ratio", "back_max_ratio")]
    reverses: Flags = (network.device_columns["device_min_ksm3_h"] < 0) & np.not_equal(ratios, 1).any(axis=0)
    return reverses


def has_choice(network: GasNetwork) -> Flags:
    """By device, as a column: whether it has more than one mode."""
    return two_way(network) | _can_shut(network)


def restricts(network: GasNetwork, index: StateIndex, problem: Problem) -> bool:
    """Whether the modes cost the last solution anything. If not, no other choice can beat it on the same planes."""
    priced = _can_shut(network) & (network.device_columns["cost_per_bar_h"] > 0)
    return bool(priced.any() or (index.push(problem, (*_FLOW_RULES, *MODE_RULES)) > 1e-6).any())


def firm_cost(network: GasNetwork) -> float:
    """Leaving a mode then costs more than any penalty that it could avoid."""
    return float(100 * network.case.penalties.pressure_per_bar_h + network.shed_price.max() / network.bar_per_flow)


def _can_shut(network: GasNetwork) -> Flags:
    return network.device_columns["can_shut"] > 0


def _initial_modes(network: GasNetwork) -> Modes:
    """By device, as a column: what the initial pressures show, or forwards if there are none."""
    pressure = network.case.gas_nodes[["initial_bar"]].to_numpy(float)[None]
    if np.isnan(pressure).any() or not network.linepack_constant.any():
        return np.full((len(network.devices), 1), FORWARDS)
    fits = (_off_pressure(network, pressure)[0] <= _ROUNDING_BAR) & _allowed(network)
    # At equal pressures, gas may pass either way, and the backward range is the one that keeps them so.
    return np.select([fits[..., BACKWARDS], fits[..., FORWARDS]], [BACKWARDS, FORWARDS], SHUT)


def _only(modes: Modes, cost: Floats) -> Floats:
    """Costs for leaving these modes, and none for the others."""
    costs: Floats = np.eye(len(_COSTS))[modes] * cost[..., None]
    return costs


def _of(modes: Modes, flags: Flags) -> Flags:
    return np.take_along_axis(flags, modes[..., None], axis=-1)[..., 0]


def _turned(index: StateIndex, problem: Problem, modes: Modes, fits: Flags, least: float, *, shutting: bool) -> Modes:
    """Where another mode fits too and the present one is in the way, the other can do no worse."""
    wishes: dict[int, tuple[str, ...]] = {BACKWARDS: ("flow_forwards",), FORWARDS: ("flow_backwards",)}
    if shutting:
        wishes = {
            SHUT: MODE_RULES,
            BACKWARDS: ("flow_forwards", "no_flow_backwards"),
            FORWARDS: ("flow_backwards", "no_flow_forwards"),
        }
    for mode, rules in wishes.items():
        modes = np.where(fits[..., mode] & (index.push(problem, rules) > least), mode, modes)
    return modes


def _allowed(network: GasNetwork) -> Flags:
    """Which modes each device has."""
    may_reverse = network.device_columns["device_min_ksm3_h"] < 0
    return np.stack([np.ones_like(may_reverse), may_reverse, _can_shut(network)], axis=-1)


def _ends(network: GasNetwork, pressure: Floats) -> list[Floats]:
    return [pressure[:, nodes] for nodes in network.device_ends]


def _off_pressure(network: GasNetwork, pressure: Floats) -> Floats:
    """How far, in bar, each device's pressures are outside the range of each mode."""
    inlet, outlet = _ends(network, pressure)

    def outside(value: Floats, low: str, high: str, unit: Floats | float) -> Floats:
        least, most = (network.device_columns[name] * unit for name in (low, high))
        distance: Floats = np.maximum(least - value, value - most)
        return distance

    lowers = network.device_columns["max_ratio"] <= 1
    off_drop = np.where(lowers, outside(inlet - outlet, "min_drop_bar", "max_drop_bar", 1.0), 0.0)
    forwards = np.maximum(outside(outlet, "min_ratio", "max_ratio", inlet), off_drop)
    return np.stack([forwards, outside(outlet, "back_min_ratio", "back_max_ratio", inlet), 0 * inlet], axis=-1)
