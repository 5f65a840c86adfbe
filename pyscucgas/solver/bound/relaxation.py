"""The whole problem with (9) relaxed, as an LP whose ranges tighten by probing."""

import numpy as np

from pyscucgas.case.gas.fuel import fuel_shortfall_prices
from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.formulation import GAS, POWER
from pyscucgas.solver.bound.envelope import SIDES, Envelope
from pyscucgas.solver.bound.ranges import narrow_ranges
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.gas.model.state_data import state_data
from pyscucgas.solver.gas.planes.pipes import level_ends
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import gas_units
from pyscucgas.solver.power.problem import ActiveGrid, PowerProblem
from pyscucgas.solver.schedule import Schedule
from pyscucgas.solver.subproblems.joint import read_cut

_LINES = ("TANGENTS", "CHORDS", "PROBES")
_MOST_FLOWS = 20_000  # states × pipes × steps; with more, only the transport model is solved
_TANGENT_ROUNDS = 4
_PENALTY_SHARE = 0.2
_PHYSICS_WORK = 60_000  # in a round: pipes narrowed × flows in a state
_PROBES = 80  # in a round
_MOST_RANGES_PROBED = 1000


class Relaxation:
    """No schedule that costs less than the known one is cut off, so each value here is a bound or above that cost."""

    def __init__(self, job: Job, network: GasNetwork, grid: ActiveGrid, gas: Data, known: Schedule) -> None:
        self._job, self._network, self._gas, self._known_cost = job, network, gas, known.cost
        # Outages only add cost, so those that cost nothing now can be left out.
        self._index = index = StateIndex(network, known.joined_states)
        states = [known.gas_states[state] for state in index.states]
        pressure, flow, duals = (
            np.array([getattr(s, n) for s in states]) for n in ("pressure", "pipe_flow", "drop_price")
        )
        self._envelope = envelope = Envelope(network, index, pressure, flow)
        self._drop_price = np.maximum(duals[..., None] * SIDES, 0.0)
        self._reach = np.full(envelope.x_from.shape, 0.5)  # how far towards the solution the next probe goes
        model = job.formulation.with_method(job.formulation.joint.without(job.formulation.steering), "relaxation")
        data = (grid.data, gas, state_data(network, index.states), dict.fromkeys(_LINES, Index([])))
        self._joint = PowerProblem(job, grid, model, *data)
        self._problem = self._joint.problem
        self._budget = np.inf

    def close(self) -> None:
        self._problem.close()

    @property
    def is_large(self) -> bool:
        return bool(self._index.pipe_works.sum() > _MOST_FLOWS)

    def as_transport(self) -> float:
        """The value with the commitment relaxed and no flow equation at all. It must be asked for first."""
        if self.is_large:
            self._problem.forget_basis(interior=True)
        return self._joint.solve()

    def limit_pressures(self) -> bool:
        """Limits and demands are soft, but a cheaper schedule can afford only so much in penalties."""
        job, penalty = self._job, self._job.case.penalties.pressure_per_bar_h
        # The argument rests on the shipped costs and fuel use.
        if not penalty or job.formulation.rewrites(GAS) or job.formulation.rewrites(POWER):
            return False
        # It also counts every penalty in full, and takes each state's fuel for the base state's.
        if any(self._network.probability(s) != 1 or s in self._joint.coupling.states for s in self._index.states):
            return False
        # cost = (cost at a share of the penalties) + the rest of the penalties, and the LP bounds the first term.
        self._joint.commit(None)
        self._problem.update(self._penalties(_PENALTY_SHARE))
        self._budget = max(self._known_cost - self._solve(), 0.0) / (1 - _PENALTY_SHARE)
        self._problem.update(self._penalties(1.0))
        self._envelope.limit_pressures(self._budget / (penalty * job.case.step_h))
        return True

    def narrow_by_physics(self) -> bool:
        """Narrow the ranges of the pipes that harm the bound most, in the states where pressure is dear."""
        harm = (
            self._harm()[0].sum(axis=2)
            * (self._drop_price.sum(axis=(1, 2, 3)) > 0.01 * self._drop_price.sum())[:, None, None]
        )
        by_pipe = harm.sum(axis=2) + harm.any(axis=(1, 2))[:, None] * 1e-9 * self._envelope.works.any(axis=(2, 3))
        if not by_pipe.any() or not self.limit_pressures():
            return False
        chosen = _largest(by_pipe, max(_PHYSICS_WORK // by_pipe[0].size // len(self._network.steps), 1))
        states, pipes = np.unravel_index(chosen, by_pipe.shape)
        for state in np.unique(states).tolist():
            own = pipes[states == state].tolist()
            narrow_ranges(self._job, self._network, self._gas, self._envelope, state, own, self._budget)
        return True

    def _penalties(self, share: float) -> Data:
        case, units = self._job.case, gas_units(self._job.case).index
        return {
            "pressure_per_bar_h": share * case.penalties.pressure_per_bar_h,
            "gas_shed_per_ksm3": share * case.penalties.gas_shed_per_ksm3,
            "fuel_shortfall_per_ksm3": Values(Index(units), share * fuel_shortfall_prices(case)[units].to_numpy()),
            "shed_per_ksm3": Values(Index(case.gas_nodes.index), share * self._network.shed_price),
        }

    def cut(self, on: Floats | None) -> tuple[float, Cut]:
        """The LP's value, with this commitment or a relaxed one, and a Benders cut that is a true bound."""
        self._joint.commit(on)
        for _ in range(_TANGENT_ROUNDS):
            value = self._solve()
            x, drop, total = self._solution()
            missing = (self._envelope.floor(x) - drop) * total > 1e-3
            if not (missing & self._envelope.works).any():
                break
            self._envelope.remember(x, missing)
        return value, read_cut(self._job, self._joint)

    def narrow_by_cost(self) -> bool:
        """Probe the ranges that harm the bound most. Each probe solves the whole LP, so large ones are left alone."""
        envelope = self._envelope
        harm, x = self._harm()
        if harm.size > _MOST_RANGES_PROBED or not harm.any():
            return False
        goal, found = np.minimum(x, envelope.known), envelope.x_from.copy()
        self._joint.commit(None)
        for position in _largest(harm * self._reach, _PROBES):
            start = envelope.x_from.flat[position]
            target = start + self._reach.flat[position] * (goal.flat[position] - start)
            found.flat[position] = self._least_x(position, target)
            if found.flat[position] < (start + target) / 2:
                self._reach.flat[position] /= 3
        self._problem.update({"PROBES": Index([]), "x_probed": Values(Index([]), [])})
        envelope.narrow(found)
        return True

    def _harm(self) -> tuple[Floats, Floats]:
        """An estimate of what each range costs the bound in the last solution, and that solution's x."""
        x, drop, total = self._solution()
        lacking = np.maximum(x * np.abs(x) - np.maximum(drop, self._envelope.floor(x)), 0.0) * total
        harm = lacking * self._envelope.works * (self._drop_price + 0.01 * self._drop_price.max(initial=1.0))
        # Left of 0, the line under the curve hangs from both ends of the range.
        return harm + (harm * (x < 0))[..., ::-1] / 2, x

    def _least_x(self, position: int, target: float) -> float:
        """The LP's value is convex in the probe's right side, so its tangent tells where it passes the known cost."""
        self._job.clock.check()
        probe = Index([self._envelope.key(position)])
        self._problem.update({"PROBES": probe, "x_probed": Values(probe, target)})
        outcome = self._problem.solve()
        if outcome.objective is None:
            return target if outcome.status == "infeasible" else -1.0
        slope, surplus = -float(self._problem.duals("probe", probe)[0]), outcome.objective - self._known_cost
        pipe = np.unravel_index(position, self._reach.shape)[1]
        total = (self._envelope.greatest_sum if surplus > 0 else self._envelope.least_sum)[pipe]
        return target + surplus / (slope * total) if slope > 1e-6 and total > 0 else -1.0

    def _solve(self) -> float:
        self._problem.update(self._envelope.data())
        return self._joint.solve()

    def _solution(self) -> tuple[Floats, Floats, Floats]:
        """x, the drop as a share of the pressure sum, and that sum."""
        network, index = self._network, self._index
        pressure = self._problem.values("pressure", index.nodes)
        start, end = level_ends(network, pressure)
        total = np.maximum(start + end, 1e-9)
        drop = (start - end) / total
        x = self._envelope.x(pressure, self._problem.values("pipe_flow", index.pipes))
        return x, drop[..., None] * SIDES, total[..., None]


def _largest(scores: Floats, count: int) -> np.typing.NDArray[np.intp]:
    """The flat positions of the largest scores above 0, in the order of the array, so that neighbours follow on."""
    return np.sort(np.argsort(-scores, axis=None, kind="stable")[: min(count, np.count_nonzero(scores > 0))])
