"""The subproblem (19)–(21) as one LP: both networks, and every active outage.

The paper fixes the fuel too, and then needs many cuts to learn where gas runs short. Leaving the dispatch free gives
the one cut that is exact for the commitment, and a schedule and prices that need no further polish.
"""

from dataclasses import replace

from pyscucgas.engines import Data, Floats, Index, Problem, Search, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import Shared
from pyscucgas.solver.gas.outages.active_set import GasOutages
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.slp.accuracy import Accuracy, share_of_gap
from pyscucgas.solver.gas.slp.iteration import Convergence, Slp, true_costs
from pyscucgas.solver.gas.slp.mode_search import reconsidered, restarted
from pyscucgas.solver.gas.slp.position import Start
from pyscucgas.solver.job import Job, solved
from pyscucgas.solver.model_data import fuel_index, hours_of
from pyscucgas.solver.power.master import Cut, Master, Proposal, has_other_integers, search_commitments
from pyscucgas.solver.prices import with_marginal_prices
from pyscucgas.solver.schedule import Schedule, read_schedule
from pyscucgas.solver.subproblems.interface import Answer, Subproblem


def read_cut(job: Job, problem: Problem) -> Cut:
    """The cut from the last solve of a problem that holds both networks."""
    fuel = fuel_index(job.case)
    gas_cost = sum(cost for name, cost in true_costs(problem).items() if name not in job.formulation.master.by_name)
    return Cut(gas_cost, problem.values("fuel", fuel), problem.duals("fuel_coupling", fuel))


class JointSubproblem(Subproblem):
    """One engine problem that lives as long as the run."""

    def __init__(self, job: Job, network: GasNetwork, power: Data, gas: Data, master: Master) -> None:
        self._job, self._network, self._master, self._security = job, network, master, master.security
        self._unit_hours = Index(job.case.units.index, hours_of(job.case))
        self._problem = job.open(job.formulation.joint, power, gas)
        self._outages = GasOutages(job, network, job.formulation.subproblem.without(["fuel_link"]), gas)
        starts = dict.fromkeys(["base", *self._outages.tied_to_base], Start.first(network))
        self._slp = Slp(job, network, self._problem, starts)
        self._restarted_states: list[str] = []  # held directions are tried once for each set of active states

    def close(self) -> None:
        self._outages.close()
        self._problem.close()

    @property
    def slp_iterations(self) -> int:
        return self._slp.iterations + self._outages.slp_iterations

    @property
    def gas_outage_count(self) -> int:
        return len(self._slp.index.states) - 1

    def relax(self) -> Cut:
        """This also finds most of the outages that matter."""
        accuracy = Accuracy(share_of_gap(self._job.options.gap, tuning.RELAXED_ACCURACY), flow_error=None)
        self.has_grown = False
        self._master.find_line_limits(self._network.mean_price)
        self._problem.fix({})
        while self._screen(self._converge(accuracy), exact=False) is None:
            pass
        return read_cut(self._job, self._problem)

    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        job = self._job
        accuracy = Accuracy(share_of_gap(job.options.gap, tuning.DISPATCH_ACCURACY))
        while True:
            self._problem.fix({"on": Values(self._unit_hours, on)})
            end = self._converge(accuracy)
            answer, schedule = Answer(read_cut(job, self._problem), end.flow_error, end.valid), self._schedule()
            relaxed_cost = end.cost
            if has_other_integers(job):
                end, schedule = self._settle_integers(accuracy)
            if not end.valid or end.cost >= to_beat:
                return answer
            screened = self._screen(end, exact=True)
            if screened is not None:
                break
        if has_other_integers(job) and abs(end.cost - relaxed_cost) <= accuracy.cost_tolerance(end.cost):
            # A battery that is held in one mode for no gain would blur the prices.
            self._problem.fix({"on": Values(self._unit_hours, on)})
            solved(self._problem)
            schedule = schedule.with_prices_of(self._schedule())
        if end.damping > tuning.HARMLESS_DAMPING * self._network.price_scale:
            answer, schedule = self._without_damping(answer, schedule, accuracy)
        if answer.settled and schedule.is_penalised_like(self._schedule()):
            schedule = with_marginal_prices(job, schedule, self._problem, self._security, self._slp.index)
        schedule = schedule.with_outages(screened)
        error = max([end.flow_error, *(found.flow_error for found in screened.values())])
        return replace(answer, flow_error=error, schedule=schedule if schedule.cost < to_beat else None)

    @property
    def fits_in_master(self) -> bool:
        return len(self._slp.index.pipes.keys) <= tuning.FEW_FLOWS

    def propose(self, gap: float, start: Floats) -> Proposal:
        self._job.announce("Master problem: searching the commitments with the gas network")
        self._problem.fix({})
        self._slp.load_planes_alone()
        return search_commitments(self._job, self._problem, self._security, Search(gap), start)

    def _settle_integers(self, accuracy: Accuracy) -> tuple[Convergence, Schedule]:
        with self._job.clock.timing("master"):
            solved(self._problem, Search(accuracy.cost_share))
        self._problem.fix_integers()
        return self._converge(accuracy), self._schedule()

    def _without_damping(self, answer: Answer, schedule: Schedule, accuracy: Accuracy) -> tuple[Answer, Schedule]:
        """Heavy damping shows in the duals, and may have stopped the SLP early."""
        with self._job.clock.timing("slp"):
            self._slp.solve_undamped()
        free = self._schedule()
        if free.cost < schedule.cost - 3 * accuracy.cost_tolerance(schedule.cost):
            return replace(answer, settled=False), schedule  # these duals belong to another solution
        cut = replace(answer.cut, slope=read_cut(self._job, self._problem).slope)
        return replace(answer, cut=cut), schedule.with_prices_of(free)

    def _converge(self, accuracy: Accuracy) -> Convergence:
        problem, security = self._problem, self._security

        def add_line_limits() -> bool:
            self._job.announce(f"Gas subproblem: SLP iteration {self.slp_iterations}")
            grown = security.add_violations(problem)
            security.load(problem)
            return grown

        with self._job.clock.timing("slp"):
            security.load(problem)
            end = reconsidered(self._slp, self._slp.converge(accuracy, add_line_limits), accuracy, add_line_limits)
            if accuracy.is_rough or self._restarted_states == self._slp.index.states:
                return end
            self._restarted_states = self._slp.index.states
            return restarted(self._slp, end, accuracy, add_line_limits)

    def _screen(self, end: Convergence, *, exact: bool) -> dict[str, Screened] | None:
        """The other outages under the last solution, or None if some cost so much that they have become active."""
        shared = Shared(self._network).read(self._problem)
        screened, active = self._outages.screen({"base": self._slp.start_of("base")}, shared, end.cost, exact=exact)
        if active:
            self._slp.set_states(self._slp.starts() | active)
        return None if active else screened

    def _schedule(self) -> Schedule:
        return read_schedule(self._job, self._problem, self._security, self._slp.index)
