"""A problem that holds master.mod, and the part of the grid that all such problems of a run share."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from pyscucgas.case.grid import build_grid
from pyscucgas.case.states import grid_states
from pyscucgas.engines import Data, Floats, Index, Model, Search, Values
from pyscucgas.formulation import POWER
from pyscucgas.solver.coupling import Coupling
from pyscucgas.solver.job import Job, search_briefly, solved
from pyscucgas.solver.model_data import hours_of, optional_duals, steps_of
from pyscucgas.solver.power.circles import Circles
from pyscucgas.solver.power.data import power_data
from pyscucgas.solver.power.edits import needs_every_bus
from pyscucgas.solver.power.flow_forms import DECIMALS, Factors, by_kirchhoff, by_shift_factors, most_dense_rows
from pyscucgas.solver.power.line_limits import LineLimits
from pyscucgas.solver.power.pool import Pool
from pyscucgas.solver.response.active import ActiveResponses

_IMPLIED = ("start", "stop")  # the minimum up and down times tie them to `on`


@dataclass(frozen=True)
class Proposal:
    """A commitment by unit and hour, or only a bound if there is none to dispatch."""

    on: Floats | None
    value: float = 0.0  # what the master expects it to cost
    bound: float = -inf  # the least that the master thinks any commitment can cost
    complete: bool = False  # whether the search went on until the two were close
    unscreened_flows: Floats | None = None  # by line and step; None if they are known to break no new limit

    @property
    def key(self) -> bytes:
        return b"" if self.on is None else (self.on > 0.5).tobytes()


class ActiveGrid:
    """The line limits, buses and circles that have been found to matter. They only grow."""

    def __init__(self, job: Job) -> None:
        self.grid = build_grid(job.case)
        self.data = power_data(job.case, self.grid)
        self.circles = Circles(job.case)
        self.responses = ActiveResponses(job.case, self.grid, grid_states(job.case, job.options))
        if job.formulation.ties_states:
            self.responses.add_whole(self.responses.outages)
        is_wanted = len(job.case.buses) > job.tuning.few_buses and not self.responses.outages
        self.pool = Pool.of(job.case, self.grid, wanted=is_wanted and not needs_every_bus(job.formulation))
        self.limits = LineLimits(job, self.grid, most_dense_rows(job, self.pool))
        self._least_released = job.tuning.least_released

    @property
    def pooled_count(self) -> int:
        return int((~self.pool.is_nodal).sum())

    @property
    def size(self) -> int:
        return self.limits.count + len(self.circles.steps) + self.responses.size + self.pool.released

    def release_buses(self, shed_value: Floats, spill_value: Floats) -> None:
        self.pool = self.pool.revised(shed_value, spill_value, self._least_released)

    def release_all_buses(self) -> None:
        """A pool restricts the commitments that a search sees, so that its bound is no proof. An LP's bound is."""
        self.pool = self.pool.dissolved()

    def add_demand(self, extra: Floats) -> None:
        """Have the problems serve the case's demand and this much more, by bus and step."""
        self.pool = self.pool.with_demand(extra)


@dataclass(frozen=True)
class _Loaded:
    """What a problem was last given."""

    size: int
    pool: Pool
    line_steps: Index  # the lines that are watched in some step
    shift_factors: Factors  # in power_flow, by those lines and every bus


