"""The problem of one outage by itself, which a process keeps from one task to the next.

Translating a state takes as long as solving it. So all outages that only take pipes out, for the whole day, share one
problem of the whole network, in which the failed pipes' rows are dropped and their flows are fixed at zero.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from pyscucgas.engines import Data, Index, Model, Values
from pyscucgas.formulation import POWER
from pyscucgas.runtime.shelf import Shelf
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import SharedDecisions
from pyscucgas.solver.gas.slp.iteration import Slp
from pyscucgas.solver.gas.slp.position import Position
from pyscucgas.solver.job import Job


def _indexed_over(members: str, model: Model, names: Iterable[str]) -> list[str]:
    heads = {name: model.by_name[name].tree.head for name in sorted(names)}
    return [name for name, head in heads.items() if head and head.items[0].parts[-1].word == members]


class LoneProblem:
    """`state` is what its problem calls the outage."""

    def __init__(self, job: Job, network: GasNetwork, model: Model, data: Data, state: str, start: Position) -> None:
        self.state, self.shared = state, SharedDecisions(job, data)
        self.problem = job.open(model, data)
        self.slp = Slp(job, network, self.problem, {state: start})
        self._no_flow: dict[str, Values] = {}
        self._pipe_rules = _indexed_over("FLOWING", model, model.names("constraint"))
        self._pipe_flows = _indexed_over("PIPES_IN", model, model.by_name["node_balance"].uses & {*model.names("var")})

    def begin(self, outage: str, start: Position) -> None:
        """Nothing of the last task is left, so workers give what one process would."""
        self.slp.restart({self.state: start}, outage)
        network, works = self.slp.network, self.slp.index.pipe_works[0, :, 0]
        if self.state != outage:
            failed = Index([self.state], network.case.pipes.index[~works], network.steps)
            self.problem.drop(dict.fromkeys(self._pipe_rules, failed))
            self._no_flow = dict.fromkeys(self._pipe_flows, Values(failed, 0.0))
        self.fix({})

    def close(self) -> None:
        self.problem.close()

    def fix(self, values: Mapping[str, Values]) -> None:
        declared = {name: given for name, given in values.items() if self.problem.declares(name)}
        self.problem.fix(declared | self._no_flow)


@dataclass(frozen=True)
class LoneProblems:
    """Can be sent to a worker."""

    job: Job
    network: GasNetwork
    model: Model
    data: Data
    shelf: Shelf[LoneProblem] = field(default_factory=Shelf)  # by model and state

    @contextmanager
    def lend(self, outage: str, start: Position, *, keep: bool) -> Iterator[LoneProblem]:
        """`keep` says that this outage will soon be wanted again."""
        state = self._any_pipes if self._can_share(outage) else outage
        key = self.model, state
        lone = self.shelf.take(key) or LoneProblem(self.job, self.network, self.model, self.data, state, start)
        try:
            lone.begin(outage, start)
            yield lone
        finally:
            if keep or state != outage:
                self.shelf.put(key, lone)
            else:
                lone.close()

    @property
    def _any_pipes(self) -> str:
        """The state of the shared problem: a name that no outage has."""
        name = "any_pipes"
        while name in self.network.outages:
            name += "_"
        return name

    def has_own_terms(self, outage: str) -> bool:
        return self.network.probability(outage) != 1 or ("SHARED" in self.model.by_name and self.responds(outage))

    def responds(self, outage: str) -> bool:
        return self.network.outages[outage].responds

    def _can_share(self, outage: str) -> bool:
        """An edit or a kept answer may tell the outages apart, or count on the pipes in service."""
        formulation, whole_day = self.job.formulation, ("pipe", 1, self.network.case.hours)
        if any(state == outage for state, *_ in self.job.margins):
            return False
        is_shipped = formulation.edited_problems <= {POWER} and not formulation.kept
        return (
            is_shipped
            and not self.has_own_terms(outage)
            and all(
                (failure.kind, failure.from_hour, failure.to_hour) == whole_day
                for failure in self.network.outages[outage].failures
            )
        )
