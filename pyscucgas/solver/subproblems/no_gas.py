"""Schedules a case that has no gas network, for which master.mod is the whole problem.

The LP relaxation gives a bound, and decides most units. A small MIP over the others gives a first schedule, and a
larger one improves it. Only if the gap is still open does the search take in every unit.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, suppress

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Floats, Index, Problem, Search, Values
from pyscucgas.results.types import Status
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver import tuning
from pyscucgas.solver.benders import Record
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.forecast import foretell_limits
from pyscucgas.solver.power.line_limits import LineSecurity
from pyscucgas.solver.power.master import (
    has_other_integers,
    search_among,
    search_commitments,
    solve_within_limits,
    undecided_units,
    unit_steps,
)
from pyscucgas.solver.prices import with_marginal_prices
from pyscucgas.solver.schedule import Schedule, read_schedule


def is_power_only(job: Job) -> bool:
    """An edit of the gas models has to be read, and may bind, even where there is no gas."""
    return job.case.gas_nodes.empty and job.formulation.edits.keys() <= {"master.mod"}


def schedule_power(job: Job, network: GasNetwork, security: LineSecurity, record: Record) -> Status:
    """Improve `record` until a stopping rule holds."""
    with closing(job.open(job.formulation.master, power_data(job.case, security.grid))) as problem:
        search = _Search(job, problem, security, record, StateIndex(network, ["base"]))
        try:
            status = search.run()
        except InfeasibleError as error:
            raise error.explained(job.formulation) from None
        with suppress(StoppedError):
            search.price()
    return status


class _Search:
    def __init__(self, job: Job, problem: Problem, security: LineSecurity, record: Record, no_gas: StateIndex) -> None:
        self._job, self._problem, self._security, self._record, self._no_gas = job, problem, security, record, no_gas
        self._unit_hours = Index(job.case.units.index, hours_of(job.case))
        self._is_large = unit_steps(job) >= tuning.MANY_UNIT_HOURS
        self._holds_best = False  # whether the problem's last solution is the best schedule's
        self._dispatch_seconds = 0.0

    def run(self) -> Status:
        record, options = self._record, self._job.options
        try:
            for _ in self._steps():
                self._note()
                if record.gap <= options.gap:
                    break
                if len(record.iterations) >= options.max_iterations:
                    return "iteration_limit"
        except StoppedError:
            if record.best is None:
                raise
            if not record.iterations or record.iterations[-1].gap != record.gap:
                self._note()
            return self._job.clock.stop_reason or "time_limit"
        return "converged"

    def price(self) -> None:
        best = self._record.best
        if best:
            if not self._holds_best:
                self._dispatch(best.values["on"].round())
            self._record.best = with_marginal_prices(self._job, best, self._problem, self._security, self._no_gas)

    def _steps(self) -> Iterator[None]:
        """Each step gives a schedule or a bound. They end when the best commitment is known."""
        if self._is_large:
            foretell_limits(self._job, self._security)
        is_final = False
        while not is_final and self._record.gap > tuning.CLOSE_GAP:
            relaxed, is_final = self._relax()
            self._dispatch_seconds = (
                self._dispatch_seconds or self._job.clock.elapsed / 50
            )  # a guess, until one is timed
            if self._record.gap > self._job.options.gap:
                self._search_among(undecided_units(relaxed), relaxed, insist=is_final)
            if self._record.best:
                yield
        if self._is_large and self._record.best:
            both = np.hstack([relaxed, self._record.best.values["on"]])
            self._search_among(np.ptp(both.round(6), axis=1) > 0, relaxed, insist=True)
            yield
        is_complete = False
        while not is_complete:
            is_complete = self._search_all()
            yield

    def _relax(self) -> tuple[Floats, bool]:
        """The relaxed commitment, and whether it keeps all line limits. A large case does not wait for that."""
        job, problem, security = self._job, self._problem, self._security
        self._fix(None)
        while True:
            job.announce(f"Unit commitment: solving the relaxation with {security.limit_count} line limits")
            with self._sparing_time(), job.clock.timing("master"):
                job.clock.check()
                security.load(problem)
                value = solved(problem).value
            pooled = security.pooled_count
            is_final = not security.add_violations(problem)
            if security.pooled_count == pooled:  # or else shedding somewhere would have been cheaper
                self._add_bound(value)
            if is_final or self._is_large:
                return problem.values("on", self._unit_hours), is_final

    def _search_among(self, free: Flags, relaxed: Floats, *, insist: bool) -> None:
        """With `insist`, search again while new line limits make the answer dearer than it seemed."""
        gap = self._job.options.gap
        with suppress(InfeasibleError, StoppedError):
            for _ in range(tuning.PARTIAL_ROUNDS if insist else 1):
                self._holds_best = False
                with self._sparing_time():
                    proposal = search_among(self._job, self._problem, self._security, free, relaxed, self._start)
                cost = self._try(proposal.on)
                if cost - proposal.value <= tuning.PARTIAL_SHARE * gap * abs(cost) or self._record.gap <= gap:
                    return

    def _search_all(self) -> bool:
        """Tell whether the search was complete."""
        job = self._job
        job.announce("Unit commitment: searching among all units")
        self._fix(None)
        with self._sparing_time():
            proposal = search_commitments(job, self._problem, self._security, Search(job.options.gap), self._start)
        pooled = self._security.pooled_count
        self._try(proposal.on)
        if self._security.pooled_count < pooled:  # the search could not shed where its own commitment needs to
            return False
        self._add_bound(proposal.bound)
        return proposal.complete

    def _try(self, on: Floats) -> float:
        """Keep this commitment's schedule if it is the best, and give its cost."""
        began = self._job.clock.elapsed
        schedule = self._dispatch(on)
        self._dispatch_seconds = self._job.clock.elapsed - began
        if schedule.cost <= self._record.best_cost:
            self._record.best, self._holds_best = schedule, True
            self._add_bound(self._record.master_value)
        return schedule.cost

    def _dispatch(self, on: Floats) -> Schedule:
        """The best schedule with this commitment. The problem is left with the LP that prices it."""
        job, problem, security = self._job, self._problem, self._security
        job.announce("Unit commitment: dispatching a commitment")
        self._fix(on)
        relaxed = solve_within_limits(job, problem, security)
        schedule = read_schedule(job, problem, security, self._no_gas)
        if not has_other_integers(job):
            return schedule
        solve_within_limits(job, problem, security, Search(job.options.gap / 5))
        problem.fix_integers()
        whole = solve_within_limits(job, problem, security)
        settled = read_schedule(job, problem, security, self._no_gas)
        if whole - relaxed > 1e-9 * max(abs(whole), 1.0):
            return settled
        # A battery that is held in one mode for no gain would blur the prices.
        problem.fix({"on": Values(self._unit_hours, on)})
        solve_within_limits(job, problem, security)
        return settled.with_prices_of(schedule)

    def _fix(self, on: Floats | None) -> None:
        self._holds_best = False
        self._problem.fix({} if on is None else {"on": Values(self._unit_hours, on)})
        if self._is_large:
            self._problem.forget_basis()

    @property
    def _start(self) -> Floats | None:
        return self._record.best.values["on"].round() if self._record.best else None

    def _sparing_time(self) -> AbstractContextManager[None]:
        """A commitment that is found at the time limit still has to be dispatched and priced."""
        return self._job.clock.holding_back(3 * self._dispatch_seconds)

    def _add_bound(self, bound: float) -> None:
        record = self._record
        record.master_value = max(record.master_value, bound)
        if self._job.options.certify:  # without a gas network, nothing is approximated
            record.lower_bound = min(record.master_value, record.best_cost)

    def _note(self) -> None:
        record = self._record
        record.iterations.append(
            Iteration(
                iteration=len(record.iterations) + 1,
                master_value=record.master_value,
                best_cost=record.best_cost,
                gap=record.gap,
                slp_iterations=0,
                flow_error=0.0,
                line_outages=self._security.outage_count,
                gas_outages=0,
                seconds=self._job.clock.elapsed,
            )
        )
