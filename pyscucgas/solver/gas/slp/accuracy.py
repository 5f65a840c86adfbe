"""When an SLP may stop."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.planes.pipes import FLOW_TOLERANCE

VALID_ERROR = 0.9 * FLOW_TOLERANCE  # leaves room for rounding
_ROUGH_RESIDUAL_BAR = 0.5
_SETTLE_FOR_VALID = 4  # from this iteration on, a larger flow error will do if the cost is right


def share_of_gap(gap: float, rule: tuple[float, float, float]) -> float:
    """A share of the cost, by one of the rules of `Tuning`."""
    share, least, most = rule
    return min(max(share * gap, least), most)


@dataclass(frozen=True)
class Accuracy:
    """When to stop. Without a `flow_error`, only a rough cost and prices are wanted, not a valid schedule."""

    cost_share: float
    cost_floor: float = 0.01  # $; an error below this never matters
    flow_error: float | None = 0.3 * FLOW_TOLERANCE
    leeway: float = 0.0  # $ by which a quadratic step may miss its optimum, unless it is to give a valid schedule
    seeks_modes: bool = True  # whether other modes of the devices are tried, once the SLP has ended

    @property
    def is_rough(self) -> bool:
        return self.flow_error is None

    @property
    def target_error(self) -> float:
        return self.flow_error or FLOW_TOLERANCE

    def cost_tolerance(self, cost: float) -> float:
        return max(self.cost_share * abs(cost), self.cost_floor)

    def accepts(self, point: Iterate, costs: Sequence[float]) -> bool:
        """Whether the flows are right enough. `costs` has one for each iteration so far."""
        if self.flow_error is None:
            still = len(costs) >= 3 and max(costs[-3:]) - min(costs[-3:]) <= self.cost_tolerance(costs[-1]) / 10
            return still or point.residual <= _ROUGH_RESIDUAL_BAR
        return point.worst_error <= (
            self.flow_error if len(costs) < _SETTLE_FOR_VALID else min(3 * self.flow_error, VALID_ERROR)
        )
