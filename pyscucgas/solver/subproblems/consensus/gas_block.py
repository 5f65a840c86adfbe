"""A gas state as a block: one quadratic step for each round, here or on a worker."""

from dataclasses import dataclass, replace

from pyscucgas.case.grid import Flags
from pyscucgas.engines import Floats, Model, Values
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.outages.lone_problems import LoneProblems
from pyscucgas.solver.gas.slp.accuracy import Accuracy
from pyscucgas.solver.gas.slp.iteration import Convergence, Slp
from pyscucgas.solver.gas.slp.mode_search import reconsidered
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job
from pyscucgas.solver.subproblems.consensus.agreement import Pull
from pyscucgas.solver.ties import contract_worth


def block_model(job: Job) -> Model:
    return job.formulation.with_method(job.formulation.subproblem, "consensus_gas")


@dataclass(frozen=True)
class Step:
    """A block's answer to a pull."""

    copy: Floats
    slope: Floats  # of the block's cost at that copy
    end: Convergence
    prices: dict[str, Floats]  # of gas, by state
    answers: Answers
    contract_worth: Floats

    def cost_at(self, shared: Floats) -> float:
        """The tangent of the block's cost."""
        return self.end.cost + float((self.slope * (shared - self.copy)).sum())


class GasBlock:
    """A problem of `block_model` with one state, or with several that an edit ties together."""

    def __init__(self, job: Job, slp: Slp, shared: SharedDecisions) -> None:
        self._job, self.slp, self.problem, self.shared = job, slp, slp.problem, shared

    def step(self, pull: Pull, accuracy: Accuracy, *, damp: bool = False, trial: Position | None = None) -> Step:
        self._load(pull)
        end, index, problem = self.slp.step(accuracy, damp=damp, trial=trial), self.slp.index, self.problem
        copy = self.shared.read(problem)
        prices = dict(zip(index.states, problem.duals("node_balance", index.nodes), strict=True))
        answers = read_answers(self._job.formulation, problem, index.states)
        return Step(copy, pull.slope(copy), end, prices, answers, contract_worth(self._job.case, problem, index.states))

    def deliver(self, pull: Pull, accuracy: Accuracy) -> Convergence:
        """Meet the flow equation with the coupling fixed where the pull is, and the rest pulled."""
        self._load(pull)
        self.problem.fix(self.shared.coupling.as_values(pull.agreed[self.shared.coupled], lambda link: link.on_gas))
        try:
            return reconsidered(self.slp, self.slp.converge(accuracy), accuracy)
        finally:
            self.problem.fix({})

    def _load(self, pull: Pull) -> None:
        index = self.shared.index
        agreed, price = Values(index, pull.agreed), Values(index, pull.price)
        self.problem.update({"SHARED": index, "FUELLED": self.shared.fuelled, "agreed": agreed, "shared_price": price})
        self.slp.add_squares({"apart": Values(index, pull.weight)})


def step_outage(
    problems: LoneProblems, accuracy: Accuracy, damp: bool, item: tuple[str, Position, Pull, Flags]
) -> tuple[Step, Position]:
    """One task for a worker. Of the shared vector, the outage has a copy of the rows that the item marks."""
    outage, start, pull, rows = item
    with problems.lend(outage, start, keep=True) as lone:
        shared = SharedDecisions(problems.job, problems.data, [outage]) if problems.responds(outage) else lone.shared
        step, copy = (
            GasBlock(problems.job, lone.slp, shared).step(pull.on(rows), accuracy, damp=damp),
            pull.agreed.copy(),
        )
        copy[rows] = step.copy
        step = replace(step, copy=copy, slope=pull.slope(copy), prices={outage: step.prices[lone.state]})
        return replace(step, answers=step.answers.of_outage(outage)), lone.slp.start_of(lone.state)
