"""Solves gas outages one by one, each against a base schedule that is fixed."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf

from pyscucgas.engines import Data, Floats, Model
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.direction_search import reconsidered
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.shared import Shared
from pyscucgas.solver.gas.slp import Slp
from pyscucgas.solver.gas.start import Start
from pyscucgas.solver.gas.state import GasState
from pyscucgas.solver.job import InfeasibleError, Job


@dataclass(frozen=True)
class Screened:
    """One outage's answer: an infinite cost and no state, if the base schedule cannot be followed."""

    end: Start
    slp_iterations: int
    cost: float = inf
    flow_error: float = 0.0
    state: GasState | None = None
    answers: Answers = field(default_factory=Answers)


def screen_outages(
    job: Job,
    network: GasNetwork,
    model: Model,
    data: Data,
    shared: Floats,
    starts: Mapping[str, Start],
    accuracy: Accuracy,
) -> dict[str, Screened]:
    """A task depends on its arguments alone, so workers give what one process would."""
    task = partial(_screen, job.for_worker() if job.executor else job, network, model, data, shared, accuracy)
    with job.clock.timing("screening"):
        return dict(zip(starts, job.run_all("Screening gas outages", task, list(starts.items())), strict=True))


def _screen(
    job: Job, network: GasNetwork, model: Model, data: Data, shared: Floats, accuracy: Accuracy, item: tuple[str, Start]
) -> Screened:
    outage, start = item
    with closing(job.open(model, data)) as problem:
        problem.fix(Shared(network).by_variable(shared))
        slp = Slp(job, network, problem, {outage: start})
        try:
            end = reconsidered(slp, slp.converge(accuracy), accuracy)
        except InfeasibleError:
            return Screened(start, slp.iterations)
        start = replace(slp.starts()[outage], basis=problem.basis())
        if not end.valid and not accuracy.is_rough:
            return Screened(start, slp.iterations)
        state, answers = slp.index.read(problem)[outage], read_answers(job.formulation, problem, [outage])
    if end.cost <= accuracy.cost_floor:  # its duals are arbitrary at a kink, and 0 is among the right ones
        state, answers = replace(state, price=0 * state.price), answers.with_zero_duals()
    return Screened(start, slp.iterations, end.cost, end.flow_error, state, answers)
