"""The steps in which power has gone in a circle of DC lines. Only those get the rule against it, which is slow."""

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.dc_circles import circling, in_lossy_circles
from pyscucgas.engines import Data, Index, Problem
from pyscucgas.solver.model_data import optional_values, steps_of

_NOISE_MW = 1e-6


class Circles:
    def __init__(self, case: Case) -> None:
        self._lines = case.dc_lines[in_lossy_circles(case.dc_lines)]
        self._index = Index(self._lines.index, steps_of(case))
        self.steps: set[int] = set()

    def data(self) -> Data:
        return {"CIRCLE_LINES": Index(self._lines.index), "CIRCLE_STEPS": Index(sorted(self.steps))}

    def add_found(self, problem: Problem) -> bool:
        """From its last solution. True if any step is new."""
        if self._lines.empty:
            return False
        sent = optional_values(problem, "sent_forward", self._index)
        sent = sent - optional_values(problem, "sent_backward", self._index)
        forward, backward = sent > self._lines[["min_forward_mw"]].to_numpy(float) + _NOISE_MW, sent < -_NOISE_MW
        ways = enumerate(zip(forward.T, backward.T, strict=True), 1)
        new = {step for step, way in ways if step not in self.steps and np.any(circling(self._lines, *way))}
        self.steps |= new
        return bool(new)
