"""The AMPL engine: AMPL reads the model, through amplpy, and any of its solvers solves it."""

from dataclasses import dataclass

from pyscucgas.engines.interface import Engine, Problem
from pyscucgas.language import Model
from pyscucgas.runtime.clock import Clock


@dataclass(frozen=True)
class AmplEngine:
    """Needs AMPL, the solver's driver and a licence. Each open Problem has an AMPL process of its own."""

    solver: str = "highs"
    name: str = "ampl"
    fallback: Engine | None = None

    @property
    def description(self) -> str:
        return f"AMPL + {'HiGHS' if self.solver == 'highs' else self.solver}"

    def open(self, model: Model, clock: Clock) -> Problem:
        from pyscucgas.engines.ampl.problem import AmplProblem

        return AmplProblem(model, clock, self.solver)
