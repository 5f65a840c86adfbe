"""A gas state as a block: one quadratic step for each round, here or on a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from uuid import uuid4

from pyscucgas.engines import Data, Floats, Model, Values
from pyscucgas.formulation import Answers, read_answers
from pyscucgas.solver.consensus.agreement import Pull
from pyscucgas.solver.gas.accuracy import Accuracy
from pyscucgas.solver.gas.direction_search import reconsidered
from pyscucgas.solver.gas.network import GasNetwork
from pyscucgas.solver.gas.shared import Shared
from pyscucgas.solver.gas.slp import Convergence, Slp
from pyscucgas.solver.gas.start import Start
from pyscucgas.solver.job import Job


def block_model(job: Job) -> Model:
    return job.formulation.subproblem.without(["fuel_link"]) + job.formulation.files["consensus_gas.mod"]


@dataclass(frozen=True)
class Step:
    """A block's answer to a pull."""

    copy: Floats
    slope: Floats  # of the block's cost at that copy
    end: Convergence
    prices: dict[str, Floats]  # of gas, by state
    answers: Answers

    def cost_at(self, shared: Floats) -> float:
        """The tangent of the block's cost."""
        return self.end.cost + float((self.slope * (shared - self.copy)).sum())


class GasBlock:
    """One state, unless an edit ties several together."""

    def __init__(self, job: Job, network: GasNetwork, data: Data, starts: Mapping[str, Start]) -> None:
        self._job, self.shared = job, Shared(network)
        self.problem = job.open(block_model(job), data, {"SHARED": self.shared.index})
        self.slp = Slp(job, network, self.problem, starts)

    def close(self) -> None:
        self.problem.close()

    def step(self, pull: Pull, accuracy: Accuracy, *, damp: bool) -> Step:
        self._load(pull)
        end, index, problem = self.slp.step(accuracy, damp=damp), self.slp.index, self.problem
        copy = self.shared.read(problem)
        prices = dict(zip(index.states, problem.duals("node_balance", index.nodes), strict=True))
        return Step(copy, pull.slope(copy), end, prices, read_answers(self._job.formulation, problem, index.states))

    def deliver(self, pull: Pull, accuracy: Accuracy) -> Convergence:
        """Meet the flow equation with the fuel fixed where the pull is, and the rest pulled."""
        self._load(pull)
        self.problem.fix({"fuel_burnt": self.shared.by_variable(pull.agreed)["fuel_burnt"]})
        try:
            return reconsidered(self.slp, self.slp.converge(accuracy), accuracy)
        finally:
            self.problem.fix({})

    def _load(self, pull: Pull) -> None:
        index = self.shared.index
        self.problem.update({"agreed": Values(index, pull.agreed), "shared_price": Values(index, pull.price)})
        self.slp.squares = {"apart": Values(index, pull.weight)}


# Translating a state takes as long as a step, so a process keeps the blocks of the run that it last worked for.
_kept: dict[tuple[str, str], GasBlock] = {}


@dataclass(frozen=True)
class OutageBlocks:
    """Steps any outage. A step depends on its arguments alone, so workers give what one process would."""

    job: Job
    network: GasNetwork
    data: Data
    run: str = field(default_factory=lambda: uuid4().hex)

    def step(self, accuracy: Accuracy, damp: bool, item: tuple[str, Start, Pull]) -> tuple[Step, Start]:
        outage, start, pull = item
        _close_blocks(lambda run: run != self.run)
        if block := _kept.pop((self.run, outage), None):
            block.slp.set_states({outage: start})
        else:
            block = GasBlock(self.job, self.network, self.data, {outage: start})
        try:
            step = block.step(pull, accuracy, damp=damp)
            return step, replace(block.slp.starts()[outage], basis=block.problem.basis())
        finally:
            _kept[self.run, outage] = block

    def close(self) -> None:
        _close_blocks(lambda run: run == self.run)


def _close_blocks(is_over: Callable[[str], bool]) -> None:
    for key in [key for key in list(_kept) if is_over(key[0])]:
        if block := _kept.pop(key, None):  # another thread may have taken it
            block.close()
