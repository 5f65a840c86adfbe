"""Successive linear programming: solves a problem that holds subproblem.mod until the flow equation (9) is met."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf

from pyscucgas.engines import Problem, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.gas.planes.iterate import Iterate
from pyscucgas.solver.gas.slp.accuracy import VALID_ERROR, Accuracy
from pyscucgas.solver.gas.slp.device_modes import Turning, has_choice
from pyscucgas.solver.gas.slp.out_of_reach import OutOfReachError, gas_rules
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import InfeasibleError, Job, solved

AddRows = Callable[[], bool]  # called after each solve: it may add rows that the solution violates, and tells if it did

_MOST_UNSOLVED = 3  # steps on end that no solver could finish, after which the SLP gives up too


@dataclass(frozen=True)
class Convergence:
    """How an SLP ended. The problem holds its last solution."""

    cost: float
    flow_error: float
    valid: bool
    damping: float  # the most that damping adds to a flow's marginal cost, in $/kSm³
    bias: float  # how much the planes' errors may distort the cost, in $


class Slp:
    """Moves the planes and the devices' modes of one problem."""

    _position: Position

    def __init__(self, job: Job, network: GasNetwork, problem: Problem, starts: Mapping[str, Position]) -> None:
        self._job, self.tuning, self.network, self.problem = job, job.tuning, network, problem
        self._squares: Mapping[str, Values] = {}
        self.index = StateIndex(network, [])
        self.iterations, self._off_plane_cost = 0, 0.0
        self._unsolved = 0  # steps on end in which the engine gave up, and left a point that may break rows
        self.set_states(starts)

    @property
    def position(self) -> Position:
        """Where the planes and the modes of all its states stand."""
        return self._position

    @property
    def is_small(self) -> bool:
        return len(self.index.pipes.keys) <= self.tuning.few_flows

    def add_squares(self, weights: Mapping[str, Values]) -> None:
        """The caller's own, beside those of the steps and in place of its earlier ones."""
        self._squares = weights

    def ease(self) -> None:
        self._position = self._position.eased()

    def restart(self, starts: Mapping[str, Position], outage: str) -> None:
        """As if nothing had been solved before, with the pipes that work in this outage."""
        if outage not in starts:
            self.index = self.index.with_pipes(self.network.shares([outage], "pipe") > 0)
        self.iterations, self._off_plane_cost, self._unsolved = 0, 0.0, 0
        self.problem.forget_basis()
        self.set_states(starts)

    def set_states(self, starts: Mapping[str, Position]) -> None:
        if list(starts) != self.index.states:
            self.index = StateIndex(self.network, list(starts))
            self.problem.update(state_data(self.network, list(starts)))
        self._position = Position.of_all(list(starts.values()))
        for state, start in starts.items():
            self.problem.extend_basis(start.basis, (start.basis_state, state))

    def starts(self) -> dict[str, Position]:
        return {state: self._position.of_state(i) for i, state in enumerate(self.index.states)}

    def start_of(self, state: str) -> Position:
        """With the basis, for another problem that has this state or a similar one."""
        return replace(self.starts()[state], basis=self.problem.basis(), basis_state=state)

    def converge(
        self,
        accuracy: Accuracy,
        add_rows: AddRows = bool,
        *,
        start: Position | None = None,
        may_turn: bool = True,
        to_beat: float = inf,
    ) -> Convergence:
        """Iterate until the flows and the cost are right. A trial ends, as not valid, once it cannot beat `to_beat`."""
        self._position = (start or self._position).eased()
        costs, off_planes, leeway = [], 0, self._leeway(accuracy)
        for iteration in range(1, self.tuning.give_up_after + 1):
            point, cost = self._solve(self._position, leeway)
            costs.append(cost)
            steering, tolerance = self.problem.costs(), accuracy.cost_tolerance(cost)
            if cost > to_beat - tolerance or self._unsolved >= _MOST_UNSOLVED:
                return self._end(point, cost, is_whole=False)
            insist = iteration > self.tuning.insist_after
            self._position, mixed, turned = self.revised_modes(
                min(map(accuracy.cost_tolerance, costs)),  # a wild early cost must not set the stakes
                self._turning(may_turn and iteration < self.tuning.stop_turning_after),
                urgent=insist or point.bias <= max(0.01 * abs(cost), tolerance),
            )
            grown = add_rows()
            end = self._end(point, cost, is_whole=not grown and not mixed and not leeway)

            directed = (not mixed and not turned) or (accuracy.is_rough and iteration >= 3)
            cost_is_right = point.bias + steering["slp_steps"] + steering["slp_compressor_steps"] <= tolerance
            is_final = not grown and not self._unsolved and (not leeway or accuracy.is_rough)
            if is_final and directed and cost_is_right and accuracy.accepts(point, costs):
                break
            if insist or (point.bias <= tolerance and point.worst_error <= self.tuning.nearly_valid):
                leeway = 0.0
            off_planes = off_planes + 1 if steering["slp_slack"] > tolerance else 0
            self._press_onto_planes(off_planes)
            if iteration >= self.tuning.take_any_valid_after and (end.valid or accuracy.is_rough):
                break

            planes = self._position.pipes
            is_settled = iteration > planes.patience and point.bias <= 2 * tolerance and not accuracy.is_rough
            self._position = self._position.advanced(self.network, point, accuracy, cost, damp=insist or is_settled)
            if iteration == 1 and point.residual > self.network.case.gas_nodes["max_bar"].max():
                # Among equally cheap solutions the LP has picked an absurd one, whose planes would mislead.
                self._position = replace(self._position, pipes=planes.restrained())
        return end

    def step(self, accuracy: Accuracy, *, damp: bool = False, trial: Position | None = None) -> Convergence:
        """One iteration, for a caller whose problem changes between iterations. One from a `trial` moves nothing."""
        kept, self._position = self._position, trial or self._position
        point, cost = self._solve(self._position, self._leeway(accuracy))
        self._position, mixed, _ = self.revised_modes(accuracy.cost_tolerance(cost), "none", urgent=True)
        end = self._end(point, cost, is_whole=not mixed)
        self._position = kept if trial else self._position.advanced(self.network, point, accuracy, cost, damp=damp)
        return end

    def confirm(self, position: Position) -> Convergence | None:
        """One LP, for pressures and flows that the caller has fixed. None if they break a row."""
        self._position = position
        self._load(position)
        self.problem.weigh_squares({})
        self.problem.forget_basis()  # so that presolve does the work
        if self.problem.solve().status != "optimal":
            return None
        point, cost = Iterate.of(self.network, self.index, self.problem), sum(self._job.costs(self.problem).values())
        return self._end(point, cost, is_whole=not self.revised_modes(1.0, "none", urgent=False)[1])

    def revised_modes(self, tolerance: float, turning: Turning, *, urgent: bool) -> tuple[Position, int, int]:
        """The answer to the last solution, how many devices that mixes the modes of, and how many more have turned."""
        modes, mixed, turned = self._position.modes.revised(
            self.network, self.index, self.problem, tolerance, turning=turning, urgent=urgent
        )
        return replace(self._position, modes=modes), mixed, turned

    def solve_undamped(self) -> None:
        """One more LP on the same planes, whose duals owe nothing to damping."""
        self._solve(replace(self._position.eased(), pipes=self._position.pipes.undamped()))

    def load_planes_alone(self) -> None:
        """Leave the problem with no step costs, for a solution far from the last one."""
        self._load(replace(self._position.eased(), pipes=self._position.pipes.unsteered()))

    def _leeway(self, accuracy: Accuracy) -> float:
        """A step that stops short would look like a mix of a device's modes."""
        return 0.0 if self._position.pipes.ends_at_vertex or has_choice(self.network).any() else accuracy.leeway

    def _turning(self, freely: bool) -> Turning:
        """An interior point's duals also push where nothing is to gain, so only a trial heeds them."""
        return "none" if not self._position.pipes.ends_at_vertex else "any" if freely else "opening"

    def _end(self, point: Iterate, cost: float, *, is_whole: bool) -> Convergence:
        valid = is_whole and not self._unsolved and point.worst_error <= VALID_ERROR
        return Convergence(cost, point.worst_error, valid, self._position.pipes.damping_at(point), point.bias)

    def _press_onto_planes(self, iterations_off: int) -> None:
        if iterations_off >= self.tuning.off_planes_patience and gas_rules(self._job.formulation):
            raise OutOfReachError(self.problem, self._job.formulation)
        if iterations_off and iterations_off % 5 == 0:
            self._off_plane_cost = min(10 * self._off_plane_cost, 1e12)

    def _solve(self, position: Position, leeway: float = 0.0) -> tuple[Iterate, float]:
        """The solution and its true cost."""
        self._job.clock.check()
        self._load(position)
        self.iterations += 1
        try:
            is_solved = solved(self.problem, leeway=leeway).status == "optimal"
        except InfeasibleError:
            if self._off_plane_cost:
                raise
            is_solved = False
        if not is_solved and not self._off_plane_cost:
            # The planes may be to blame. Their slack waits until now, since its cost is hard on the solver.
            self._off_plane_cost = 100 * max(self._job.case.penalties.pressure_per_bar_h, 1e4)
            self._load(position)
            is_solved = solved(self.problem, leeway=leeway).status == "optimal"
        self._unsolved = 0 if is_solved else self._unsolved + 1
        return Iterate.of(self.network, self.index, self.problem), sum(self._job.costs(self.problem).values())

    def _load(self, position: Position) -> None:
        self.problem.update({**position.data(self.index), "off_plane_cost": self._off_plane_cost})
        self.problem.weigh_squares({**self._squares, **position.pipes.squares(self.index)})
