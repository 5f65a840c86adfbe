"""What the Benders loop asks of its subproblem."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from pyscucgas.engines import Floats
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.job import InfeasibleError
from pyscucgas.solver.power.problem import PowerProblem
from pyscucgas.solver.schedule import Schedule


@dataclass(frozen=True)
class Answer:
    """What a commitment has come to. It is empty if none was dispatched."""

    cut: Cut | None = None
    flow_error: float | None = None
    settled: bool = True  # false if the same commitment may do better on a second try
    schedule: Schedule | None = None  # only one that is valid and beats the best
    cost: float | None = None  # if it is known without a cut
    refusal: InfeasibleError | None = None


class Subproblem(ABC):
    """(19)–(21): given a commitment, the gas network in every state, and the dispatch that suits it.

    The loop sees only commitments and answers, so a subproblem may hold as many states and dispatches as it needs.
    """

    has_grown = False  # whether it holds states that no solve has seen

    @abstractmethod
    def dispatch(self, on: Floats, to_beat: float) -> Answer:
        """The best schedule with this commitment. Raises InfeasibleError if an edited model rules it out."""

    def relax(self) -> Cut:
        """Solve roughly with the commitment relaxed: a cheap way to a cut."""
        raise NotImplementedError

    def linearised(self) -> PowerProblem | None:
        """Both networks on the present planes, if one problem holds them: a master that needs no cuts."""
        return None

    @property
    def is_small(self) -> bool:
        """Whether that problem would make a quick MIP."""
        return False

    @property
    def slp_iterations(self) -> int:
        """In all states so far."""
        return 0

    @property
    def gas_outage_count(self) -> int:
        """How many are active."""
        return 0
