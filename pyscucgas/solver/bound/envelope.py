"""The data of relaxation.mod: the range of each flow's x, and the lines that enclose x·|x| on that range.

Arrays are by state, pipe, step and side. Side −1 holds the mirror image: −x for x.
"""

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.planes.pipes import level_ends

SIDES = (1, -1)
_KNEE = np.sqrt(2) - 1
_LEAST_WIDTH = 1e-6
_REMEMBERED = 3  # tangents at the latest solutions


class Envelope:
    """Ranges only narrow, and always hold every schedule that beats the known one."""

    def __init__(self, network: GasNetwork, index: StateIndex, pressure: Floats, flow: Floats) -> None:
        """The pressures and flows are those of the known schedule."""
        self._network, self.states = network, index.states
        self._sides = Index(*index.pipes.axes, SIDES)
        self.works = np.broadcast_to(index.pipe_works[..., None], self._sides.shape)
        self.known = self.x(pressure, flow)
        self.x_from = np.full(self._sides.shape, -1.0)
        self._recent = [self.known] * _REMEMBERED
        self.least_sum, self.greatest_sum = np.zeros(len(network.from_node)), np.full(len(network.from_node), np.inf)

    def key(self, position: int) -> tuple[str | int, ...]:
        return self._sides.keys[position]

    def x(self, pressure: Floats, flow: Floats) -> Floats:
        total = np.add(*level_ends(self._network, pressure))
        scale = np.sqrt(self._network.flow_constant)[:, None] * np.maximum(total, 1e-9)
        x = np.clip(flow / scale, -1, 1)
        return np.stack([side * x for side in SIDES], axis=-1)

    def limit_pressures(self, excess: float) -> None:
        """Use that no pressure is more than `excess` bar outside its limits."""
        network, nodes = self._network, self._network.case.gas_nodes
        limits = np.maximum(nodes[["min_bar", "max_bar"]].to_numpy(float) + np.array([-excess, excess]), 0.0)
        start, end = level_ends(network, limits)  # by pipe: the least and the greatest
        self.least_sum, self.greatest_sum = (start + end).T
        pairs = ((start[:, 0], end[:, 1]), (end[:, 0], start[:, 1]))
        share = np.stack([(low - high) / (low + high) for low, high in pairs], axis=-1)
        self.narrow((np.sign(share) * np.sqrt(np.abs(share)))[:, None])

    def narrow(self, x_from: Floats) -> None:
        # Keeping the known schedule inside is always safe, and keeps every range open.
        self.x_from = np.maximum(self.x_from, np.maximum(np.minimum(x_from, self.known - _LEAST_WIDTH), -1.0))

    def remember(self, x: Floats, where: np.typing.NDArray[np.bool_]) -> None:
        """Put tangents at this solution, in place of the oldest ones."""
        shifted = [*self._recent[1:], x]
        self._recent = [np.where(where, new, old) for new, old in zip(shifted, self._recent, strict=True)]

    def floor(self, x: Floats) -> Floats:
        """The convex envelope of x·|x| on the range."""
        low, high = self.x_from, -self.x_from[..., ::-1]
        corner = np.minimum(_KNEE * np.maximum(-low, 0), high)
        slope = (corner * np.abs(corner) - low * np.abs(low)) / np.maximum(corner - low, 1e-12)
        return np.where((low < 0) & (x < corner), low * np.abs(low) + slope * (x - low), x * np.abs(x))

    def data(self, state: int | None = None) -> Data:
        """For all states, or for the one at this position."""
        works = self.works & (state is None or (np.arange(len(self.states)) == state)[:, None, None, None])
        low, high = self.x_from, -self.x_from[..., ::-1]
        knee = _KNEE * np.maximum(-low, 0)
        first = np.maximum(knee, low)
        chord = (high <= knee) & works
        touch = np.stack([first, high, self.known, *self._recent], axis=-1)
        touch = np.clip(touch, first[..., None], np.maximum(first, high)[..., None])
        repeated = np.tril(touch[..., :, None] == touch[..., None, :], -1).any(axis=-1)
        used = ~repeated & (works & ~chord)[..., None]
        positions, numbers = np.divmod(np.flatnonzero(used), touch.shape[-1])
        tangents = Index(
            (*self.key(position), number) for position, number in zip(positions, numbers.tolist(), strict=True)
        )
        return {
            "x_from": Values(self._sides, np.where(works, low, np.nan)),
            "TANGENTS": tangents,
            "touch": Values(tangents, touch[used]),
            "CHORDS": Index(map(self.key, np.flatnonzero(chord).tolist())),
        }
