"""What the Benders loop has found so far."""

from dataclasses import dataclass, field, replace
from math import inf

from pyscucgas.runtime.progress import Iteration
from pyscucgas.solver.coupling import Cut
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.problem import ActiveGrid
from pyscucgas.solver.schedule import Schedule
from pyscucgas.solver.subproblems.interface import Answer, Subproblem


@dataclass
class Record:
    """It outlives an interruption."""

    best: Schedule | None = None
    last: Answer = field(default_factory=Answer)
    master_value: float = -inf
    lower_bound: float = -inf  # proven
    cuts: list[Cut] = field(default_factory=list)
    is_outdated: bool = False  # whether cuts have been lowered since the master gave its value
    dispatch_seconds: float = 0.0  # that the best schedule took
    iterations: list[Iteration] = field(default_factory=list)

    @property
    def best_cost(self) -> float:
        return self.best.cost if self.best else inf

    @property
    def gap(self) -> float:
        """(22). Cuts from a non-convex subproblem are no bounds, so this is an estimate."""
        return max(self.best_cost - self.master_value, 0.0) / max(abs(self.best_cost), 1.0) if self.best else inf

    def gap_with(self, bound: float) -> float:
        """What `add_bound` would leave."""
        return replace(self, master_value=self._raised_to(bound)).gap

    def add_bound(self, bound: float) -> None:
        if bound > -inf:
            self.master_value, self.is_outdated = self._raised_to(bound), False

    def add(self, answer: Answer, tolerance: float, seconds: float) -> None:
        """Cuts that lie above a new one's point came from a poor local optimum, and are lowered to meet it."""
        self.last = answer
        if answer.schedule:
            self.best, self.dispatch_seconds = answer.schedule, seconds
        if cut := answer.cut:
            for number, old in enumerate(self.cuts):
                if (excess := old.at(cut.point) - cut.cost) > tolerance:
                    self.cuts[number], self.is_outdated = replace(old, cost=old.cost - excess), True
            self.cuts.append(cut)

    def note(self, job: Job, grid: ActiveGrid, subproblem: Subproblem) -> None:
        """Add a row to the table of iterations."""
        last_error = self.iterations[-1].flow_error if self.iterations else None
        row = Iteration(
            iteration=len(self.iterations) + 1,
            master_value=self.master_value,
            best_cost=self.best_cost if self.best else None,
            gap=self.gap if self.best else None,
            slp_iterations=subproblem.slp_iterations - sum(row.slp_iterations for row in self.iterations),
            flow_error=last_error if self.last.flow_error is None else self.last.flow_error,
            line_outages=grid.limits.outage_count,
            gas_outages=subproblem.gas_outage_count,
            seconds=job.clock.elapsed,
        )
        self.iterations.append(row)

    def _raised_to(self, bound: float) -> float:
        return bound if self.is_outdated else max(self.master_value, bound)
