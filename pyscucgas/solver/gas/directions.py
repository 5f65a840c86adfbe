"""Makes each two-way compressor and regulator work forwards or backwards, in each state and hour.

The LP allows any mix of the two. Where a solution is a mix, both directions are put up for auction: being away from
either costs the same stake, which grows until one gives in. So the cheaper direction wins, with LPs alone.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.state import ByState, StateIndex
from pyscucgas.solver.model_data import positions

_RATIOS = ("min_ratio", "max_ratio", "back_min_ratio", "back_max_ratio")
_SLACK = 1e-5  # kSm³/h and bar
_LEAST_DISTANCE_BAR = 0.01
_MOST_COST = 1e9  # $/bar


@dataclass(frozen=True)
class Directions(ByState):
    """Arrays by state, device and hour."""

    stake: Floats  # in $; 0 where the device is left alone
    not_forwards_cost: Floats
    not_backwards_cost: Floats

    @staticmethod
    def first(network: GasNetwork) -> "Directions":
        zero = np.zeros((1, len(network.devices), len(network.hours)))
        return Directions(zero, zero, zero)

    def data(self, index: StateIndex, *, choosing: bool = False) -> Data:
        """While `choosing`, binary variables pick the directions, in place of the costs."""
        directed = self.stake > 0
        members = Index(index.devices.keys[position] for position in np.flatnonzero(directed))
        return {
            "DIRECTED": members,
            "CHOOSING": members if choosing else Index([]),
            "not_forwards_cost": Values(members, self.not_forwards_cost[directed]),
            "not_backwards_cost": Values(members, self.not_backwards_cost[directed]),
        }

    @property
    def forwards(self) -> NDArray[np.bool_]:
        return self.not_forwards_cost >= self.not_backwards_cost

    def everywhere(self, network: GasNetwork, index: StateIndex) -> "Directions":
        """Every two-way device directed, at no cost."""
        two_way = (network.devices[["device_min_ksm3_h"]].to_numpy(float) < 0) & index.device_works
        two_way &= ~network.devices[list(_RATIOS)].eq(1).all(axis=1).to_numpy()[:, None]  # not a plain connection
        least = self.stake[self.stake > 0].min()
        return Directions(np.where(two_way, np.maximum(self.stake, least), 0.0), 0 * self.stake, 0 * self.stake)

    def held(self, forwards: NDArray[np.bool_], cost: float) -> "Directions":
        """These directions, with this cost for leaving them."""
        costs = np.where(self.stake > 0, min(cost, _MOST_COST), 0.0)
        return Directions(self.stake, costs * forwards, costs * ~forwards)

    def revised(
        self,
        network: GasNetwork,
        index: StateIndex,
        problem: Problem,
        tolerance: float,
        *,
        may_turn: bool,
        urgent: bool,
    ) -> tuple["Directions", int, int]:
        """The costs for the next LP, how many devices this solution mixes, and how many more are worth turning."""
        if not (network.devices["device_min_ksm3_h"] < 0).any():
            return self, 0, 0
        flow = problem.values("device_flow", index.devices)
        off_forwards, off_backwards = _ratio_violations(network, index, problem.values("pressure", index.nodes))
        is_forwards = (flow >= -_SLACK) & (off_forwards <= _SLACK)
        is_backwards = (flow <= _SLACK) & (off_backwards <= _SLACK)
        mixed = ~is_forwards & ~is_backwards
        # A device that mixes in one hour would next try the others.
        directed = (self.stake > 0) | mixed.any(axis=2, keepdims=True)
        least_stake = tolerance / 10 / max(int(directed.sum()), 1)
        stake = np.where(directed, np.where(self.stake > 0, self.stake, least_stake), 0.0) * np.where(
            mixed & urgent, 10, 1
        )

        # Where both directions fit and the present one is in the way, the other can do no worse.
        push = sum(np.abs(problem.duals(name, index.devices)) for name in ("flow_forwards", "flow_backwards"))
        turn = may_turn & is_forwards & is_backwards & (push > tolerance / 10)
        forwards = np.where(is_forwards & is_backwards, self.forwards != turn, is_forwards)
        held = np.maximum(np.maximum(self.not_forwards_cost, self.not_backwards_cost), stake)

        def cost(distance: Floats, chosen: NDArray[np.bool_]) -> Floats:
            at_auction = stake / np.maximum(distance, _LEAST_DISTANCE_BAR)
            return np.minimum(np.where(mixed, at_auction, np.where(chosen, held, 0.0)), _MOST_COST)

        scaled = flow * network.bar_per_flow
        costs = cost(np.maximum(-scaled, off_forwards), forwards), cost(np.maximum(scaled, off_backwards), ~forwards)
        return Directions(stake, *costs), int(mixed.sum()), int(turn.sum())


def _ratio_violations(network: GasNetwork, index: StateIndex, pressure: Floats) -> list[Floats]:
    """How far, in bar, each outlet's pressure is outside the forward range, and outside the backward one."""
    devices, nodes = network.devices, network.case.gas_nodes
    inlet, outlet = (pressure[:, positions(nodes, devices[end])] for end in ("inlet", "outlet"))
    return [
        np.maximum(devices[[low]].to_numpy(float) * inlet - outlet, outlet - devices[[high]].to_numpy(float) * inlet)
        * index.device_works
        for low, high in (_RATIOS[:2], _RATIOS[2:])
    ]
