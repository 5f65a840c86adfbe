"""One scenario: an ordinary run that stays open, and dispatches the commitments that it is asked about."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pyscucgas.engines import Floats, Search
from pyscucgas.results import Result
from pyscucgas.solver.benders import iterate
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.forecast import forecast_limits
from pyscucgas.solver.power.problem import Proposal
from pyscucgas.solver.record import Record
from pyscucgas.solver.run import finished, open_problems, prepared
from pyscucgas.solver.scenarios.outline import Outline, RememberingEngine, outline_of
from pyscucgas.solver.subproblems.no_gas import NoGas


@dataclass(frozen=True, eq=False)
class Request:
    """`on` is a commitment to dispatch, with NaN for the quick-start units. Without one, only an outline is wanted."""

    on: Floats | None = None
    with_gas: bool = False  # whether the gas network should take the place of the cuts, if it can


@dataclass(frozen=True, eq=False)
class Reply:
    outline: Outline
    relaxed_cost: float
    result: Result | None  # if the commitment has a valid schedule
    refusal: Exception | None  # for the user, if the models rule the commitment out
    is_revised: bool  # whether earlier outlines may have been too dear
    is_small: bool  # whether its gas network would fit into a MIP
    slp_iterations: int  # so far


class Scenario:
    """The same requests always bring the same replies, so any process can stand in for another."""

    def __init__(self, job: Job) -> None:
        self._stack, self._cuts, self.answered = ExitStack(), list[Cut](), 0
        options = replace(job.options, max_iterations=job.tuning.scenario_iterations)
        with ExitStack() as stack:
            self._setting = prepared(replace(job, options=options, engine=RememberingEngine(job.engine)))
            self._job, self._grid = self._setting.job, self._setting.grid
            if job.options.certify:
                self._grid.release_all_buses()
            self._master, self._subproblem = open_problems(self._setting, stack)
            self._asked = job.options
            try:
                self._relaxed_cost = self._relax()
            except InfeasibleError as error:
                raise error.explained(job.formulation) from None
            self._stack = stack.pop_all()

    def close(self) -> None:
        self._stack.close()

    def answer(self, request: Request, *, wants_result: bool) -> Reply:
        record, pooled, result, refusal = Record(cuts=self._cuts), self._grid.pooled_count, None, None
        if request.on is not None:
            try:
                iterate(self._job, self._proposals(request, record), self._grid, self._subproblem, record)
            except InfeasibleError as error:
                refusal = error.explained(self._job.formulation)
        if record.best and isinstance(self._subproblem, NoGas):
            record.best = self._subproblem.priced(record.best)
        if record.best and wants_result:
            result = replace(finished(self._setting, record, "converged"), options=self._asked)
        self.answered += 1
        return Reply(
            self._outline(request.with_gas),
            self._relaxed_cost,
            result,
            None if record.best else refusal,
            record.is_outdated or self._grid.pooled_count != pooled,
            self._subproblem.is_small,
            self._subproblem.slp_iterations,
        )

    def _relax(self) -> float:
        """Find most of the line limits and outages that matter, and a cut."""
        master = self._master
        master.commit(None)
        if master.is_large and not self._cuts:
            forecast_limits(self._job, self._grid, master.gas_price / self._job.case.step_h)
        if self._subproblem.has_grown:
            master.find_line_limits()
            self._cuts.append(self._subproblem.relax())
        master.use(self._cuts)
        return master.solve()

    def _outline(self, with_gas: bool) -> Outline:
        whole = self._subproblem.linearised() if with_gas else None
        if whole is None:
            self._master.use(self._cuts)
        power, formulation = whole or self._master, self._job.formulation
        power.load()
        return outline_of(power.problem, formulation.joint if whole else formulation.master)

    def _proposals(self, request: Request, record: Record) -> Iterator[Proposal]:
        """The commitment with ever better hours for the quick-start units."""
        tries, with_gas = Counter[bytes](), request.with_gas  # by commitment; 2 when it is done with
        assert request.on is not None
        while True:
            if self._subproblem.has_grown:
                tries.clear()
                self._relax()
            size, proposal = self._grid.size, self._completed(request.on, with_gas)
            if tries[proposal.key] < 2:
                yield proposal
                tries[proposal.key] += 2 if record.last.settled else 1
                if not record.last.refusal:
                    continue
                if with_gas or not np.isnan(request.on).any():
                    raise record.last.refusal
                with_gas = True
            elif not np.isnan(request.on).any():
                return
            else:
                yield replace(proposal, on=None)
                if self._grid.size == size:
                    if with_gas or not self._subproblem.is_small:
                        return
                    with_gas = True

    def _completed(self, on: Floats, with_gas: bool) -> Proposal:
        if not np.isnan(on).any():
            return Proposal(on, self._relaxed_cost, -inf)
        whole = self._subproblem.linearised() if with_gas else None
        self._master.use(self._cuts)
        (power := whole or self._master).commit(on)
        found = power.search(Search(self._job.tuning.quick_start_share * self._job.options.gap), None)
        # The loop stops within the whole gap of the bound, and only a share of it is this scenario's to leave.
        spare = (1 - 2 * self._job.tuning.quick_start_share) * self._job.options.gap * abs(found.value)
        return replace(found, bound=found.bound - spare)
