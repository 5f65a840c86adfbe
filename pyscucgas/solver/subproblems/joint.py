"""The subproblem (19)–(21) as one LP: both networks, and every active outage.

The paper fixes the fuel too, and then needs many cuts to learn where gas runs short. Leaving the dispatch free gives
the one cut that is exact for the commitment, and a schedule and prices that need no further polish.
"""

from dataclasses import replace

from pyscucgas.engines import Floats
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.slp.accuracy import Accuracy, share_of_gap
from pyscucgas.solver.gas.slp.iteration import Convergence, Slp
from pyscucgas.solver.gas.slp.mode_search import reconsidered, restarted
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.problem import ActiveGrid, PowerProblem
from pyscucgas.solver.prices import with_marginal_prices, with_relaxed_prices
from pyscucgas.solver.response_screening import Outages
from pyscucgas.solver.schedule import Schedule, read_schedule
from pyscucgas.solver.subproblems.interface import Answer, Subproblem


def read_cut(job: Job, joint: PowerProblem) -> Cut:
    """The cut from the last solve of a problem that holds both networks."""
    problem, master = joint.problem, job.formulation.master
    gas_cost = sum(cost for name, cost in job.costs(problem).items() if name not in master.by_name)
    return Cut(gas_cost, joint.coupling.read(problem), joint.coupling.slopes(problem))


class JointSubproblem(Subproblem):
    """One engine problem that lives as long as the run."""

    has_grown = True

    def __init__(self, job: Job, network: GasNetwork, grid: ActiveGrid) -> None:
        gas = gas_data(network, job.options.initial_linepack_ksm3)
        self._job, self._network, self._shared = job, network, SharedDecisions(job, gas)
        self._joint = PowerProblem(job, grid, job.formulation.joint, grid.data, gas)
        self._outages = Outages(job, network, job.formulation.subproblem, gas, self._joint)
        starts = dict.fromkeys(["base", *self._outages.tied_to_base], Position.first(network))
        self._slp = Slp(job, network, self._joint.problem, starts)
        self._restarted_states: list[str] = []  # held directions are tried once for each set of active states

    def close(self) -> None:
        self._outages.close()
        self._joint.close()

    @property
    def slp_iterations(self) -> int:
        return self._slp.iterations + self._outages.slp_iterations

    @property
    def gas_outage_count(self) -> int:
        return len(self._slp.index.states) - 1

    @property
    def is_small(self) -> bool:
        return self._slp.is_small

    def linearised(self) -> PowerProblem:
        self._joint.commit(None)
        self._slp.load_planes_alone()
        return self._joint

    def relax(self) -> Cut:
        """This also finds most of the outages that matter."""
        accuracy = Accuracy(share_of_gap(self._job.options.gap, self._job.tuning.relaxed_accuracy), flow_error=None)
        self.has_grown = False
        self._joint.commit(None)
        while self._screen(self._converge(accuracy), exact=False) is None:
            pass
        return read_cut(self._job, self._joint)

    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        job, joint, screened, self.has_grown = self._job, self._joint, None, False
        accuracy = Accuracy(share_of_gap(job.options.gap, job.tuning.dispatch_accuracy))
        while screened is None:
            joint.commit(on)
            end = relaxed = self._converge(accuracy)
            cut = read_cut(job, joint)
            if has_integers := joint.settle_integers(accuracy.cost_share):
                end = self._converge(accuracy)
            if not end.valid or end.cost >= to_beat:
                return Answer(cut, relaxed.flow_error, relaxed.valid)
            screened = self._screen(end, exact=True)
        schedule, settled = self._schedule(), relaxed.valid
        if has_integers and abs(end.cost - relaxed.cost) <= accuracy.cost_tolerance(end.cost):
            schedule = with_relaxed_prices(job, schedule, joint, self._slp.index)
        if end.damping > job.tuning.harmless_damping * self._network.price_scale:
            # Heavy damping shows in the duals, and may have stopped the SLP early.
            with job.clock.timing("slp"):
                self._slp.solve_undamped()
            free = self._schedule()
            if free.cost < schedule.cost - 3 * accuracy.cost_tolerance(schedule.cost):
                settled = False  # these duals belong to another solution
            else:
                cut, schedule = replace(cut, slope=read_cut(job, joint).slope), schedule.with_prices_of(free)
        if settled and schedule.is_penalised_like(self._schedule()):
            schedule = with_marginal_prices(job, schedule, joint, self._slp.index)
        schedule = schedule.with_outages(screened)
        error = max([end.flow_error, *(found.flow_error for found in screened.values())])
        return Answer(cut, error, settled, schedule if schedule.cost < to_beat else None)

    def _converge(self, accuracy: Accuracy) -> Convergence:
        def add_line_limits() -> bool:
            self._job.announce(f"Gas subproblem: SLP iteration {self.slp_iterations}")
            grown = self._joint.add_violations()
            self._joint.load()
            return grown

        with self._job.clock.timing("slp"):
            self._joint.load()
            end = reconsidered(self._slp, self._slp.converge(accuracy, add_line_limits), accuracy, add_line_limits)
            if accuracy.is_rough or self._restarted_states == self._slp.index.states:
                return end
            self._restarted_states = self._slp.index.states
            return restarted(self._slp, end, accuracy, add_line_limits)

    def _screen(self, end: Convergence, *, exact: bool) -> dict[str, Screened] | None:
        """The other outages under the last solution, or None if some cost so much that they have become active."""
        shared = self._shared.read(self._joint.problem)
        states = self._outages.to_solve_alone(self._slp.index.states) if exact else ["base"]
        solved, state = {s: self._slp.start_of(s) for s in states}, self._slp.index.read(self._joint.problem)["base"]
        screened, active = self._outages.screen(solved, state, shared, end.cost, exact=exact)
        if active:
            self._slp.set_states(self._slp.starts() | active)
        return None if active else screened

    def _schedule(self) -> Schedule:
        return read_schedule(self._job, self._joint, self._slp.index)
