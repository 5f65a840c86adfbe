"""Successive linear programming: solves a problem that holds subproblem.mod until the flow equation (9) is met."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf

from pyscucgas.engines import Problem, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.gas.planes.errors import Point
from pyscucgas.solver.gas.slp.accuracy import VALID_ERROR, Accuracy
from pyscucgas.solver.gas.slp.device_modes import Turning, has_choice
from pyscucgas.solver.gas.slp.out_of_reach import OutOfReachError, gas_rules
from pyscucgas.solver.gas.slp.position import Start
from pyscucgas.solver.job import InfeasibleError, Job, solved

AddRows = Callable[[], bool]  # called after each solve: it may add rows that the solution violates, and tells if it did

STEERING_COSTS = (
    "slp_steps",
    "slp_compressor_steps",
    "slp_slack",
    "slp_directions",
    "slp_tie_break",
    "consensus_prices",
    "consensus_fuel",
)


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
    """Moves the planes and the devices' modes of one problem. `position` is where they stand, for all its states."""

    def __init__(self, job: Job, network: GasNetwork, problem: Problem, starts: Mapping[str, Start]) -> None:
        self._job, self.network, self.problem = job, network, problem
        self.squares: dict[str, Values] = {}  # the caller's own, beside those of the steps
        self.index = StateIndex(network, [])
        self.iterations, self._off_plane_cost = 0, 0.0
        self.set_states(starts)

    def restart(self, starts: Mapping[str, Start]) -> None:
        """As if nothing had been solved before."""
        self.iterations, self._off_plane_cost = 0, 0.0
        self.problem.forget_basis()
        self.set_states(starts)

    def set_states(self, starts: Mapping[str, Start]) -> None:
        if list(starts) != self.index.states:
            self.index = StateIndex(self.network, list(starts))
            self.problem.update(state_data(self.network, list(starts)))
        self.position = Start.of_all(list(starts.values()))
        for state, start in starts.items():
            self.problem.extend_basis(start.basis, (start.basis_state, state))

    def starts(self) -> dict[str, Start]:
        return {state: self.position.of_state(i) for i, state in enumerate(self.index.states)}

    def start_of(self, state: str) -> Start:
        """With the basis, for another problem that has this state or a similar one."""
        return replace(self.starts()[state], basis=self.problem.basis(), basis_state=state)

    def converge(
        self, accuracy: Accuracy, add_rows: AddRows = bool, *, may_turn: bool = True, to_beat: float = inf
    ) -> Convergence:
        """Iterate until the flows and the cost are right. A trial ends, as not valid, once it cannot beat `to_beat`."""
        self.position = self.position.eased()
        costs, off_planes, leeway = [], 0, self._leeway(accuracy)
        for iteration in range(1, tuning.GIVE_UP_AFTER + 1):
            point, cost = self._solve(self.position, leeway)
            costs.append(cost)
            steering, tolerance = self.problem.costs(), accuracy.cost_tolerance(cost)
            if cost > to_beat - tolerance:
                return self._end(point, cost, is_whole=False)
            insist = iteration > tuning.INSIST_AFTER
            mixed, turned = self.revise_modes(
                min(map(accuracy.cost_tolerance, costs)),  # a wild early cost must not set the stakes
                self._turning(may_turn and iteration < tuning.STOP_TURNING_AFTER),
                urgent=insist or point.bias <= max(0.01 * abs(cost), tolerance),
            )
            grown = add_rows()
            end = self._end(point, cost, is_whole=not grown and not mixed and not leeway)

            directed = (not mixed and not turned) or (accuracy.is_rough and iteration >= 3)
            cost_is_right = point.bias + steering["slp_steps"] + steering["slp_compressor_steps"] <= tolerance
            is_final = not grown and (not leeway or accuracy.is_rough)
            if is_final and directed and cost_is_right and accuracy.accepts(point, costs):
                break
            if insist or (point.bias <= tolerance and point.worst_error <= tuning.NEARLY_VALID):
                leeway = 0.0
            off_planes = off_planes + 1 if steering["slp_slack"] > tolerance else 0
            self._press_onto_planes(off_planes)
            if iteration >= tuning.TAKE_ANY_VALID_AFTER and (end.valid or accuracy.is_rough):
                break

            planes = self.position.linearisation
            is_settled = iteration > planes.patience and point.bias <= 2 * tolerance and not accuracy.is_rough
            self.position = self.position.advanced(self.network, point, accuracy, cost, damp=insist or is_settled)
            if iteration == 1 and point.residual > self.network.case.gas_nodes["max_bar"].max():
                # Among equally cheap solutions the LP has picked an absurd one, whose planes would mislead.
                self.position = replace(self.position, linearisation=planes.restrained())
        return end

    def step(self, accuracy: Accuracy, *, damp: bool) -> Convergence:
        """One iteration, for a caller whose problem changes between iterations."""
        point, cost = self._solve(self.position, self._leeway(accuracy))
        mixed, _ = self.revise_modes(accuracy.cost_tolerance(cost), "none", urgent=True)
        end = self._end(point, cost, is_whole=not mixed)
        self.position = self.position.advanced(self.network, point, accuracy, cost, damp=damp)
        return end

    def revise_modes(self, tolerance: float, turning: Turning, *, urgent: bool) -> tuple[int, int]:
        """Answer the last solution. Tells how many devices it mixes the modes of, and how many more have turned."""
        directions, mixed, turned = self.position.directions.revised(
            self.network, self.index, self.problem, tolerance, turning=turning, urgent=urgent
        )
        self.position = replace(self.position, directions=directions)
        return mixed, turned

    def solve_undamped(self) -> None:
        """One more LP on the same planes, whose duals owe nothing to damping."""
        self._solve(replace(self.position.eased(), linearisation=self.position.linearisation.undamped()))

    def load_planes_alone(self) -> None:
        """Leave the problem with no step costs, for a solution far from the last one."""
        self._load(replace(self.position.eased(), linearisation=self.position.linearisation.unsteered()))

    def _leeway(self, accuracy: Accuracy) -> float:
        """A step that stops short would look like a mix of a device's modes."""
        return accuracy.leeway if self.position.is_quadratic and not has_choice(self.network).any() else 0.0

    def _turning(self, freely: bool) -> Turning:
        """An interior point's duals also push where nothing is to gain, so only a trial heeds them."""
        return "none" if self.position.is_quadratic else "any" if freely else "opening"

    def _end(self, point: Point, cost: float, *, is_whole: bool) -> Convergence:
        valid, damping = is_whole and point.worst_error <= VALID_ERROR, self.position.linearisation.damping_at(point)
        return Convergence(cost, point.worst_error, valid, damping, point.bias)

    def _press_onto_planes(self, iterations_off: int) -> None:
        if iterations_off >= tuning.OFF_PLANES_PATIENCE and gas_rules(self._job.formulation):
            raise OutOfReachError(self.problem, self._job.formulation)
        if iterations_off and iterations_off % 5 == 0:
            self._off_plane_cost = min(10 * self._off_plane_cost, 1e12)

    def _solve(self, position: Start, leeway: float = 0.0) -> tuple[Point, float]:
        """The solution and its true cost."""
        self._job.clock.check()
        self._load(position)
        self.iterations += 1
        try:
            solved(self.problem, leeway=leeway)
        except InfeasibleError:
            if self._off_plane_cost:
                raise
            # The planes may be to blame. Their slack waits until now, since its cost is hard on the solver.
            self._off_plane_cost = 100 * max(self._job.case.penalties.pressure_per_bar_h, 1e4)
            self._load(position)
            solved(self.problem, leeway=leeway)
        return Point.of(self.network, self.index, self.problem), sum(true_costs(self.problem).values())

    def _load(self, position: Start) -> None:
        self.problem.update({**position.data(self.index), "off_plane_cost": self._off_plane_cost})
        self.problem.weigh_squares(self.squares | position.linearisation.squares(self.index))
