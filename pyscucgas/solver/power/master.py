"""The master problem (15)–(18): chooses the commitment."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from pyscucgas.case.grid import Flags, Ints
from pyscucgas.engines import Floats, Index, Model, Search, Values
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.coupling import Cut, padded
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.power.problem import ActiveGrid, PowerProblem, Proposal

_WHOLE = 1e-6


def undecided_units(relaxed: Floats) -> Flags:
    """Those that are partly on in some hour."""
    return np.asarray(_is_fraction(relaxed).any(axis=1))


def _is_fraction(on: Floats) -> Flags:
    return np.asarray(np.abs(on - on.round()) > _WHOLE)


def unit_steps(job: Job) -> int:
    """The size of the master problem."""
    return len(job.case.units) * job.case.step_count


class Master(PowerProblem):
    """One engine problem that lives as long as the run. `gas_price` is a first guess at a cut's slope."""

    def __init__(self, job: Job, grid: ActiveGrid, model: Model, gas_price: float) -> None:
        super().__init__(job, grid, model, grid.data)
        self.gas_price, self.is_large = gas_price, unit_steps(job) >= job.tuning.many_unit_hours
        self._priced_basis: object = None  # of the last relaxation with one price for each unit's gas
        self.is_slow = unit_steps(job) >= job.tuning.slow_unit_hours
        if self.is_slow:
            self.problem.forget_basis()

    def commit_afresh(self, on: Floats | None) -> None:
        """A large problem gains nothing from the last basis, unless it already holds this very commitment."""
        is_near = on is not None and on is self.commitment
        self.commit(on)
        if self.is_large and not is_near:
            is_congested = self.grid.limits.count >= self._job.tuning.many_limits * self._job.case.step_count
            self.problem.forget_basis(interior=on is None and is_congested)

    def find_line_limits(self) -> None:
        """Find most of those that bind, with gas at one price, before any larger problem is solved."""
        self._relax_at_one_price()

    def round_up(self) -> Proposal:
        """A first commitment, with gas at one price. Whatever the relaxation has partly on is switched on."""
        self.commit_afresh(None)
        bound = self._relax_at_one_price()
        is_on = self.on() > _WHOLE
        self._job.announce("Master problem: rounding the relaxation up")
        # The hours between a unit's runs stay free, since its minimum down time may need them.
        self.commit(fixed := np.where(is_on.any(axis=1, keepdims=True) & ~is_on, np.nan, is_on))
        try:
            return replace(self._round(self.solve(), fixed, 1.0), bound=bound)
        finally:
            self.commit(None)

    def bound_under(self, cut: Cut) -> float:
        """The value of the relaxed master, with this cut alone."""
        self.use([cut])
        return self.solve()

    def dive(self, cuts: Sequence[Cut]) -> Proposal:
        """A good commitment, quickly, from the relaxation, whose value is its bound."""
        self.use(cuts)
        bound, found = self.solve(), None
        with suppress(InfeasibleError, StoppedError):
            free = undecided_units(self.on())
            is_quick = self.is_large and free.sum() <= self._job.tuning.few_undecided
            found = (
                self.search_among(free, self.on())
                if is_quick
                else self._round(bound, np.nan * self.on(), self._job.tuning.dive_share)
            )
        self.commit(None)
        return replace(found, bound=bound) if found else self.propose(cuts, Search(0.01), None)

    def propose(self, cuts: Sequence[Cut], search: Search, start: Floats | None) -> Proposal:
        """The best commitment under these cuts."""
        self.use(cuts)
        self._job.announce("Master problem: searching the commitments")
        return self.search(search, start)

    def search_among(self, free: Flags, relaxed: Floats, start: Floats | None = None) -> Proposal:
        """Search the commitments of these units, with the others fixed as the relaxation has them.

        Raises InfeasibleError if an edit rules all of them out, and StoppedError if the node limit comes before any.
        """
        job = self._job
        job.announce(f"Unit commitment: searching among {free.sum()} of {len(free)} units")
        self.commit(fixed := np.where(free[:, None], np.nan, relaxed.round()))
        search = Search(job.tuning.partial_share * job.options.gap, job.tuning.partial_node_limit)
        fits = start is not None and (start == fixed)[~free].all()
        return replace(self.search(search, start if fits else None), bound=-inf, complete=False)

    def use(self, cuts: Sequence[Cut]) -> None:
        numbers, shape = range(1, len(cuts) + 1), self.coupling.shape
        constants = Values(Index(numbers), [cut.at(0 * cut.point) for cut in cuts])
        self.problem.update({"CUTS": Index(numbers), "cut_constant": constants})
        slopes = np.reshape([padded(cut.slope, shape[0]) for cut in cuts], (len(cuts), *shape))
        for link, index, part in self.coupling.by_link(slopes.swapaxes(0, 1)):
            self.problem.update({link.cut_slope: Values(Index(numbers, *index.axes), part.swapaxes(0, 1))})

    def _relax_at_one_price(self) -> float:
        self._job.announce("Master problem: solving the relaxation with gas at one price")
        self.use([Cut(0.0, np.zeros(self.coupling.shape), self.coupling.at_one_price(self.gas_price))])
        value = self.solve()
        self._priced_basis = self.problem.basis()
        return value

    def _round(self, value: float, fixed: Floats, share: float) -> Proposal:
        """Switch on the undecided units that are nearest to being on, this share of them at a time."""
        while (undecided := _is_fraction(on := self.on())).any():
            self._job.announce(f"Master problem: {undecided.sum()} unit-hours to decide")
            order = np.argsort(-on.round(9) * undecided, axis=None, kind="stable")
            value, fixed = self._decide(fixed, order[: max(1, int(share * undecided.sum()))])
        return Proposal(on.round(), value)

    def _decide(self, fixed: Floats, chosen: Ints) -> tuple[float, Floats]:
        """Switch the chosen unit-hours on. If that cannot be, try the first alone, on and then off."""
        for positions, value in ((chosen, 1.0), (chosen[:1], 1.0), (chosen[:1], 0.0)):
            trial = fixed.copy()
            trial.flat[positions] = value
            self.commit(trial)
            with suppress(InfeasibleError):
                return self.solve(), trial
        raise InfeasibleError(self.problem)
