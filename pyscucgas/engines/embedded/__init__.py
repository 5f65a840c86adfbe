"""The embedded engine: GLPK's MathProg translator reads the model, and HiGHS solves it."""

from dataclasses import dataclass
from importlib.metadata import version

from pyscucgas.engines.interface import Problem
from pyscucgas.language import Model
from pyscucgas.runtime.clock import Clock


@dataclass(frozen=True)
class EmbeddedEngine:
    """Needs nothing but its Python packages. `remark` says why it stands in for an AMPL that is installed."""

    name: str = "embedded"
    fallback: None = None
    remark: str = ""

    @property
    def description(self) -> str:
        return f"GLPK MathProg + HiGHS {version('highspy')}{self.remark and f' ({self.remark})'}"

    def open(self, model: Model, clock: Clock) -> Problem:
        from pyscucgas.engines.embedded.problem import EmbeddedProblem

        return EmbeddedProblem(model, clock)
