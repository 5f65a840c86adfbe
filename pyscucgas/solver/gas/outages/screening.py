"""Solves a gas outage against a base schedule that is fixed."""

from dataclasses import dataclass, field, replace
from math import inf

from pyscucgas.engines import Floats
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.model.solution import GasState
from pyscucgas.solver.gas.outages.lone_problems import LoneProblems
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.mode_search import reconsidered, restarted
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import InfeasibleError


@dataclass(frozen=True)
class Screened:
    """One outage's answer: an infinite cost and no state, if the base schedule cannot be followed."""

    end: Position
    slp_iterations: int
    cost: float = inf
    flow_error: float = 0.0
    state: GasState | None = None
    answers: Answers = field(default_factory=Answers)


def screen(problems: LoneProblems, shared: Floats, accuracy: Accuracy, item: tuple[str, Position]) -> Screened:
    """One task for a worker."""
    outage, start = item
    with problems.lend(outage, start, keep=False) as lone:
        slp = lone.slp
        lone.fix(lone.shared.by_variable(shared))
        try:
            end = reconsidered(slp, slp.converge(accuracy), accuracy)
            # An outage that joins the rounds of consensus keeps its directions there, so they are sought now.
            if not start.pipes.ends_at_vertex and slp.is_small and end.cost > accuracy.cost_floor:
                end = restarted(slp, end, replace(accuracy, flow_error=accuracy.target_error))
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
