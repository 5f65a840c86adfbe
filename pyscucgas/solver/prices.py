"""Prices as what one more unit of demand adds.

Where an LP is degenerate, as with a unit at its minimum or a line just at its limit, its duals are not unique: a price
may be anything from what one unit less saves to what one more adds. Solving again with slightly more demand picks the
upper end. Every set of duals found in this way is optimal, so each price is the highest that any of them gives.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.gas.state import StateIndex
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.master import solve_within_limits
from pyscucgas.solver.power.security import LineSecurity
from pyscucgas.solver.schedule import Schedule

_POWER_STEP, _GAS_STEP = 1e-3, 1e-2  # MW and kSm³/h: far above a solver's tolerance, and below any real range
_NOISE, _NOISE_SHARE = 1e-3, 1e-4  # prices this close are the same
_PROBE_WORK = 10_000  # probes of single prices × element-hours in the problem
_MOST_PROBES = 48


def with_marginal_prices(
    job: Job, schedule: Schedule, problem: Problem, security: LineSecurity | None, states: StateIndex | None
) -> Schedule:
    """The schedule with the prices of a problem whose last solve was the LP of that schedule, commitment fixed.

    `security` is None if the problem lacks master.mod, and `states` if it lacks subproblem.mod; those prices then stay.
    The problem's data are put back afterwards, but its solution is no longer the schedule's.
    """
    job.announce("Working out the prices")
    probe = _Probe(job, problem, security, states)
    try:
        prices = _highest(probe)
    except InfeasibleError:  # an edit leaves no room for more demand
        return schedule
    finally:
        probe.add_demand(np.zeros(probe.shape))
    power, gas = prices[0, : probe.buses], prices[:, probe.buses :]
    # Where there is a surplus, however small, more demand only lessens it.
    if security:
        schedule = replace(schedule, power_price=np.where(schedule.values["spill"] > 1e-6, schedule.power_price, power))
    priced = {
        name: replace(state, price=np.where(state.vent > 1e-6, state.price, price))
        for name, price in zip(states.states if states else (), gas, strict=False)
        for state in (schedule.gas_states[name],)
    }
    return replace(schedule, gas_states=schedule.gas_states | priced)


class _Probe:
    """Solves with added demand. Arrays have a row for each bus, then for each gas node, and a column for each hour."""

    def __init__(self, job: Job, problem: Problem, security: LineSecurity | None, states: StateIndex | None) -> None:
        self._job, self._problem, self._security = job, problem, security
        case, self._states = job.case, states if len(job.case.gas_nodes) else None
        self.buses, nodes = len(case.buses) * bool(security), len(case.gas_nodes) * bool(states)
        self.shape = (self.buses + nodes, case.hours)
        self.steps = np.repeat([_POWER_STEP, _GAS_STEP], [self.buses, nodes])[:, None]
        self._state_count = len(states.states) if states else 1
        self.size = case.hours * (self.buses + len(case.units) + self._state_count * (nodes + len(case.pipes)))

    def add_demand(self, extra: Floats) -> None:
        case = self._job.case
        if self._security:
            self._security.add_demand(extra[: self.buses])
        if self._states:
            demand = np.maximum(case.hourly("gas_demand").to_numpy(float).T + extra[self.buses :], 0.0)
            self._problem.update({"gas_demand": Values(Index(case.gas_nodes.index, hours_of(case)), demand)})

    def prices(self) -> Floats:
        """Of the last solve, by gas state too. Power is priced in the first."""
        prices = np.zeros((self._state_count, *self.shape))
        if self._security:
            prices[0, : self.buses] = self._security.prices(self._problem)
        if self._states:
            prices[:, self.buses :] = self._problem.duals("node_balance", self._states.nodes)
        return prices

    def prices_with(self, weights: Floats) -> Floats:
        # Many steps in one hour add up, so they are shorter.
        self.add_demand(self.steps * weights / np.sqrt(np.maximum(np.count_nonzero(weights, axis=0), 1)))
        if self._security:
            solve_within_limits(self._job, self._problem, self._security)
        else:
            solved(self._problem)
        return self.prices()


def _highest(probe: _Probe) -> Floats:
    """By state, element and hour. Demand is the same in all states, so their prices are compared as a sum."""
    found = [probe.prices()]
    with suppress(StoppedError):
        # Uneven steps, since even ones may leave a ramp or a loop flow just as it was.
        weights = np.random.default_rng(0).uniform(1.0, 2.0, probe.shape)
        found.append(probe.prices_with(weights))
        if budget := min(_PROBE_WORK // max(probe.size, 1), _MOST_PROBES):
            found.append(probe.prices_with(-weights))
            totals = np.sum(found, axis=1)
            # More demand in one place can lower the price in another, so those in doubt are probed apart.
            hours, rows = np.nonzero((np.ptp(totals, axis=0) > _NOISE + _NOISE_SHARE * np.abs(totals[1])).T)
            for first in range(min(budget, len(rows))):
                group = np.zeros(probe.shape)
                group[rows[first::budget], hours[first::budget]] = weights[rows[first::budget], hours[first::budget]]
                found.append(probe.prices_with(group))
    best = np.sum(found, axis=1).argmax(axis=0)
    return np.take_along_axis(np.array(found), best[None, None], axis=0)[0]
