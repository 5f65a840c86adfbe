"""Adds line limits, before (16) and after (17) an outage, as violations appear."""

from collections import Counter

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import hours_of
from pyscucgas.solver.power.grid import Grid
from pyscucgas.solver.power.screening import LineScreen

_VIOLATION_MW = 1e-6
_NEAR = 0.9  # a row this near its limit comes along with its violated neighbours, and spares a later round


class LineSecurity:
    """The limits found so far, which the master and the subproblem share."""

    def __init__(self, job: Job, grid: Grid) -> None:
        self.listed = job.case.lines["contingency"].to_numpy(bool) & job.options.power_contingencies
        self.screen = LineScreen(grid, np.flatnonzero(self.listed & ~grid.is_bridge), job.executor, job.clock)
        self.grid = grid
        self._angles = Index(job.case.buses.index, hours_of(job.case))
        # An edited model may use any line's flow.
        self._watched = np.full((len(grid.lines), job.case.hours), "master.mod" in job.formulation.edits)
        self._loaded: dict[Problem, int] = {}
        self._factors: dict[tuple[int, int, int], float] = {}

    @property
    def outage_count(self) -> int:
        return len({outage for outage, _, _ in self._factors})

    def load(self, problem: Problem) -> None:
        """Give a problem the limits found so far."""
        size = len(self._factors) + int(self._watched.sum())
        if self._loaded.get(problem) != size:
            self._loaded[problem] = size
            problem.update(self._data())

    def _data(self) -> Data:
        lines = self.grid.lines
        secured = Index((lines[outage], lines[line], hour + 1) for outage, line, hour in self._factors)
        return {
            "WATCHED": Index((lines[line], hour + 1) for line, hour in np.argwhere(self._watched).tolist()),
            "SECURED": secured,
            "outage_factor": Values(secured, list(self._factors.values())),
        }

    def flows(self, problem: Problem) -> Floats:
        """Every line's flow in a solution, by line and hour."""
        return self.grid.flows(problem.values("angle", self._angles))

    def add_violations(self, problem: Problem) -> bool:
        """Take in the limits that a solution violates, and tell whether there was anything new."""
        flows, limit = self.flows(problem), self.grid.limit[:, None]
        overloaded = ((np.abs(flows) > limit + _VIOLATION_MW) & ~self._watched).any(axis=1, keepdims=True)
        self._watched |= overloaded & (np.abs(flows) > _NEAR * limit)
        return self._secure(flows) or bool(overloaded.any())

    def _secure(self, flows: Floats) -> bool:
        found = self.screen.above(flows, 1.0)
        excess = np.abs(found.flow) - self.grid.emergency_limit[found.line]
        order = np.argsort(-excess, kind="stable")
        found = found[order[excess[order] > _VIOLATION_MW]]
        # Relieving a line's worst outage mostly relieves the others, so each round takes as many again as it has.
        room = Counter((line, hour) for _, line, hour in self._factors)
        new = {}
        for outage, line, hour, factor, _ in zip(*(array.tolist() for array in vars(found).values()), strict=True):
            if (outage, line, hour) not in self._factors and room.setdefault((line, hour), 1) > 0:
                room[line, hour] -= 1
                new[outage, line, hour] = factor
        self._factors |= new
        for (outage, line), factor in {key[:2]: factor for key, factor in new.items()}.items():
            near = np.abs(flows[line] + factor * flows[outage]) > _NEAR * self.grid.emergency_limit[line]
            self._factors |= {(outage, line, hour): factor for hour in np.flatnonzero(near).tolist()}
        for outage, line, hour in self._factors:
            self._watched[outage, hour] = self._watched[line, hour] = True
        return bool(new)
