"""Successive linear programming: solves a problem that holds subproblem.mod until the flow equation (9) is met."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf

from pyscucgas.engines import Problem, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.accuracy import VALID_ERROR, Accuracy
from pyscucgas.solver.gas.curvature import Curvature
from pyscucgas.solver.gas.direction_search import held_directions, search_directions
from pyscucgas.solver.gas.directions import Directions, Turning
from pyscucgas.solver.gas.failures import state_data
from pyscucgas.solver.gas.linearisation import Linearisation
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.out_of_reach import PATIENCE, OutOfReachError, gas_rules
from pyscucgas.solver.gas.point import Point
from pyscucgas.solver.gas.power_planes import PowerPlanes
from pyscucgas.solver.gas.state import StateIndex, stacked
from pyscucgas.solver.job import InfeasibleError, Job, solved

STEERING_COSTS = (
    "slp_steps",
    "slp_compressor_steps",
    "slp_slack",
    "slp_directions",
    "slp_tie_break",
    "consensus_prices",
    "consensus_fuel",
)

_Position = tuple[Linearisation | Curvature, Directions, PowerPlanes]


@dataclass(frozen=True)
class Start:
    """Where the SLP of one state begins, or has ended."""

    linearisation: Linearisation | Curvature
    directions: Directions
    basis: object = None
    power: PowerPlanes | None = None  # None while nothing is known

    @staticmethod
    def first(network: GasNetwork, kind: type[Linearisation | Curvature] = Linearisation) -> "Start":
        return Start(kind.first(network), Directions.first(network))

    def eased(self) -> "Start":
        return replace(self, linearisation=self.linearisation.eased())


@dataclass(frozen=True)
class Convergence:
    """How an SLP ended. The problem holds its last solution."""

    cost: float
    flow_error: float
    valid: bool
    damping: float  # the most that damping adds to a flow's marginal cost, in $/kSm³
    bias: float  # how much the planes' errors may distort the cost, in $


def true_costs(problem: Problem) -> dict[str, float]:
    """Each objective's value, but for those that steer the SLP."""
    return {name: cost for name, cost in problem.costs().items() if name not in STEERING_COSTS}


