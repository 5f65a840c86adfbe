"""The embedded engine: GLPK's MathProg translator reads the model, and HiGHS solves it."""

from dataclasses import dataclass
from importlib.metadata import version

from pyscucgas.engines.interface import Problem
from pyscucgas.engines.source import Model
from pyscucgas.runtime.clock import Clock


@dataclass(frozen=True)
class EmbeddedEngine:
    """Needs nothing but its Python packages."""

    name: str = "embedded"

    @property
    def description(self) -> str:
        return f"GLPK MathProg + HiGHS {version('highspy')}"

    def open(self, model: Model, clock: Clock) -> Problem:
        from pyscucgas.engines.embedded.problem import EmbeddedProblem

        return EmbeddedProblem(model, clock)
