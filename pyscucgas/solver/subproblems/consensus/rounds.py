"""Rounds of ADMM, in which the power block and the active outages come to agree with the base state."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import inf

import numpy as np

from pyscucgas.engines import Floats
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.outages.lone_problems import LoneProblems
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job
from pyscucgas.solver.subproblems.consensus.agreement import Pull, Tie, together
from pyscucgas.solver.subproblems.consensus.gas_block import GasBlock, Step, block_model, step_outage
from pyscucgas.solver.subproblems.consensus.power_block import PowerBlock, PulledCut, typical_fuel

_POWER = "base"  # the power block's name among the ties: no outage can have it


@dataclass(frozen=True)
class Round:
    """What one round leaves."""

    ties: dict[str, Tie]
    on_power: Pull  # what its power block answered
    on_base: Pull
    power_copy: Floats
    base: Step
    outages: dict[str, Step]
    cost: float  # of both networks, had every block met the base state

    @property
    def error(self) -> float:
        """How far that cost may be from where the rounds will end, in $."""
        bias = sum(step.end.bias for step in (self.base, *self.outages.values()))
        return max(sum(tie.unrest for tie in self.ties.values()), bias)


class Rounds:
    """Owns the ties between the blocks, and each active outage's planes."""

    def __init__(self, job: Job, network: GasNetwork, power: PowerBlock, base: GasBlock, lone: LoneProblems) -> None:
        self._job, self._network, self._power, self._base = job, network, power, base
        self._tuning, self._lone = job.tuning, replace(lone, network=network, model=block_model(job))
        self._weight = self._tuning.weight * network.price_scale / typical_fuel(network)
        self._ties: dict[str, Tie] = {}
        self.outages: dict[str, Position] = {}
        self._released: set[str] = set()
        self.count = self.outage_steps = 0
        self._cost = 0.0  # of the last round

    def add_outages(self, starts: Mapping[str, Position]) -> None:
        """The fuel of those that respond joins the shared vector."""
        before, after = self._base.shared.coupling.shape[0], self._power.coupling.shape[0]
        if after > before:
            self._base.shared = SharedDecisions(self._job, self._lone.data, self._power.coupling.states)
        weights = {_POWER: self._tuning.power_weight * self._weight}
        self._ties = {n: tie.with_rows(before, after - before, weights.get(n, 0.0)) for n, tie in self._ties.items()}
        agreed = self._ties[_POWER].pull.agreed
        for outage in starts:
            weight = 0 * agreed + self._weight * self._base.shared.rows_of(outage)[:, None]
            self._ties[outage] = Tie.first(Pull(agreed, 0 * agreed, weight), self._tuning.over_relaxation)
        self.outages |= starts

    def adopt_modes(self, last: Round, screened: Mapping[str, Screened], least_gain: float) -> bool:
        """The rounds turn no device. So go on from where screening has found cheaper modes, and tell if it has."""
        better = {
            outage: screened[outage].end
            for outage, step in last.outages.items()
            if screened[outage].cost < step.end.cost - least_gain
            and not np.array_equal(screened[outage].end.modes.chosen, self.outages[outage].modes.chosen)
        }
        self.outages |= better
        return bool(better)

    def release(self, harmless: Iterable[str]) -> list[str]:
        """Of these outages, let those go that the base state pays nothing to suit. One that has come back stays."""
        case = self._network.case
        # While no well deviates, any price up to that of a deviation fits.
        least = case.penalties.well_deviation_per_ksm3 * case.step_h
        least += self._tuning.harmless_damping * self._network.price_scale
        free = (self.outages.keys() & harmless) - self._released - {*self._power.coupling.states}
        leaving = [outage for outage in sorted(free) if np.abs(self._ties[outage].pull.price).max(initial=0.0) <= least]
        for outage in leaving:
            del self.outages[outage]
        self._ties = {name: tie for name, tie in self._ties.items() if name not in leaving}
        self._released.update(leaving)
        return leaving

    def agree(self, accuracy: Accuracy) -> Round:
        """Go on until the cost and the prices are right."""
        self._ties = {name: tie.eased() for name, tie in self._ties.items()} or {_POWER: self._first_tie()}
        self.outages = {outage: start.eased() for outage, start in self.outages.items()}
        self._base.slp.ease()
        cost, left = inf, "starting"
        for _ in range(self._tuning.most_rounds):
            last = self._round(self._ties, accuracy, left, damp=False)
            self._ties, error, cost = last.ties, max(last.error, abs(last.cost - cost)), last.cost
            if error <= accuracy.cost_tolerance(cost):
                break
            unit = self._job.money_unit
            left = f"cost ${unit * cost:,.0f}" + (f" ± {unit * error:,.0f}" if error < inf else "")
        return last

    def close_in(self, last: Round, accuracy: Accuracy) -> tuple[Pull, Pull]:
        """The pulls on the power block and on the base state that make one schedule of the copies.

        Whatever is left between them may be shed at a penalty, so the weights grow until that is too little to matter.
        """
        case = self._network.case
        penalty, tolerance = case.penalties.gas_shed_per_ksm3 * case.step_h, accuracy.cost_tolerance(last.cost)
        for _ in range(self._tuning.closing_rounds):
            left = sum(np.abs(self._needs(tie)).sum() for tie in last.ties.values())
            if self._tuning.shed_share * penalty * left <= tolerance:
                break
            ties = {name: tie.tightened() for name, tie in last.ties.items()}
            last = self._round(ties, accuracy, "closing", damp=True)
        # Where an outage pays for every bit that it is moved, go the whole way to it.
        needs = np.array([0 * last.power_copy, *(self._needs(last.ties[outage]) for outage in last.outages)])
        agreed = last.base.copy + needs.max(axis=0) + needs.min(axis=0)
        pulls = together(tie.pull for tie in last.ties.values())
        return replace(last.ties[_POWER].pull, agreed=agreed), Pull(agreed, -pulls.price, 10 * pulls.weight)

    def cut(self, last: Round, accuracy: Accuracy) -> PulledCut:
        """The base state at the outages' prices, without their squares: with their tangents, a tangent of the whole.

        What the blocks still disagree on lowers this cut, and so shows in the Benders gap.
        """
        slope, power = sum((step.slope for step in last.outages.values()), 0 * last.power_copy), last.ties[_POWER].pull
        pull = Pull(last.power_copy, slope - power.price, power.weight)
        self._job.announce("Solving the gas network for a cut")
        with self._job.clock.timing("slp"):
            base = self._base.step(pull, self._with_leeway(accuracy), trial=self._base.slp.position)
        cost, coupled = (
            sum(step.cost_at(base.copy) for step in (base, *last.outages.values())),
            self._base.shared.coupled,
        )
        return PulledCut(cost, base.copy[coupled], (base.slope + slope)[coupled], power)

    def _with_leeway(self, accuracy: Accuracy) -> Accuracy:
        return replace(accuracy, leeway=self._tuning.leeway * accuracy.cost_tolerance(self._cost) / len(self._ties))

    def _round(self, ties: dict[str, Tie], accuracy: Accuracy, stage: str, *, damp: bool) -> Round:
        accuracy = self._with_leeway(accuracy)
        self.count += 1
        activity = f"Consensus round {self.count}, {stage}"
        self._job.announce(f"{activity}, power side")
        copy = self._power.step(ties[_POWER].pull)
        with self._job.clock.timing("slp"):
            items = [(s, start, ties[s].pull, self._base.shared.rows_of(s)) for s, start in self.outages.items()]
            done = self._job.run_all(f"{activity}, outages", partial(step_outage, self._lone, accuracy, damp), items)
            outages = {outage: step for outage, (step, _) in zip(self.outages, done, strict=True)}
            self.outages = {outage: end for outage, (_, end) in zip(self.outages, done, strict=True)}
            self.outage_steps += len(done)
            copies = {_POWER: copy} | {outage: step.copy for outage, step in outages.items()}
            pull = together(tie.pull_to(copies[name]) for name, tie in ties.items())
            self._job.announce(f"{activity}, gas network")
            base = self._base.step(pull, accuracy, damp=damp)
        power_cost = self._power.cost + float((ties[_POWER].pull.slope(copy) * (base.copy - copy)).sum())
        self._cost = cost = power_cost + sum(step.cost_at(base.copy) for step in (base, *outages.values()))
        after = {name: tie.after_round(copies[name], base.copy) for name, tie in ties.items()}
        return Round(after, ties[_POWER].pull, pull, copy, base, outages, cost)

    def _first_tie(self) -> Tie:
        """From the power side alone, with gas at the wells' price."""
        self._job.announce("Dispatching the units at one price of gas")
        pull, coupled = Pull(*np.zeros((3, *self._base.shared.index.shape))), self._base.shared.coupled
        pull.price[coupled] = self._power.coupling.at_one_price(self._power.gas_price)
        pull.agreed[coupled] = self._power.first_copy()
        pull.weight[coupled] = self._tuning.power_weight * self._weight
        return Tie.first(pull, 1.0)

    def _needs(self, tie: Tie) -> Floats:
        """How far the base state is on the side of a block's copy that costs that block."""
        is_dear = (tie.pull.price * tie.apart > 0) & (np.abs(tie.pull.price) > 0.01 * self._network.price_scale)
        return np.where(is_dear, tie.apart, 0.0)