class Slp:
    """Owns the linearisation and the device directions of one problem."""

    def __init__(self, job: Job, network: GasNetwork, problem: Problem, starts: Mapping[str, Start]) -> None:
        self._job, self._network, self._problem = job, network, problem
        self._off_plane_cost = 0.0
        self.squares: dict[str, Values] = {}  # the caller's own, beside those of the steps
        self.iterations = 0
        self.index = StateIndex(network, [])
        self.set_states(starts)

    def set_states(self, starts: Mapping[str, Start]) -> None:
        if list(starts) != self.index.states:
            self.index = StateIndex(self._network, list(starts))
            self._problem.update(state_data(self._network, list(starts)))
        self._linearisation = stacked([start.linearisation for start in starts.values()])
        self._directions = stacked([start.directions for start in starts.values()])
        self._power = stacked([start.power or PowerPlanes.first(self._network) for start in starts.values()])
        for start in starts.values():
            self._problem.extend_basis(start.basis)

    def starts(self) -> dict[str, Start]:
        return {
            state: Start(self._linearisation.of_state(i), self._directions.of_state(i), power=self._power.of_state(i))
            for i, state in enumerate(self.index.states)
        }

    def converge(
        self, accuracy: Accuracy, add_rows: Callable[[], bool] = bool, *, reconsider: bool = True
    ) -> Convergence:
        """`add_rows` is called after each LP. It may add rows that the solution violates, and tells whether it did."""
        end = self._iterate(accuracy, add_rows)
        return self._reconsidered(end, accuracy, add_rows) if reconsider and not accuracy.is_rough else end

    def restart(self, end: Convergence, accuracy: Accuracy, add_rows: Callable[[], bool]) -> Convergence:
        """Try fresh starts with the devices held to one direction, and go on from the best of them and `end`."""
        starts = held_directions(self._network, self.index, self._problem, self._directions)
        if not starts:
            return end
        best, first = (end.cost if end.valid else inf), self._position
        position, count = first, len(self.index.states)
        planes = stacked([self._linearisation.first(self._network)] * count)
        power = stacked([PowerPlanes.first(self._network)] * count)
        for directions in starts:
            self._position = planes, directions, power
            rough = self._iterate(replace(accuracy, flow_error=None), add_rows, turning=False)
            if rough.cost - 2 * rough.bias < best:
                rival = self._iterate(accuracy, add_rows, turning=False)
                if rival.valid and rival.cost < best - accuracy.cost_tolerance(rival.cost):
                    best, position = rival.cost, self._position
        self._position = position
        return self.converge(accuracy, add_rows, reconsider=position is not first)

    @property
    def _position(self) -> _Position:
        return self._linearisation, self._directions, self._power

    @_position.setter
    def _position(self, position: _Position) -> None:
        self._linearisation, self._directions, self._power = position

    def _reconsidered(self, end: Convergence, accuracy: Accuracy, add_rows: Callable[[], bool]) -> Convergence:
        for _ in range(tuning.RECONSIDERATIONS):
            before = self._position
            chosen = search_directions(
                self._network, self.index, self._problem, self._linearisation, self._directions, accuracy.cost_share
            )
            self._directions = chosen or self._turned(end, accuracy) or self._directions
            if self._directions is before[1]:
                break
            rival = self._iterate(accuracy, add_rows, to_beat=inf if chosen or not end.valid else end.cost)
            if not rival.valid or (end.valid and rival.cost > end.cost):
                self._position = before
                return self._iterate(accuracy, add_rows)
            gain, end = end.cost - rival.cost, rival
            if gain <= accuracy.cost_tolerance(end.cost):
                break
        return end

    def _turning(self, freely: bool) -> Turning:
        """An interior point's duals also push where nothing is to gain, so `_turned` heeds them only on trial."""
        return "none" if isinstance(self._linearisation, Curvature) else "any" if freely else "opening"

    def _turned(self, end: Convergence, accuracy: Accuracy) -> Directions | None:
        tolerance = accuracy.cost_tolerance(end.cost)
        if self._turning(freely=True) != "none" or abs(end.cost) <= tolerance:
            return None
        directions, _, turned = self._directions.revised(
            self._network, self.index, self._problem, tolerance, turning="any", urgent=False
        )
        return directions if turned else None

    def step(self, accuracy: Accuracy, *, damp: bool) -> Convergence:
        """One iteration, for a caller whose problem changes between iterations."""
        self._solve(self._linearisation)
        point, cost = Point.of(self._network, self.index, self._problem), sum(true_costs(self._problem).values())
        tolerance = accuracy.cost_tolerance(cost)
        self._directions, mixed, _ = self._directions.revised(
            self._network, self.index, self._problem, tolerance, turning="none", urgent=True
        )
        self._linearisation = self._linearisation.advanced(
            self._network, point, error=accuracy.target_error, cost=tolerance, damp=damp
        )
        self._power = self._power.advanced(self._network, point.power, error=accuracy.target_error)
        return Convergence(cost, point.worst_error, not mixed and point.worst_error <= VALID_ERROR, 0.0, point.bias)

    def _iterate(
        self, accuracy: Accuracy, add_rows: Callable[[], bool], *, turning: bool = True, to_beat: float = inf
    ) -> Convergence:
        """A trial ends, as not valid, as soon as its cost is no better than `to_beat`."""
        problem, network = self._problem, self._network
        self._linearisation, self._power = self._linearisation.eased(), self._power.eased()
        costs, off_planes = [], 0
        for iteration in range(1, tuning.GIVE_UP_AFTER + 1):
            self._solve(self._linearisation)
            point, steering = Point.of(network, self.index, problem), problem.costs()
            cost = sum(true_costs(problem).values())
            tolerance = accuracy.cost_tolerance(cost)
            costs.append(cost)
            if cost > to_beat - tolerance:
                return Convergence(cost, point.worst_error, False, 0.0, point.bias)
            self._directions, mixed, turned = self._directions.revised(
                network,
                self.index,
                problem,
                min(map(accuracy.cost_tolerance, costs)),  # a wild early cost must not set the stakes
                turning=self._turning(turning and iteration < tuning.STOP_TURNING_AFTER),
                urgent=iteration > tuning.INSIST_AFTER or point.bias <= max(0.01 * abs(cost), tolerance),
            )
            grown = add_rows()
            valid = not grown and not mixed and point.worst_error <= VALID_ERROR
            directed = (not mixed and not turned) or (accuracy.is_rough and iteration >= 3)
            cost_is_right = point.bias + steering["slp_steps"] + steering["slp_compressor_steps"] <= tolerance
            if not grown and directed and cost_is_right and accuracy.accepts(point, costs):
                break
            off_planes = off_planes + 1 if steering["slp_slack"] > tolerance else 0
            if off_planes >= PATIENCE and gas_rules(self._job.formulation):
                raise OutOfReachError(problem, self._job.formulation)
            if iteration >= tuning.TAKE_ANY_VALID_AFTER and (valid or accuracy.is_rough):
                break
            if steering["slp_slack"] > tolerance and iteration % 5 == 0:
                self._off_plane_cost = min(10 * self._off_plane_cost, 1e12)
            self._power = self._power.advanced(network, point.power, error=accuracy.target_error)
            if iteration == 1 and point.residual > network.case.gas_nodes["max_bar"].max():
                # Among equally cheap solutions the LP has picked an absurd one, whose planes would mislead.
                self._linearisation = self._linearisation.restrained()
                continue
            is_settled = iteration > self._linearisation.patience and point.bias <= 2 * tolerance
            damp = iteration > tuning.INSIST_AFTER or (is_settled and not accuracy.is_rough)
            self._linearisation = self._linearisation.advanced(
                network, point, error=accuracy.target_error, cost=tolerance, damp=damp
            )
        return Convergence(cost, point.worst_error, valid, self._linearisation.damping_at(point), point.bias)

    def solve_undamped(self) -> None:
        """One more LP on the same planes, whose duals owe nothing to damping."""
        self._power = self._power.eased()
        self._solve(self._linearisation.undamped())

    def load_planes_alone(self) -> None:
        """Leave the problem with no step costs, for a solution far from the last one."""
        self._power = self._power.eased()
        self._load(self._linearisation.unsteered())

    def _solve(self, linearisation: Linearisation | Curvature) -> None:
        self._job.clock.check()
        self._load(linearisation)
        self.iterations += 1
        try:
            solved(self._problem)
        except InfeasibleError:
            if self._off_plane_cost:
                raise
            # The planes may be to blame. Their slack waits until now, since its cost is hard on the solver.
            self._off_plane_cost = 100 * max(self._job.case.penalties.pressure_per_bar_h, 1e4)
            self._load(linearisation)
            solved(self._problem)

    def _load(self, linearisation: Linearisation | Curvature) -> None:
        planes, directions = linearisation.data(self.index), self._directions.data(self.index)
        self._problem.update(
            {**planes, **directions, **self._power.data(self.index), "off_plane_cost": self._off_plane_cost}
        )
        self._problem.weigh_squares(self.squares | linearisation.squares(self.index))
