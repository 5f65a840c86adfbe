"""What the Benders loop asks of its subproblem. joint.py and consensus/ answer in their own ways."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from pyscucgas.engines import Floats
from pyscucgas.solver.power.master import Cut, Master, Proposal
from pyscucgas.solver.schedule import Schedule


@dataclass(frozen=True)
class Answer:
    """`schedule` is None unless it is valid and beats the best one."""

    cut: Cut
    flow_error: float | None = None
    settled: bool = True  # false if the same commitment may do better on a second try
    schedule: Schedule | None = None


class Subproblem(ABC):
    """(19)–(21): given a commitment, the gas network in every state, and the dispatch that suits it."""

    has_grown = True  # whether it holds outages that no relaxed solve has seen

    @property
    @abstractmethod
    def slp_iterations(self) -> int:
        """In all states so far."""

    @property
    @abstractmethod
    def gas_outage_count(self) -> int:
        """How many are active."""

    @abstractmethod
    def relax(self) -> Cut:
        """Solve roughly with the commitment relaxed: a cheap way to a cut."""

    @abstractmethod
    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        """The best schedule with this commitment. Raises InfeasibleError if an edited model rules it out."""

    @abstractmethod
    def close(self) -> None:
        """Release its problems."""

    def dive(self, master: Master, cuts: Sequence[Cut]) -> Proposal:
        """A first commitment, after `relax`."""
        return master.dive(cuts)

    @property
    def fits_in_master(self) -> bool:
        """Whether `propose` is worth a try."""
        return False

    def propose(self, gap: float, start: Floats) -> Proposal | None:
        """Stand in for the master, with the whole linearised gas network in place of its cuts, if it can."""
        return None
