"""The subproblem (19)–(21) by consensus. No problem here holds more than one network in one state."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pyscucgas.engines import Floats
from pyscucgas.formulation import read_answers
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.gas.model.data import gas_data
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.outages.screening import Screened
from pyscucgas.solver.gas.planes.quadratic_steps import QuadraticSteps
from pyscucgas.solver.gas.slp.accuracy import Accuracy, share_of_gap
from pyscucgas.solver.gas.slp.device_modes import has_choice
from pyscucgas.solver.gas.slp.iteration import Convergence, Slp
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.gas.steady_state import SteadyState, find_steady_state
from pyscucgas.solver.job import InfeasibleError, Job
from pyscucgas.solver.prices import marginal_prices
from pyscucgas.solver.response_screening import Outages
from pyscucgas.solver.schedule import Prices, Schedule, read_schedule
from pyscucgas.solver.subproblems.consensus.agreement import Pull
from pyscucgas.solver.subproblems.consensus.gas_block import GasBlock, block_model
from pyscucgas.solver.subproblems.consensus.power_block import PowerBlock
from pyscucgas.solver.subproblems.consensus.rounds import Round, Rounds
from pyscucgas.solver.subproblems.interface import Answer, Subproblem


class ConsensusSubproblem(Subproblem):
    """In a run that is long or has a limit, outages become active only after a schedule, so the first comes early."""

    has_grown = True

    def __init__(self, job: Job, network: GasNetwork, power: PowerBlock, steady: SteadyState | None) -> None:
        self._job, self._power, gas = job, power, gas_data(network, job.options.initial_linepack_ksm3)
        self._outages = Outages(job, network, block_model(job).without(["SHARED"]), gas, power)
        starts = dict.fromkeys(["base", *self._outages.tied_to_base], _first_start(job, network, steady))
        self._base = GasBlock(
            job,
            Slp(job, network, job.open(block_model(job), gas), starts),
            SharedDecisions(job, gas, power.coupling.states),
        )
        self._taken_over = SharedDecisions(job, gas)  # by an outage that finds its own response
        self._rounds = Rounds(job, network, self._power, self._base, self._outages.problems)
        flows = (1 + len(network.outages)) * len(job.case.pipes) * job.case.step_count
        self._screens_early = self._base.slp.is_small and flows <= job.tuning.quick_flows and not job.is_limited
        self._best_lacks_outages = False
        self._last_on: Floats | None = None

    def close(self) -> None:
        self._outages.close()
        self._base.problem.close()

    @property
    def slp_iterations(self) -> int:
        return self._base.slp.iterations + self._rounds.outage_steps + self._outages.slp_iterations

    @property
    def gas_outage_count(self) -> int:
        return len(self._outages.tied_to_base) + len(self._rounds.outages)

    def relax(self) -> Cut:
        self.has_grown, self._last_on = False, None
        accuracy = Accuracy(share_of_gap(self._job.options.gap, self._job.tuning.relaxed_accuracy))
        with self._power.relaxed():
            last = self._rounds.agree(accuracy)
            while self._screens_early and self._screen(last, exact=False)[1]:
                last = self._rounds.agree(accuracy)
            return self._rounds.cut(last, accuracy)

    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        is_again = self._last_on is not None and np.array_equal(on, self._last_on)
        share = share_of_gap(self._job.options.gap, self._job.tuning.rounds_accuracy)
        accuracy, self._last_on = Accuracy(share / 10 if is_again else share), on
        with self._power.committed(on):
            return self._dispatch(accuracy, to_beat)

    def _dispatch(self, accuracy: Accuracy, to_beat: float) -> Answer:
        last = self._rounds.agree(accuracy)
        cut = self._rounds.cut(last, accuracy)
        if self._power.settle_integers(accuracy.cost_share):
            last = self._rounds.agree(accuracy)
        if self._best_lacks_outages:  # its prices do too, so an equally cheap schedule is better
            to_beat += 2 * accuracy.cost_tolerance(last.cost)
        if last.cost >= to_beat - accuracy.cost_tolerance(last.cost):
            return Answer(cut)
        prices, planes = self._prices(last), self._base.slp.position
        with self._power.aside():
            schedule, flow_error = self._schedule(last, accuracy)
        if schedule is None:
            return Answer(cut, flow_error, settled=False)
        settled = not self.has_grown and abs(schedule.cost - last.cost) <= self._job.options.gap / 2 * abs(last.cost)
        if schedule.cost >= to_beat:
            return Answer(cut, flow_error, settled)
        self._best_lacks_outages = self.has_grown
        if not self.has_grown:
            with suppress(StoppedError):
                prices = self._at_the_margin(prices, last, planes)
        # What the copies still disagreed on may have been shed, and then that sets the price.
        allowed = self._job.options.gap / 2 * abs(schedule.cost)
        return Answer(cut, flow_error, settled, schedule.with_prices_that_fit(prices, allowed))

    def _prices(self, last: Round) -> Prices:
        """The blocks' duals while they are free to trade. With the fuel fixed, as it is in the end, many would fit."""
        steps = (last.base, *last.outages.values())
        answers = read_answers(self._job.formulation, self._power.problem, ()).merged(*(s.answers for s in steps))
        gas = {state: price for step in steps for state, price in step.prices.items()}
        worth = np.sum([step.contract_worth for step in steps], axis=0)
        return Prices(self._power.prices(), gas, answers, self._power.reserve_price(), worth)

    def _at_the_margin(self, prices: Prices, last: Round, planes: Position) -> Prices:
        """Take the last round's steps again, and probe them for prices that are not unique."""
        job, base = self._job, self._base
        self._power.step(last.on_power)
        power, gas, on_power = marginal_prices(job, self._power.problem, self._power, None)
        answers = on_power.merged(prices.answers)
        if base.slp.is_small:  # each probe of a large network is another QP
            base.step(last.on_base, Accuracy(0.0), trial=planes)
            _, gas, on_gas = marginal_prices(job, base.problem, None, base.slp.index)
            answers = on_gas.merged(answers)
        return replace(prices, power=power, gas=prices.gas | gas, answers=answers)

    def _schedule(self, last: Round, accuracy: Accuracy) -> tuple[Schedule | None, float]:
        """Fix the power side, then the base state, and solve every outage against them. Gives the worst flow error."""
        job, base, rounds = self._job, self._base, self._rounds
        end = self._deliver(*rounds.close_in(last, accuracy), accuracy.cost_tolerance(last.cost))
        if not end.valid:
            return None, end.flow_error
        schedule = read_schedule(job, self._power, base.slp.index, base.problem)
        active = list(rounds.outages)
        screened, self.has_grown = self._screen(last, exact=True)
        schedule = replace(schedule.with_outages(screened), joined_states=[*schedule.joined_states, *active])
        return schedule, max([end.flow_error, *(found.flow_error for found in screened.values())])

    def _deliver(self, on_power: Pull, on_base: Pull, tolerance: float) -> Convergence:
        """The power side ends a hair from what was agreed, perhaps on the wrong side of a user's rule for the gas.

        It is then aimed ever further beyond the nearest point that the gas network allows.
        """
        job, overshoot = self._job, 1.0
        accuracy = Accuracy(0.0, tolerance, leeway=job.tuning.leeway * tolerance)
        while True:
            job.announce("Completing a schedule: the power side")
            asked = replace(on_base, agreed=self._power.step(on_power, job.tuning.firmness))
            job.announce("Completing a schedule: the gas network")
            with job.clock.timing("slp"):
                try:
                    return self._base.deliver(asked, accuracy)
                except InfeasibleError:
                    if (overshoot := 2 * overshoot) > job.tuning.most_overshoot:
                        raise
                firmly = replace(asked, weight=job.tuning.firmness * asked.weight)
                nearest = self._base.step(firmly, Accuracy(0.0), trial=self._base.slp.position).copy
            on_power = replace(on_power, agreed=on_power.agreed + overshoot * (nearest - asked.agreed))

    def _screen(self, last: Round, *, exact: bool) -> tuple[dict[str, Screened], bool]:
        """Against the base block's last solution. Also tells whether the rounds have new outages, or new modes."""
        base = self._base
        solved = {"base": base.slp.start_of("base"), **(self._rounds.outages if exact else {})}
        state, shared = base.slp.index.read(base.problem)["base"], self._taken_over.read(base.problem)
        screened, active = self._outages.screen(solved, state, shared, last.cost, exact=exact)
        least_gain = self._job.tuning.outage_share * self._job.options.gap * abs(last.cost)
        has_turned = exact and self._rounds.adopt_modes(last, screened, least_gain)
        if exact:
            harmless = [outage for outage, found in screened.items() if found.is_harmless(self._job.case)]
            self._outages.take_back({outage: screened[outage].end for outage in self._rounds.release(harmless)})
        self._rounds.add_outages(active)
        return screened, bool(active) or has_turned


def _first_start(job: Job, network: GasNetwork, steady: SteadyState | None) -> Position:
    """The devices' modes are much quicker to find for one steady hour than for the day, and mostly still hold."""
    if steady is None and has_choice(network).any():
        steady = find_steady_state(job)
    if steady is None:
        return Position.first(network, QuadraticSteps.first(network))
    steps, end = len(network.steps), steady.end
    planes = QuadraticSteps.near(network, steady.pressure, end.pipes.flow_per_bar[0])
    return Position(planes, end.modes.repeated(steps), end.compressors.repeated(steps))
