"""Finds the line limits that matter, before (16) and after (17) an outage, as solutions break them."""

from collections import Counter
from math import inf

import numpy as np

from pyscucgas.case.grid import Grid, Ints
from pyscucgas.case.states import plain_line_outages
from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.edits import needed_lines
from pyscucgas.solver.power.screening import LineScreen

_VIOLATION_MW = 1e-6


class LineLimits:
    """Lines are positions, and steps count from 0."""

    def __init__(self, job: Job, grid: Grid, most_dense_rows: float = inf) -> None:
        case = job.case
        self.grid, self._tuning, self._most_dense_rows = grid, job.tuning, most_dense_rows
        self.listed = plain_line_outages(case, job.options)
        self.screen = LineScreen(grid, np.flatnonzero(self.listed & ~grid.is_bridge), job.executor, job.clock)
        self._needed = needed_lines(job.formulation, case)
        self._watched = np.repeat(self._needed[:, None], case.step_count, axis=1)
        self._arrivals: dict[tuple[int, int], None] = {}  # the same lines and steps, in the order in which they came
        self._factors: dict[tuple[int, int, int], float] = {}  # by outage, line and step
        self._note_arrivals()

    @property
    def count(self) -> int:
        return len(self._factors) + len(self._arrivals)

    @property
    def is_sparse(self) -> bool:
        """Whether there are too many for rows of shift factors. Every line is then watched in every step."""
        return bool(self._watched.sum() > self._most_dense_rows)

    @property
    def outage_count(self) -> int:
        return len({outage for outage, _, _ in self._factors})

    @property
    def lines(self) -> Ints:
        """Those that are watched in some step."""
        return np.array(list(dict.fromkeys(line for line, _ in self._arrivals)), np.intp)

    def add_violated(self, flows: Floats) -> None:
        """`flows` are those of every line, by step."""
        self._watch(flows)
        self._secure(flows)
        self._note_arrivals()

    def keep_binding(self, flows: Floats) -> None:
        """Forget the limits that these flows do not reach. Only before any problem that stays open has them."""
        grid, share = self.grid, self._tuning.binding_limit
        self._factors = {
            (outage, line, step): factor
            for (outage, line, step), factor in self._factors.items()
            if abs(flows[line, step] + factor * flows[outage, step]) > share * grid.emergency_limit[line]
        }
        self._watched &= self._needed[:, None] | (np.abs(flows) > share * grid.limit[:, None])
        self._arrivals = {}
        self._note_arrivals()

    def data(self) -> Data:
        lines = self.grid.lines
        secured = Index((lines[outage], lines[line], step + 1) for outage, line, step in self._factors)
        return {
            "WATCHED": Index((lines[line], step + 1) for line, step in self._arrivals),
            "SECURED": secured,
            "outage_factor": Values(secured, list(self._factors.values())),
        }

    def _note_arrivals(self) -> None:
        """What is new goes last, so that an engine can keep the rows that it has."""
        for outage, line, step in self._factors:
            self._watched[outage, step] = self._watched[line, step] = True
        self._watched |= self.is_sparse
        if self._watched.sum() > len(self._arrivals):
            self._arrivals |= dict.fromkeys((line, step) for line, step in np.argwhere(self._watched).tolist())

    def _watch(self, flows: Floats) -> None:
        limit = self.grid.limit[:, None]
        excess = np.where(self._watched, 0.0, np.abs(flows) - limit)
        worst = np.argsort(-excess, axis=0, kind="stable")[: self._room]
        lines = (excess > _VIOLATION_MW).any(axis=1) & self.grid.is_bridge  # no other limit relieves these
        lines[worst[np.take_along_axis(excess, worst, axis=0) > _VIOLATION_MW]] = True
        self._watched[lines] |= np.abs(flows[lines]) > self._tuning.near_limit * limit[lines]

    def _secure(self, flows: Floats) -> None:
        found = self.screen.above(flows, 1.0)
        excess = np.abs(found.flow) - self.grid.emergency_limit[found.line]
        order = np.argsort(-excess, kind="stable")
        found = found[order[excess[order] > _VIOLATION_MW]]
        # Relieving a line's worst outage mostly relieves the others, so each round takes as many again as it has.
        room, step_room = Counter((line, step) for _, line, step in self._factors), [self._room] * flows.shape[1]
        new = {}
        for outage, line, step, factor, _ in zip(*(array.tolist() for array in vars(found).values()), strict=True):
            if step_room[step] and (outage, line, step) not in self._factors and room.setdefault((line, step), 1) > 0:
                room[line, step] -= 1
                step_room[step] -= 1
                new[outage, line, step] = factor
        self._factors |= new
        for (outage, line), factor in {key[:2]: factor for key, factor in new.items()}.items():
            loading = np.abs(flows[line] + factor * flows[outage])
            near = loading > self._tuning.near_limit * self.grid.emergency_limit[line]
            self._factors |= {(outage, line, step): factor for step in np.flatnonzero(near).tolist()}

    @property
    def _room(self) -> int:
        return max(self._tuning.least_lines, int(self._watched.sum(axis=0).max(initial=0)))
