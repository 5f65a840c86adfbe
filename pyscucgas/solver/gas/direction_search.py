"""Auctions settle each device and hour alone. Where there are few, a MIP chooses all their directions at once."""

import numpy as np

from pyscucgas.engines import Problem, Search, Values
from pyscucgas.solver.gas.curvature import Curvature
from pyscucgas.solver.gas.directions import BACKWARDS, FORWARDS, SHUT, Directions, restricts
from pyscucgas.solver.gas.linearisation import Linearisation
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.state import StateIndex

_MOST_CHOICES = 300
_MOST_FLOWS = 3000
_NODE_LIMIT = 300


def search_directions(
    network: GasNetwork,
    index: StateIndex,
    problem: Problem,
    planes: Linearisation | Curvature,
    present: Directions,
    gap: float,
) -> Directions | None:
    """The best directions on these planes. None, with the problem untouched, if there is no choice or too much."""
    if not present.stake.any() or len(index.pipes.keys) > _MOST_FLOWS:
        return None
    choosing = present.everywhere(network, index)
    if np.count_nonzero(choosing.stake) > _MOST_CHOICES or not restricts(network, index, problem):
        return None
    problem.update({**planes.unsteered().data(index), **choosing.data(index, choosing=True)})
    start = {
        name: Values(index.devices, np.where(present.stake > 0, present.modes == mode, np.nan))
        for name, mode in (("forwards", FORWARDS), ("shut", SHUT))
    }
    if problem.solve(Search(gap, _NODE_LIMIT, start)).objective is None:
        return present
    # Leaving a chosen direction must cost more than any penalty that it could avoid.
    cost = 100 * network.case.penalties.pressure_per_bar_h + network.shed_price.max() / network.bar_per_flow
    chosen = [problem.values(name, index.devices) > 0.5 for name in ("shut", "forwards")]
    return choosing.held(np.select(chosen, [SHUT, FORWARDS], BACKWARDS), cost)
