"""What is left of the network while a contingency lasts."""

from collections.abc import Iterable

import numpy as np

from pyscucgas.case.contingencies import Contingency
from pyscucgas.simulator.arrays import Floats
from pyscucgas.simulator.network import Network


def shares_at(contingency: Contingency, network: Network, kinds: Iterable[str], hour: float) -> Floats:
    """What is left of each element of these kinds, so many hours from the start."""
    left = {kind: np.ones(len(network.elements[kind])) for kind in kinds}
    for failure in contingency.failures_at(hour):
        if failure.kind in left:
            place = network.elements[failure.kind].get_loc(failure.element)
            left[failure.kind][place] = np.minimum(left[failure.kind][place], failure.share_left)
    return np.concatenate(list(left.values()))
