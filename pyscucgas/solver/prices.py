"""Prices as what one more unit of demand adds.

Where an LP is degenerate, as with a unit at its minimum or a line just at its limit, its duals are not unique: a price
may be anything from what one unit less saves to what one more adds. Solving again with slightly more demand picks the
upper end. Every set of duals found in this way is optimal, so each price is the highest that any of them gives.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Floats, Index, Problem, Values
from pyscucgas.formulation import Answers
from pyscucgas.formulation.limits import Savings, read_savings
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.gas.model.solution import StateIndex
from pyscucgas.solver.job import InfeasibleError, Job, solved
from pyscucgas.solver.model_data import steps_of
from pyscucgas.solver.power.problem import PowerProblem
from pyscucgas.solver.schedule import Schedule, read_schedule
from pyscucgas.solver.ties import marginal_worth

_POWER_STEP, _GAS_STEP = 1e-3, 1e-2  # MW and kSm³/h: far above a solver's tolerance, and below any real range
_NOISE, _NOISE_SHARE = 1e-3, 1e-4  # prices this close are the same
_READINGS = 3  # of the limits: at the case's demand, at more, and at less
_GAS_WORK = 5  # a gas node or pipe adds about as much to a solve as this many buses or units


def with_relaxed_prices(job: Job, schedule: Schedule, power: PowerProblem, states: StateIndex) -> Schedule:
    """For a schedule whose whole numbers cost nothing. A battery that is held in one mode would blur the prices."""
    power.commit(power.commitment)
    power.solve()
    return schedule.with_prices_of(read_schedule(job, power, states))


def with_marginal_prices(job: Job, schedule: Schedule, problem: PowerProblem, states: StateIndex) -> Schedule:
    """For a problem that has just solved this schedule's LP, with the commitment fixed."""
    power, gas, savings = marginal_prices(job, problem.problem, problem, states)
    priced = {name: replace(schedule.gas_states[name], price=price) for name, price in gas.items()}
    schedule = replace(schedule, answers=savings.merged(schedule.answers))
    worth = marginal_worth(job.case, problem.problem, states.states, problem.solve, schedule.contract_worth)
    return replace(schedule, power_price=power, gas_states=schedule.gas_states | priced, contract_worth=worth)


def marginal_prices(
    job: Job, problem: Problem, power: PowerProblem | None, states: StateIndex | None
) -> tuple[Floats, dict[str, Floats], Answers]:
    """The prices of power, those of gas by state, and the limits' savings, in a problem that has just been solved.

    `power` is None if the problem lacks master.mod, and `states` if it lacks subproblem.mod. Its data are put back
    afterwards, but not its solution.
    """
    job.announce("Working out the prices")
    probe = _Probe(job, problem, power, states)
    try:
        prices = _highest(job, probe)
    finally:
        probe.add_demand(np.zeros(probe.shape))
    names = tuple(states.states if states else ())
    gas = dict(zip(names, prices[:, probe.buses :], strict=False))
    return prices[0, : probe.buses], gas, Answers(savings={names: probe.savings})


class _Probe:
    """Solves with added demand. Arrays have a row for each bus, then for each gas node, and one column a step."""

    def __init__(self, job: Job, problem: Problem, power: PowerProblem | None, states: StateIndex | None) -> None:
        self._job, self._problem, self._power = job, problem, power
        case, self._states = job.case, states if len(job.case.gas_nodes) else None
        self.buses, nodes = len(case.buses) * bool(power), len(case.gas_nodes) * bool(states)
        self.shape = (self.buses + nodes, case.step_count)
        self.steps = np.repeat([_POWER_STEP, _GAS_STEP], [self.buses, nodes])[:, None]
        self.savings: list[Savings] = []
        self._state_count = len(states.states) if states else 1
        gas_size = _GAS_WORK * self._state_count * (nodes + len(case.pipes)) * bool(states)
        self.size = case.step_count * (self.buses + len(case.units) + gas_size)

    def add_demand(self, extra: Floats) -> None:
        case = self._job.case
        if self._power:
            self._power.grid.add_demand(extra[: self.buses])
        if self._states:
            demand = np.maximum(case.hourly("gas_demand").to_numpy(float).T + extra[self.buses :], 0.0)
            self._problem.update({"gas_demand": Values(Index(case.gas_nodes.index, steps_of(case)), demand)})

    def prices(self) -> Floats:
        """Of the last solve, by gas state too. Power is priced in the first."""
        if len(self.savings) < _READINGS:
            self.savings.append(read_savings(self._job.formulation.limits, self._problem))
        prices = np.zeros((self._state_count, *self.shape))
        if self._power:
            prices[0, : self.buses] = self._power.prices()
        if self._states:
            prices[:, self.buses :] = self._problem.duals("node_balance", self._states.nodes)
        return prices

    def has_surplus(self) -> Flags:
        """Where the last solve spills or vents."""
        surplus = np.zeros(self.shape)
        if self._power:
            surplus[: self.buses] = self._power.shed_and_spill()[1]
        if self._states:
            surplus[self.buses :] = self._problem.values("vent", self._states.nodes).max(axis=0)
        return surplus > 1e-6

    def prices_with(self, weights: Floats) -> Floats:
        # Many probes at one time add up, so they are smaller.
        self.add_demand(self.steps * weights / np.sqrt(np.maximum(np.count_nonzero(weights, axis=0), 1)))
        if self._power:
            self._power.solve()
        else:
            solved(self._problem)
        return self.prices()


def _highest(job: Job, probe: _Probe) -> Floats:
    """By state, element and step. Demand is the same in all states, so their prices are compared as a sum."""
    found, has_surplus = [probe.prices()], probe.has_surplus()
    with suppress(StoppedError, InfeasibleError):  # an edit may leave no room for another demand
        # Uneven steps, since even ones may leave a ramp or a loop flow just as it was.
        weights = np.random.default_rng(0).uniform(1.0, 2.0, probe.shape)
        found.append(probe.prices_with(weights))
        budget = min(job.tuning.probe_work // max(probe.size, 1), job.tuning.most_probes)
        if budget > 1:
            found.append(probe.prices_with(-weights))
            totals = np.sum(found, axis=1)
            # More demand in one place can lower the price in another, so those in doubt are probed apart.
            times, rows = np.nonzero((np.ptp(totals, axis=0) > _NOISE + _NOISE_SHARE * np.abs(totals[1])).T)
            for first in range(min(budget, len(rows))):
                group = np.zeros(probe.shape)
                group[rows[first::budget], times[first::budget]] = weights[rows[first::budget], times[first::budget]]
                found.append(probe.prices_with(group))
    # A surplus sets the price, even one that is smaller than a step.
    best = np.where(has_surplus, 0, np.sum(found, axis=1).argmax(axis=0))
    highest: Floats = np.take_along_axis(np.array(found), best[None, None], axis=0)[0]
    return highest
