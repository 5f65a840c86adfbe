"""The master problem (15)–(18): chooses the commitment."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Data, Floats, Index, Problem, Search, Values
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver import tuning
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.model_data import fuel_index, hours_of
from pyscucgas.solver.power.line_limits import LineSecurity

_WHOLE = 1e-6


@dataclass(frozen=True)
class Cut:
    """(18): the gas cost is at least `cost` + `slope` · (fuel − `fuel`), by gas unit and step."""

    cost: float
    fuel: Floats
    slope: Floats

    def at(self, fuel: Floats) -> float:
        return self.cost + float((self.slope * (fuel - self.fuel)).sum())


@dataclass(frozen=True)
class Proposal:
    """A commitment by unit and hour."""

    on: Floats
    value: float  # what the master expects it to cost
    bound: float  # the least that the master thinks any commitment can cost
    complete: bool  # whether the search went on until the two were close

    @property
    def key(self) -> bytes:
        return (self.on > 0.5).tobytes()


def has_other_integers(job: Job) -> bool:
    """Whether a commitment leaves choices open that an LP would blur."""
    case = job.case
    own = any({"binary", "integer"} & set(variable.tokens) for variable in job.formulation.added("var"))
    lossy = case.dc_lines[["loss_share", "max_forward_mw", "max_backward_mw"]].gt(0).all(axis=1)
    return bool(own or len(case.batteries) or len(case.fuel_curves) or lossy.any() or case.units["forced_outage"].any())


def solve_within_limits(job: Job, problem: Problem, security: LineSecurity, search: Search | None = None) -> float:
    """Solve a problem that holds master.mod until it breaks no line limit, and give its value."""
    while True:
        job.clock.check()
        with job.clock.timing("master"):
            security.load(problem)
            value = solved(problem, search).value
        if not security.add_violations(problem):
            return value


def search_commitments(
    job: Job, problem: Problem, security: LineSecurity, search: Search, start: Floats | None
) -> Proposal:
    """Solve a problem that holds master.mod as a MIP. The line limits that the answer breaks go into the next one."""
    unit_hours = Index(job.case.units.index, hours_of(job.case))
    if not job.formulation.rewrites("master.mod"):  # the minimum up and down times tie them to `on`
        search = replace(search, implied=("start", "stop"))
    job.clock.check()
    with job.clock.timing("master"):
        security.load(problem)
        outcome = solved(problem, search if start is None else replace(search, start={"on": Values(unit_hours, start)}))
    complete = not security.add_violations(problem) and outcome.status == "optimal"
    bound = -np.inf if outcome.bound is None else outcome.bound
    return Proposal(problem.values("on", unit_hours).round(), outcome.value, bound, complete)


def search_among(
    job: Job, problem: Problem, security: LineSecurity, free: Flags, relaxed: Floats, start: Floats | None = None
) -> Proposal:
    """Search the commitments of these units, with the others fixed as the relaxation has them.

    Raises InfeasibleError if an edit rules all of them out, and StoppedError if the node limit comes before any.
    """
    job.announce(f"Unit commitment: searching among {free.sum()} of {len(free)} units")
    fixed = np.where(free[:, None], np.nan, relaxed.round())
    problem.fix({"on": Values(Index(job.case.units.index, hours_of(job.case)), fixed)})
    search = Search(tuning.PARTIAL_SHARE * job.options.gap, tuning.PARTIAL_NODE_LIMIT)
    fits = start is not None and (start == fixed)[~free].all()
    return search_commitments(job, problem, security, search, start if fits else None)


def undecided_units(relaxed: Floats) -> Flags:
    """Those that are partly on in some hour."""
    return np.asarray(_is_fraction(relaxed).any(axis=1))


def _is_fraction(on: Floats) -> Flags:
    return np.asarray(np.abs(on - on.round()) > _WHOLE)


def unit_steps(job: Job) -> int:
    """The size of the master problem."""
    return len(job.case.units) * job.case.step_count


class Master:
    """One engine problem that lives as long as the run."""

    def __init__(self, job: Job, data: Data, security: LineSecurity) -> None:
        self._job, self.security = job, security
        self._fuel = fuel_index(job.case)
        self._unit_hours = Index(job.case.units.index, hours_of(job.case))
        model = job.formulation.master
        if job.options.method == "consensus":  # this problem is then the power block too, and keeps its basis
            model += job.formulation.files["consensus_power.mod"]
        self.problem = job.open(model, data)
        if unit_steps(job) >= tuning.SLOW_UNIT_HOURS:
            self.problem.forget_basis()

    def close(self) -> None:
        self.problem.close()

    def find_line_limits(self, gas_price: float) -> None:
        """Find most of the line limits that bind, with gas at this price, before any larger problem is solved."""
        nothing = np.zeros(self._fuel.shape)
        self.use([Cut(0.0, nothing, nothing + gas_price)])
        self._relax()

    def dive(self, cuts: Sequence[Cut]) -> Proposal:
        """A good commitment, quickly, from the relaxation."""
        self.use(cuts)
        relaxed, found = self._relax(), None
        with suppress(InfeasibleError, StoppedError):
            free = undecided_units(relaxed.on)
            if unit_steps(self._job) >= tuning.MANY_UNIT_HOURS and free.sum() <= tuning.FEW_UNDECIDED:
                found = search_among(self._job, self.problem, self.security, free, relaxed.on)
            else:
                found = self._round(relaxed)
        self.problem.fix({})
        return replace(found, bound=relaxed.bound, complete=False) if found else self.propose(cuts, 0.01, None)

    def propose(self, cuts: Sequence[Cut], gap: float, start: Floats | None, node_limit: int | None = None) -> Proposal:
        """The best commitment under these cuts."""
        self.use(cuts)
        self._job.announce("Master problem: searching the commitments")
        return search_commitments(self._job, self.problem, self.security, Search(gap, node_limit), start)

    def use(self, cuts: Sequence[Cut]) -> None:
        numbers = range(1, len(cuts) + 1)
        slopes = Index(numbers, *self._fuel.axes)
        self.problem.update(
            {
                "CUTS": Index(numbers),
                "cut_constant": Values(Index(numbers), [cut.at(0 * cut.fuel) for cut in cuts]),
                "cut_slope": Values(slopes, np.reshape([cut.slope for cut in cuts], slopes.shape)),
            }
        )

    def _round(self, last: Proposal) -> Proposal:
        """Switch on the undecided units that are nearest to being on, a few at a time."""
        fixed = np.full(last.on.shape, np.nan)
        while (undecided := _is_fraction(last.on)).any():
            self._job.announce(f"Master problem: {undecided.sum()} unit-hours to decide")
            order = np.argsort(-last.on.round(9) * undecided, axis=None, kind="stable")
            last, fixed = self._settle(fixed, order[: max(1, int(tuning.DIVE_SHARE * undecided.sum()))])
        return replace(last, on=last.on.round())

    def _settle(self, fixed: Floats, chosen: np.typing.NDArray[np.intp]) -> tuple[Proposal, Floats]:
        """Switch the chosen unit-hours on. If that cannot be, try the first alone, on and then off."""
        for positions, value in ((chosen, 1.0), (chosen[:1], 1.0), (chosen[:1], 0.0)):
            trial = fixed.copy()
            trial.flat[positions] = value
            self.problem.fix({"on": Values(self._unit_hours, trial)})
            with suppress(InfeasibleError):
                return self._relax(), trial
        raise InfeasibleError(self.problem)

    def _relax(self) -> Proposal:
        value = solve_within_limits(self._job, self.problem, self.security)
        return Proposal(self.problem.values("on", self._unit_hours), value, value, complete=False)
