"""Solves a gas outage against a base schedule that is fixed."""

from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from pyscucgas.case import Case
from pyscucgas.engines import Floats, Values
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.held_controls import Held, with_controls_held
from pyscucgas.solver.gas.outages.lone_problems import LoneProblem, LoneProblems
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.device_modes import DeviceModes
from pyscucgas.solver.gas.slp.mode_search import reconsidered, restarted
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.gas.slp.whole_numbers import with_whole_numbers
from pyscucgas.solver.job import InfeasibleError
from pyscucgas.solver.response.dispatch import Response

_NO_COST, _HARMLESS = 0.01, 1.0  # $


@dataclass(frozen=True)
class Screened:
    """One outage's answer: an infinite cost and no state, if the base schedule cannot be followed."""

    end: Position
    slp_iterations: int
    cost: float = inf
    flow_error: float = 0.0
    state: GasState | None = None
    answers: Answers = field(default_factory=Answers)
    response: Response | None = None  # if the grid has this state too
    power_cost: float = 0.0  # the part of `cost` that falls on the grid

    def is_harmless(self, case: Case) -> bool:
        return self.cost <= _HARMLESS and not (self.state and self.state.breaks_limits(case))

    def weighted(self, probability: float, counted: Response | None) -> "Screened":
        """With the cost that it adds to a schedule which has counted that response already."""
        if self.cost == inf:
            return self
        more = self.response.cost - counted.cost if self.response and counted else 0.0
        state = self.state and replace(self.state, price=probability * self.state.price)
        return replace(self, cost=probability * (self.cost + more), power_cost=probability * more, state=state)


def screen(
    problems: LoneProblems, base: GasState, shared: Floats, accuracy: Accuracy, item: tuple[str, Position]
) -> Screened:
    """One task for a worker. An outage that needs no control to move costs nothing, and is not optimised."""
    outage, start = item
    is_new = start.basis_state == "base"  # it has not been optimised before
    if is_new and base.pipe_flow.size > problems.job.tuning.few_flows:  # settling the modes takes dozens of steps
        start = replace(start, modes=DeviceModes.like(problems.network, base, firmly=True))
    held = with_controls_held(problems.network, base, outage)
    planes = {name: array[None] for name, array in held.planes._asdict().items()}
    at_held = replace(start, pipes=replace(start.pipes.unsteered(), **planes), compressors=held.compressors)
    if held.is_solved and is_new:
        start = at_held
    with problems.lend(outage, start, keep=False) as lone:
        if held.keeps_limits:
            if cleared := _cleared(problems, lone, shared, held, at_held, outage):
                return replace(cleared, end=start)
            lone.begin(outage, start)
        slp = lone.slp
        lone.fix(lone.shared.by_variable(shared))
        try:
            end = reconsidered(slp, slp.converge(accuracy), accuracy)
            # An outage that joins the rounds of consensus keeps its directions there, so they are sought now.
            if not start.pipes.ends_at_vertex and slp.is_small and end.cost > accuracy.cost_floor:
                end = restarted(slp, end, replace(accuracy, flow_error=accuracy.target_error))
            end = with_whole_numbers(slp, end, accuracy)
        except InfeasibleError:
            return Screened(start, slp.iterations)
        start, iterations = slp.start_of(lone.state), slp.iterations
        if not end.valid and not accuracy.is_rough:
            return Screened(start, iterations)
        state = slp.index.read(lone.problem)[lone.state]
        answers = read_answers(problems.job.formulation, lone.problem, [outage])
    if end.cost <= accuracy.cost_floor:  # its duals are arbitrary at a kink, and 0 is among the right ones
        state, answers = replace(state, price=0 * state.price), answers.with_zero_duals()
    return Screened(start, iterations, end.cost, end.flow_error, state, answers)


def _cleared(
    problems: LoneProblems, lone: LoneProblem, shared: Floats, held: Held, position: Position, outage: str
) -> Screened | None:
    """The held solution, if it meets every row of the outage's problem at no cost."""
    index = lone.slp.index
    has_struck = np.array(problems.network.steps) >= problems.network.first_step(outage)
    pressure = Values(index.nodes, np.where(has_struck, held.pressure, np.nan))
    lone.fix(lone.shared.by_variable(shared) | {"pressure": pressure})
    end = lone.slp.confirm(position)
    if end is None or not end.valid or abs(end.cost) > _NO_COST:
        return None
    state = index.read(lone.problem)[lone.state]
    answers = read_answers(problems.job.formulation, lone.problem, [outage]).with_zero_duals()
    return Screened(position, 0, end.cost, end.flow_error, replace(state, price=0 * state.price), answers)
