"""The arithmetic of ADMM. Arrays are by shared element and step; see SharedDecisions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Floats

_NOISE = 1e-4  # kSm³/h
_WEIGHT_RANGE = (0.03, 1e6)  # within which each value's own ρ is halved or doubled
_EASED_WEIGHT = 100.0  # the most of that range which a value keeps when the commitment or the outages change
_IMBALANCE = 2.0  # the ratio of a value's primal and dual residuals at which its ρ changes
_CLOSING_GROWTH = 2.0


@dataclass(frozen=True)
class Pull:
    """A block pays price · apart + ½ · weight · apart², where apart is its copy less `agreed`."""

    agreed: Floats
    price: Floats
    weight: Floats  # 0 for what the block has no copy of

    def slope(self, copy: Floats) -> Floats:
        """The slope of the block's own cost, if `copy` is its answer to this pull."""
        return -(self.price + self.weight * (copy - self.agreed))

    def on(self, rows: Flags) -> "Pull":
        return Pull(self.agreed[rows], self.price[rows], self.weight[rows])


@dataclass(frozen=True)
class Tie:
    """What holds one block to the base state."""

    pull: Pull
    first_weight: Floats
    over_relaxation: float
    apart: Floats  # the primal residual of the last round
    moved: Floats  # how far the agreed value went in it

    @staticmethod
    def first(pull: Pull, over_relaxation: float) -> "Tie":
        return Tie(pull, pull.weight, over_relaxation, 0 * pull.agreed, 0 * pull.agreed)

    @property
    def unrest(self) -> float:
        """ADMM's primal and dual residuals as one figure, in $."""
        return float((self.pull.weight * (self.apart**2 + self.moved**2)).sum())

    @property
    def _strain(self) -> Floats:
        """The over-relaxed copy less the agreed value. Unlike `apart`, it is 0 for a copy that only follows."""
        return self.apart + (self.over_relaxation - 1) * (self.apart + self.moved)

    def pull_to(self, copy: Floats) -> Pull:
        """What this block's answer asks of the base state."""
        pull = self.pull
        return Pull(pull.agreed + self.over_relaxation * (copy - pull.agreed), -pull.price, pull.weight)

    def after_round(self, copy: Floats, agreed: Floats) -> "Tie":
        pull = self.pull
        new = replace(self, apart=(copy - agreed) * (pull.weight > 0), moved=agreed - pull.agreed)
        # A copy that stays apart needs its price to move faster; one that only follows holds the others back.
        strain, moved = np.array([self._strain, new._strain]), np.array([self.moved, new.moved])
        weight = pull.weight * np.where(_leads(strain, moved), 2.0, np.where(_leads(moved, strain), 0.5, 1.0))
        weight = np.clip(weight, *(limit * self.first_weight for limit in _WEIGHT_RANGE))
        return replace(new, pull=Pull(agreed, self.pull_to(copy).slope(agreed), weight))

    def with_rows(self, at: int, count: int, weight: float) -> "Tie":
        """For a shared vector that has gained rows there."""

        def grown(array: Floats, value: float = 0.0) -> Floats:
            return np.insert(array, [at] * count, value, axis=0)

        pull = Pull(grown(self.pull.agreed), grown(self.pull.price), grown(self.pull.weight, weight))
        return Tie(pull, grown(self.first_weight, weight), self.over_relaxation, grown(self.apart), grown(self.moved))

    def eased(self) -> "Tie":
        """For a problem that has changed. A weight that a kink called for would now hide how far there is to go."""
        weight = np.minimum(self.pull.weight, _EASED_WEIGHT * self.first_weight)
        return replace(self, pull=replace(self.pull, weight=weight))

    def tightened(self) -> "Tie":
        """For closing what is left between the copies, at some cost to their prices."""
        pull, factor = self.pull, _CLOSING_GROWTH
        return Tie(replace(pull, weight=factor * pull.weight), factor * self.first_weight, 1.0, self.apart, self.moved)


def _leads(residual: Floats, other: Floats) -> np.typing.NDArray[np.bool_]:
    """Where one residual has kept its sign for two rounds, and is far above the other. Swings to and fro cancel."""
    least = np.maximum(_IMBALANCE * np.abs(other.mean(axis=0)), _NOISE)
    return np.asarray((np.abs(residual.mean(axis=0)) > least) & (residual.prod(axis=0) > 0))


def together(pulls: Iterable[Pull]) -> Pull:
    """One pull that costs what all these do, but for a constant."""
    agreed, price, weight = (np.array(arrays) for arrays in zip(*(vars(pull).values() for pull in pulls), strict=True))
    total = weight.sum(axis=0)
    return Pull((weight * agreed).sum(axis=0) / np.where(total > 0, total, 1.0), price.sum(axis=0), total)
