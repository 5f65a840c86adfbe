"""Looks for better modes than the auctions, which settle each device and step alone, have found.

Where there are few, a MIP chooses them all at once. It sees only the present planes, though, and a flow that turns
round leaves those far behind. So the SLP also starts afresh, with each device held to one direction all day.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice

import numpy as np

from pyscucgas.engines import Problem, Search, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.curvature import Curvature
from pyscucgas.solver.gas.directions import BACKWARDS, FORWARDS, SHUT, Directions, restricts, two_way
from pyscucgas.solver.gas.linearisation import Linearisation
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.state import StateIndex


def search_directions(
    network: GasNetwork,
    index: StateIndex,
    problem: Problem,
    planes: Linearisation | Curvature,
    present: Directions,
    gap: float,
) -> Directions | None:
    """The best directions on these planes. None, with the problem untouched, if there is no choice or too much."""
    if not present.stake.any() or len(index.pipes.keys) > tuning.FEW_FLOWS:
        return None
    choosing = present.everywhere(network, index)
    if np.count_nonzero(choosing.stake) > tuning.MOST_CHOICES or not restricts(network, index, problem):
        return None
    problem.update({**planes.unsteered().data(index), **choosing.data(index, choosing=True)})
    start = {
        name: Values(index.devices, np.where(present.stake > 0, present.modes == mode, np.nan))
        for name, mode in (("forwards", FORWARDS), ("shut", SHUT))
    }
    if problem.solve(Search(gap, tuning.MODE_NODE_LIMIT, start)).objective is None:
        return present
    chosen = [problem.values(name, index.devices) > 0.5 for name in ("shut", "forwards")]
    return choosing.held(np.select(chosen, [SHUT, FORWARDS], BACKWARDS), _firm_cost(network))


def held_directions(network: GasNetwork, index: StateIndex, problem: Problem, present: Directions) -> list[Directions]:
    """Every device open and held to one direction: first as drawn, then as near as can be to how its gas now flows.

    There are fewer for a large network, and none if the modes cost the present solution nothing.
    """
    if not present.stake.any() or not restricts(network, index, problem):
        return []
    choices = np.flatnonzero(two_way(network)).tolist()
    net_flow = problem.values("device_flow", index.devices).sum(axis=(0, 2))
    prevailing = {device for device in choices if net_flow[device] < 0}
    changes: Iterator[tuple[int, ...]] = chain.from_iterable(combinations(choices, n) for n in range(len(choices) + 1))
    others = filter(None, (prevailing ^ set(change) for change in changes))
    count = min(max(tuning.HELD_START_FLOWS // max(len(index.pipes.keys), 1), 1), tuning.MOST_HELD_STARTS)
    directed, devices = present.everywhere(network, index), np.arange(len(network.devices))[:, None]
    return [
        directed.held(np.where(np.isin(devices, list(backwards)), BACKWARDS, FORWARDS), _firm_cost(network))
        for backwards in [set(), *islice(others, count - 1)]
    ]


def _firm_cost(network: GasNetwork) -> float:
    """Leaving a mode then costs more than any penalty that it could avoid."""
    return float(100 * network.case.penalties.pressure_per_bar_h + network.shed_price.max() / network.bar_per_flow)