class PowerProblem:
    """Solves within the line limits, and reads the grid's solution. Arrays are by element and step."""

    def __init__(self, job: Job, grid: ActiveGrid, model: Model, *data: Data) -> None:
        self._job, self.grid, self._coupling = job, grid, Coupling(job.case)
        self.problem = job.open(model, *data)
        self.commitment: Floats | None = None
        self._settled_to: float | None = None  # the gap, once the other whole numbers are fixed too
        self._steps, self._unit_hours = Index(steps_of(job.case)), Index(job.case.units.index, hours_of(job.case))
        self._loaded = _Loaded(-1, grid.pool, Index([], []), np.empty(0))

    @property
    def coupling(self) -> Coupling:
        if self._coupling.states != self.grid.responses.fuelled:
            self._coupling = Coupling(self._job.case, self.grid.responses.fuelled)
        return self._coupling

    def close(self) -> None:
        self.problem.close()

    def commit(self, on: Floats | None) -> None:
        """Fix the units, but for NaN entries, and free all else."""
        self.commitment, self._settled_to = on, None
        self.problem.fix({} if on is None else {"on": Values(self._unit_hours, on)})

    def solve(self, search: Search | None = None) -> float:
        """Solve until no line limit is broken, and give the value."""
        while True:
            value = self.solve_once(search)
            if not self.add_violations():
                return value

    def solve_once(self, search: Search | None = None) -> float:
        self._job.clock.check()
        with self._job.clock.timing("master"):
            self.load()
            return solved(self.problem, search).value

    def search(self, search: Search, start: Floats | None) -> Proposal:
        """The best commitment within the line limits found so far."""
        if not self._job.formulation.rewrites(POWER):
            search = replace(search, implied=_IMPLIED)
        if start is not None:
            search = replace(search, start={"on": Values(self._unit_hours, start)})
        self._job.clock.check()
        with self._job.clock.timing("master"):
            self.load()
            outcome = solved(self.problem, search)
        bound = -inf if outcome.bound is None else outcome.bound
        return Proposal(self.on().round(), outcome.value, bound, outcome.status == "optimal", self.flows())

    def settle_integers(self, gap: float) -> bool:
        """Choose and fix the whole numbers that a commitment leaves open. False if there are none."""
        if has_any := bool(self.problem.free_integers().difference(_IMPLIED)):
            search_briefly(self.solve, gap)
            self.problem.fix_integers()
        self._settled_to = gap
        return has_any

    def load(self) -> None:
        """Take in the limits and the buses found so far."""
        limits, pool, grid = self.grid.limits, self.grid.pool, self.grid.grid
        if self._is_current:
            return
        lines = limits.lines
        line_steps = Index([grid.lines[line] for line in lines], *self._steps.axes)
        form, factors = (by_kirchhoff if limits.is_sparse else by_shift_factors)(pool, lines)
        self._loaded = _Loaded(self.grid.size, pool, line_steps, factors)
        self.problem.update(
            {
                **pool.data,
                **limits.data(),
                **self.grid.circles.data(),
                **self.grid.responses.data(),
                **form,
                "pool_shift_factor": Values(line_steps, np.asarray(factors @ pool.shares).round(DECIMALS)),
            }
        )

    def add_violations(self) -> bool:
        """Note the limits that the last solution breaks and the buses that it misprices. True if it must be redone."""
        self.grid.limits.add_violated(self.flows())
        self.grid.responses.add_violated(self.problem)
        if self.grid.pooled_count:
            self.grid.release_buses(self.prices(), -self._balance_duals())
        if self.grid.circles.add_found(self.problem) and (gap := self._settled_to) is not None:
            self.commit(self.commitment)  # its rule brings new whole numbers
            self.solve_once()
            self.settle_integers(gap)
            return True
        return not self._is_current

    def on(self) -> Floats:
        return self.problem.values("on", self._unit_hours)

    def flows(self) -> Floats:
        return self.grid.grid.flows(self._loaded.pool.injections(self.problem))

    def shed_and_spill(self) -> tuple[Floats, Floats]:
        return self._loaded.pool.shed_and_spill(self.problem)

    def prices(self) -> Floats:
        """The objective's slope with respect to each bus's demand, after a relaxed solve."""
        return self._balance_duals() + self._capacity_duals()

    def reserve_price(self) -> Floats:
        """The duals of `reserve_mw`, and then of each product's requirement, by step.

        The first are NaN if the case asks for no such reserve, or an edit has removed its requirement.
        """
        case, plain = self._job.case, np.full(self._steps.shape, np.nan)
        if case.reserve["reserve_mw"].any() and self.problem.declares("reserve_requirement"):
            plain = self.problem.duals("reserve_requirement", self._steps) + self._capacity_duals()
        products = Index(case.reserve_products.index, *self._steps.axes)
        return np.vstack([plain, optional_duals(self.problem, "product_requirement", products)])

    @property
    def _is_current(self) -> bool:
        return self._loaded.size == self.grid.size and self._loaded.pool is self.grid.pool

    def _capacity_duals(self) -> Floats:
        """The demand and the reserve stand in this row too, if the problem has it."""
        return optional_duals(self.problem, "enough_capacity", self._steps)

    def _balance_duals(self) -> Floats:
        """What the dual of `bus_balance` is, or would be at a pooled bus: the island's price, and congestion."""
        loaded, problem = self._loaded, self.problem
        duals = problem.duals("island_balance", loaded.pool.island_steps)[self.grid.grid.island]
        duals += np.asarray(loaded.shift_factors.T @ problem.duals("power_flow", loaded.line_steps))
        duals[loaded.pool.is_nodal] = problem.duals("bus_balance", loaded.pool.nodal_steps)
        return duals
