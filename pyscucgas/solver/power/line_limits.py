"""Adds line limits, before (16) and after (17) an outage, as violations appear, and reads the grid's solution."""

from collections import Counter
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver import tuning
from pyscucgas.solver.job import Job
from pyscucgas.solver.model_data import optional_duals, steps_of
from pyscucgas.solver.power.edits import needed_lines, needs_every_bus
from pyscucgas.solver.power.grid import Grid, Ints
from pyscucgas.solver.power.pool import Pool
from pyscucgas.solver.power.screening import LineScreen

_VIOLATION_MW = 1e-6
_DECIMALS = 11  # of a shift factor; the rest is rounding


@dataclass(frozen=True)
class _Loaded:
    """What one problem was last given. Lines are positions."""

    size: int
    pool: Pool
    lines: Ints  # those that are watched in some step
    line_steps: Index
    shift_factors: Floats  # by those lines and every bus


class LineSecurity:
    """The limits found so far, which all problems that hold master.mod share.

    Call `load` before a solve and `add_violations` after it, until that finds nothing.
    """

    def __init__(self, job: Job, grid: Grid) -> None:
        case = job.case
        self.listed = case.lines["contingency"].to_numpy(bool) & job.options.power_contingencies
        self.screen = LineScreen(grid, np.flatnonzero(self.listed & ~grid.is_bridge), job.executor, job.clock)
        self.grid = grid
        self._steps = steps_of(case)
        # Pooling restricts the commitments that a search sees, so its bound would be no proof.
        self._pool = Pool.of(case, grid, wanted=not (job.options.certify or needs_every_bus(job.formulation)))
        self._watched = np.repeat(needed_lines(job.formulation, case)[:, None], case.step_count, axis=1)
        self._arrivals: dict[tuple[int, int], None] = {}  # the same lines and steps, in the order in which they came
        self._factors: dict[tuple[int, int, int], float] = {}
        self._loaded: WeakKeyDictionary[Problem, _Loaded] = WeakKeyDictionary()

    @property
    def outage_count(self) -> int:
        return len({outage for outage, _, _ in self._factors})

    @property
    def limit_count(self) -> int:
        return len(self._factors) + int(self._watched.sum())

    @property
    def pooled_count(self) -> int:
        return int((~self._pool.is_nodal).sum())

    def add_demand(self, extra: Floats) -> None:
        """Have `load` give the case's demand with this much more, by bus and step."""
        self._pool = self._pool.with_demand(extra)

    def load(self, problem: Problem) -> None:
        """Give a problem the limits found so far."""
        size, last = self.limit_count, self._loaded.get(problem)
        if last is None or last.size != size or last.pool is not self._pool:
            # What is new goes last, so that an engine can keep the rows that it has.
            self._arrivals |= dict.fromkeys((line, step) for line, step in np.argwhere(self._watched).tolist())
            lines = np.array(list(dict.fromkeys(line for line, _ in self._arrivals)), np.intp)
            line_steps = Index([self.grid.lines[line] for line in lines], self._steps)
            self._loaded[problem] = _Loaded(size, self._pool, lines, line_steps, self.grid.shift_factors(lines))
            problem.update(self._data(self._loaded[problem]))

    def flows(self, problem: Problem) -> Floats:
        """Every line's flow in a solution, by line and step."""
        return self.grid.flows(self._loaded[problem].pool.injections(problem))

    def shed_and_spill(self, problem: Problem) -> tuple[Floats, Floats]:
        """By bus and step."""
        return self._loaded[problem].pool.shed_and_spill(problem)

    def prices(self, problem: Problem) -> Floats:
        """The objective's slope with respect to demand, by bus and step, after a relaxed solve."""
        return self._balance_duals(problem) + optional_duals(problem, "enough_capacity", Index(self._steps))

    def add_violations(self, problem: Problem) -> bool:
        """Take in the limits that a solution violates and the buses that it misprices. True if it must be redone."""
        flows, last = self.flows(problem), self._loaded[problem]
        self._watch(flows)
        self._secure(flows)
        if not self._pool.is_nodal.all():
            self._pool = self._pool.revised(self.prices(problem), -self._balance_duals(problem))
        return last.size != self.limit_count or last.pool is not self._pool

    def _data(self, loaded: _Loaded) -> Data:
        lines, pool = self.grid.lines, loaded.pool
        secured = Index((lines[outage], lines[line], step + 1) for outage, line, step in self._factors)
        factors, pool_factors = loaded.shift_factors[:, pool.is_nodal], loaded.shift_factors @ pool.shares
        return {
            **pool.data,
            "WATCHED": Index((lines[line], step + 1) for line, step in self._arrivals),
            "shift_factor": Values(
                Index(loaded.line_steps.axes[0], pool.nodal_steps.axes[0]), factors.round(_DECIMALS)
            ),
            "pool_shift_factor": Values(loaded.line_steps, pool_factors.round(_DECIMALS)),
            "SECURED": secured,
            "outage_factor": Values(secured, list(self._factors.values())),
        }

    def _balance_duals(self, problem: Problem) -> Floats:
        """What the dual of `bus_balance` is, or would be at a pooled bus: the island's price, and congestion."""
        loaded = self._loaded[problem]
        duals = problem.duals("island_balance", loaded.pool.island_steps)[self.grid.island]
        duals += loaded.shift_factors.T @ problem.duals("power_flow", loaded.line_steps)
        duals[loaded.pool.is_nodal] = problem.duals("bus_balance", loaded.pool.nodal_steps)
        return duals

    def _watch(self, flows: Floats) -> None:
        limit = self.grid.limit[:, None]
        excess = np.where(self._watched, 0.0, np.abs(flows) - limit)
        worst = np.argsort(-excess, axis=0, kind="stable")[: self._room]
        lines = (excess > _VIOLATION_MW).any(axis=1) & self.grid.is_bridge  # no other limit relieves these
        lines[worst[np.take_along_axis(excess, worst, axis=0) > _VIOLATION_MW]] = True
        self._watched[lines] |= np.abs(flows[lines]) > tuning.NEAR_LIMIT * limit[lines]

    def _secure(self, flows: Floats) -> None:
        found = self.screen.above(flows, 1.0)
        excess = np.abs(found.flow) - self.grid.emergency_limit[found.line]
        order = np.argsort(-excess, kind="stable")
        found = found[order[excess[order] > _VIOLATION_MW]]
        # Relieving a line's worst outage mostly relieves the others, so each round takes as many again as it has.
        room, step_room = Counter((line, step) for _, line, step in self._factors), [self._room] * len(self._steps)
        new = {}
        for outage, line, step, factor, _ in zip(*(array.tolist() for array in vars(found).values()), strict=True):
            if step_room[step] and (outage, line, step) not in self._factors and room.setdefault((line, step), 1) > 0:
                room[line, step] -= 1
                step_room[step] -= 1
                new[outage, line, step] = factor
        self._factors |= new
        for (outage, line), factor in {key[:2]: factor for key, factor in new.items()}.items():
            near = np.abs(flows[line] + factor * flows[outage]) > tuning.NEAR_LIMIT * self.grid.emergency_limit[line]
            self._factors |= {(outage, line, step): factor for step in np.flatnonzero(near).tolist()}
        for outage, line, step in self._factors:
            self._watched[outage, step] = self._watched[line, step] = True

    @property
    def _room(self) -> int:
        return max(tuning.LEAST_LINES, int(self._watched.sum(axis=0).max(initial=0)))
