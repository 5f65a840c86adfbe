"""The search for the commitment that all scenarios share. docs/scenarios.md describes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from pyscucgas.case.scenarios import probabilities
from pyscucgas.engines import Floats, Search
from pyscucgas.formulation.layout import SCENARIOS
from pyscucgas.results import Result
from pyscucgas.results.types import Status
from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.master import unit_steps
from pyscucgas.solver.power.problem import Proposal
from pyscucgas.solver.run import doubt_consensus
from pyscucgas.solver.scenarios.bundles import (
    Bundle,
    Trial,
    dealt,
    estimated_costs,
    objectives,
    search_bundle,
    slow_units,
)
from pyscucgas.solver.scenarios.ensemble import Ensemble, portable
from pyscucgas.solver.scenarios.outline import Outline
from pyscucgas.solver.scenarios.scenario import Request

_ROUNDING = 1e-9  # a gap this small is none


@dataclass(frozen=True, eq=False)
class Plan:
    """A commitment, with its schedule in every scenario."""

    on: Floats
    results: Mapping[str, Result]
    objective: float


@dataclass
class Standing:
    """What the search has found so far. It outlives an interruption."""

    iterations: list[Iteration]
    best: Plan | None = None
    bound: float = -inf  # as the master's value in one run, an estimate wherever there is gas
    tried: set[bytes] = field(default_factory=set)

    @property
    def objective(self) -> float:
        return self.best.objective if self.best else inf

    @property
    def gap(self) -> float:
        return max(self.objective - self.bound, 0.0) / max(abs(self.objective), 1.0) if self.best else inf


class CommitmentSearch:
    """Benders' loop one level up: bundles of outlines are the master, and the scenarios are the subproblems."""

    def __init__(self, job: Job, ensemble: Ensemble, standing: Standing) -> None:
        self._job, self._ensemble, self._standing = job, ensemble, standing
        self._weights = {str(name): float(weight) for name, weight in probabilities(job.case).items()}
        self._for_tasks = portable(job)
        self._with_gas, self._dispatch_seconds = job.formulation.joins_networks, 0.0
        self._size = max(job.tuning.least_bundle, job.tuning.bundle_unit_hours // max(unit_steps(job), 1))
        if SCENARIOS in job.formulation.edited_problems:  # the user's rule may tie any scenario to any other
            self._size = len(self._weights)

    def run(self) -> Status:
        job, standing, gap = self._job, self._standing, max(self._job.options.gap, _ROUNDING)
        self._ensemble.ask("Outlining the scenarios", Request(with_gas=self._with_gas))
        standing.bound = self._relaxed_bound
        if (on := self._first_commitment()) is not None:
            self._try(on)
            self._note()
        while standing.gap > gap:
            if len(standing.iterations) >= job.options.max_iterations:
                return "iteration_limit"
            with job.clock.holding_back(1.5 * self._dispatch_seconds):
                proposal = self._propose()
            standing.bound = max(standing.bound, proposal.bound)
            is_new = proposal.key not in standing.tried and proposal.value < standing.objective
            if is_new and proposal.on is not None and standing.gap > gap:
                self._try(proposal.on)
            self._note()
            if standing.gap > gap and not self._tighten(proposal, is_new):
                return "stalled"
        return "converged"

    def plan_for(self, on: Floats) -> Plan | None:
        """None if some scenario has no valid schedule with this commitment."""
        replies = self._ensemble.ask("Dispatching the scenarios", Request(on, self._with_gas))
        results = {name: reply.result for name, reply in zip(self._weights, replies, strict=True) if reply.result}
        if len(results) < len(replies):
            return None
        return Plan(on, results, self.objective_of([result.total_cost for result in results.values()]))

    def objective_of(self, costs: Sequence[float]) -> float:
        return self._objectives(np.array(costs)[:, None])[0]

    def _first_commitment(self) -> Floats | None:
        """Under a limit a schedule comes first, so the dearest scenario's commitment is tried at once."""
        if not self._job.is_limited or len(self._weights) == 1:
            return None
        self._job.announce("Committing for the dearest scenario")
        dearest = max(self._costs, key=self._costs.__getitem__)
        found = search_bundle(self._bundle({dearest: 1.0}, self._job.tuning.first_bundle_gap, job=self._job))
        return found.on if self._cheapest([found]).value < inf else None

    def _propose(self) -> Proposal:
        """Each bundle by itself is freer than under one commitment, so their mean is a bound."""
        job, tuning = self._job, self._job.tuning
        shares = dealt(self._weights, self._costs, self._size)
        if len(shares) == 1:
            job.announce("Master problem: searching the commitments of all scenarios")
            return search_bundle(self._bundle(self._weights, tuning.bundle_share * job.options.gap, job=job))
        bundles = [self._bundle(weights, tuning.bundle_share * job.options.gap) for weights in shares]
        found = job.run_all("Master problem: searching in bundles of scenarios", search_bundle, bundles)
        bound = sum(sum(weights.values()) * one.bound for weights, one in zip(shares, found, strict=True))
        best = self._cheapest(found)
        if self._is_loose(min(best.value, self._standing.objective), max(bound, self._standing.bound)):
            best = min(best, self._among_disputed(found, best), key=lambda proposal: proposal.value)
        return Proposal(best.on, best.value, bound)

    def _cheapest(self, found: Sequence[Proposal]) -> Proposal:
        """Of these commitments, by the outlines of all scenarios."""
        distinct = list({one.key: one.on for one in found if one.on is not None}.values())
        on = distinct[int(np.argmin(self._estimates(distinct, None)))] if len(distinct) > 1 else distinct[0]
        search = Search(self._job.tuning.quick_start_share * self._job.options.gap)
        return Proposal(on, self._estimates([on], search)[0])

    def _estimates(self, commitments: Sequence[Floats], search: Search | None) -> list[float]:
        trials = [Trial(self._for_tasks, outline, commitments, search) for outline in self._outlines.values()]
        return self._objectives(np.array(self._job.run_all("Comparing the commitments", estimated_costs, trials)))

    def _among_disputed(self, found: Sequence[Proposal], best: Proposal) -> Proposal:
        """One search over all scenarios, with the unit-hours fixed on which the bundles agree."""
        job, votes = self._job, np.array([one.on for one in found])
        fixed = np.where(np.ptp(votes, axis=0) == 0, votes[0], np.nan)
        if not (disputed := np.isnan(fixed[slow_units(job)]).sum()):
            return best
        job.announce(f"Master problem: searching among {disputed} disputed unit-hours")
        gap, start = job.tuning.bundle_share * job.options.gap / 2, best.on if best.value < inf else None
        return search_bundle(Bundle(job, self._weights, self._outlines, gap, start, fixed))

    def _try(self, on: Floats) -> None:
        standing, began = self._standing, self._job.clock.elapsed
        standing.tried.add(Proposal(on).key)
        plan = self.plan_for(on)
        self._dispatch_seconds = self._job.clock.elapsed - began
        if plan and plan.objective < standing.objective:
            standing.best = plan
        if any(reply.is_revised for reply in self._ensemble.replies):
            standing.bound = self._relaxed_bound
        if refusals := [reply.refusal for reply in self._ensemble.replies if reply.refusal]:
            doubt_consensus(self._job)
            if self._with_gas:
                raise refusals[0]
            self._take_in_gas()  # no cut can say that an edited subproblem rules a commitment out

    def _tighten(self, proposal: Proposal, has_new_cuts: bool) -> bool:
        """Give the next master what this one lacked. False if there is nothing left to give."""
        standing = self._standing
        if self._size < len(self._weights) and self._is_loose(min(proposal.value, standing.objective), proposal.bound):
            self._size *= 2
            return True
        is_slow = len(standing.tried) > self._job.tuning.most_cuts or not has_new_cuts
        if is_slow and not self._with_gas and all(reply.is_small for reply in self._ensemble.replies):
            self._take_in_gas()
            return True
        return has_new_cuts

    def _take_in_gas(self) -> None:
        self._with_gas = True
        self._ensemble.ask("Outlining the scenarios with their gas networks", Request(with_gas=True))

    def _is_loose(self, value: float, bound: float) -> bool:
        """Whether the master itself leaves more of the gap open than is its share."""
        share = self._job.tuning.mip_share * self._job.options.gap
        return value == inf or value - bound > max(share, _ROUNDING) * abs(value)

    def _bundle(self, weights: Mapping[str, float], gap: float, job: Job | None = None) -> Bundle:
        outlines, best = self._outlines, self._standing.best
        return Bundle(
            job or self._for_tasks, weights, {name: outlines[name] for name in weights}, gap, best.on if best else None
        )

    def _objectives(self, costs: Floats) -> list[float]:
        return objectives(self._job, self._weights, self._ensemble.replies[0].outline, costs)

    @property
    def _outlines(self) -> dict[str, Outline]:
        return {name: reply.outline for name, reply in zip(self._weights, self._ensemble.replies, strict=True)}

    @property
    def _costs(self) -> dict[str, float]:
        return {name: reply.relaxed_cost for name, reply in zip(self._weights, self._ensemble.replies, strict=True)}

    @property
    def _relaxed_bound(self) -> float:
        """With each scenario by itself, and its commitment relaxed."""
        bound = self.objective_of(list(self._costs.values()))
        return bound if bound < inf else -inf  # a rule of the user's may not admit these costs

    def _note(self) -> None:
        """A row of the table of iterations. Its errors and outages are the most that any scenario has."""
        standing, rows = self._standing, self._standing.iterations
        results = standing.best.results.values() if standing.best else ()
        lasts = [result.convergence.iloc[-1] for result in results]
        slp_iterations = sum(reply.slp_iterations for reply in self._ensemble.replies)
        row = Iteration(
            iteration=len(rows) + 1,
            master_value=standing.bound,
            best_cost=standing.objective if standing.best else None,
            gap=standing.gap if standing.gap < inf else None,
            slp_iterations=slp_iterations - sum(row.slp_iterations for row in rows),
            flow_error=float(np.nan_to_num([last["flow_error"] for last in lasts]).max()) if lasts else None,
            line_outages=int(max((last["line_outages"] for last in lasts), default=0)),
            gas_outages=int(max((last["gas_outages"] for last in lasts), default=0)),
            seconds=self._job.clock.elapsed,
        )
        rows.append(row)
