"""The problem of one outage by itself, which a process keeps from one task to the next.

Translating a state takes as long as solving it. So all outages that only take pipes out, for the whole day, share one
problem of the whole network, in which the failed pipes' rows are dropped and their flows are fixed at zero.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from uuid import uuid4

from pyscucgas.engines import Data, Index, Model, Values
from pyscucgas.solver.gas.model.network import GasNetwork
from pyscucgas.solver.gas.model.shared_decisions import Shared
from pyscucgas.solver.gas.slp.iteration import Slp
from pyscucgas.solver.gas.slp.position import Start
from pyscucgas.solver.job import Job

_PIPE_RULES, _PIPE_FLOWS = ("flow_equation", "mass_conservation", "curved_flow_step"), ("pipe_flow", "packing")


class LoneOutage:
    """`state` is what its problem calls the outage."""

    def __init__(self, job: Job, network: GasNetwork, model: Model, data: Data, state: str, start: Start) -> None:
        self.state, self.shared = state, Shared(network)
        self.problem = job.open(model, data)
        self.slp = Slp(job, network, self.problem, {state: start})
        self._no_flow: dict[str, Values] = {}

    def begin(self, outage: str, start: Start) -> None:
        """Nothing of the last task is left, so workers give what one process would."""
        network, index = self.slp.network, self.slp.index
        if self.state != outage:
            index.pipe_works = network.shares([outage], "pipe") > 0
            failed = Index([self.state], network.case.pipes.index[~index.pipe_works[0, :, 0]], network.steps)
            self.problem.drop({rule: failed for rule in _PIPE_RULES if self.problem.declares(rule)})
            self._no_flow = dict.fromkeys(_PIPE_FLOWS, Values(failed, 0.0))
        self.fix({})
        self.slp.restart({self.state: start})

    def fix(self, values: Mapping[str, Values]) -> None:
        declared = {name: given for name, given in values.items() if self.problem.declares(name)}
        self.problem.fix(declared | self._no_flow)


_kept: dict[tuple[str, Model, str], LoneOutage] = {}  # by run, model and state


@dataclass(frozen=True)
class LoneOutages:
    """Can be sent to a worker, which keeps the problems of the run that it last worked for."""

    job: Job
    network: GasNetwork
    model: Model
    data: Data
    run: str = field(default_factory=lambda: uuid4().hex)

    @contextmanager
    def lend(self, outage: str, start: Start, *, keep: bool) -> Iterator[LoneOutage]:
        """`keep` says that this outage will soon be wanted again."""
        _close_kept(lambda run: run != self.run)
        state = self._any_pipes if self._can_share(outage) else outage
        key = self.run, self.model, state
        lone = _kept.pop(key, None) or LoneOutage(self.job, self.network, self.model, self.data, state, start)
        try:
            lone.begin(outage, start)
            yield lone
        finally:
            if not (keep or state != outage) or _kept.setdefault(key, lone) is not lone:  # by another thread
                lone.problem.close()

    def close(self) -> None:
        _close_kept(lambda run: run == self.run)

    @property
    def _any_pipes(self) -> str:
        """The state of the shared problem: a name that no outage has."""
        name = "any_pipes"
        while name in self.network.outages:
            name += "_"
        return name

    def _can_share(self, outage: str) -> bool:
        """An edit or a kept answer may tell the outages apart, or count on the pipes in service."""
        formulation, whole_day = self.job.formulation, ("pipe", 1, self.network.case.hours)
        is_shipped = formulation.edits.keys() <= {"master.mod"} and not formulation.kept
        return is_shipped and all(
            (failure.kind, failure.from_hour, failure.to_hour) == whole_day
            for failure in self.network.outages[outage].failures
        )


def _close_kept(is_over: Callable[[str], bool]) -> None:
    for key in [key for key in list(_kept) if is_over(key[0])]:
        if lone := _kept.pop(key, None):  # another thread may have taken it
            lone.problem.close()
