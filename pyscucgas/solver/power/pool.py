"""Pools the buses that only draw power, so that a large grid's rows and columns are those of its plants.

An island's pool is one load, which can only be shed in proportion. That is no loss while every pooled bus has a price
within the penalty for shedding and spilling. A bus whose price is beyond it leaves the pool: this is column generation.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyscucgas.case import Case
from pyscucgas.case.grid import Flags, Grid
from pyscucgas.engines import Data, Floats, Index, Problem, Values
from pyscucgas.solver.model_data import optional_values, steps_of

_PRICE_NOISE = 1e-7  # as a share of the penalty


@dataclass(frozen=True, eq=False)
class Pool:
    """Arrays by bus and step."""

    case: Case
    grid: Grid
    demand: Floats
    has_plant: Flags  # by bus: whether it does more than draw power
    is_nodal: Flags  # by bus: whether it has a balance of its own
    released: int = 0

    @staticmethod
    def of(case: Case, grid: Grid, *, wanted: bool) -> "Pool":
        demand = case.hourly("power_demand").to_numpy(float).T
        homes = [
            case.table(name)["bus"] for name in ("units", "renewables", "batteries", "electrolysers", "compressors")
        ]
        homes += [case.dc_lines["from_bus"], case.dc_lines["to_bus"]]
        has_plant = case.buses.index.isin([bus for buses in homes for bus in buses]) | (demand < 0).any(axis=1)
        # With the pools shed and all else spilt, only phase shifters move power. If that fits, every LP is feasible.
        is_safe = (np.abs(grid.shifter_flows) <= grid.limit).all()
        return Pool(case, grid, demand, has_plant, has_plant | (not (wanted and is_safe)))

    @cached_property
    def nodal_steps(self) -> Index:
        return Index(self.case.buses.index[self.is_nodal], steps_of(self.case))

    @cached_property
    def island_steps(self) -> Index:
        return Index(range(1, self.grid.island_count + 1), steps_of(self.case))

    @cached_property
    def shares(self) -> Floats:
        """Each bus's share of its pool's demand."""
        return self._pooled / np.maximum(self._totals, 1e-300)[self.grid.island]

    @cached_property
    def data(self) -> Data:
        demand = np.where(self.demand == 0, np.nan, self.demand)  # NaN is not sent
        return {
            "NODAL": Index(self.case.buses.index[self.is_nodal]),
            "power_demand": Values(Index(self.case.buses.index, steps_of(self.case)), demand),
            "pool_demand": Values(self.island_steps, self._totals),
        }

    def injections(self, problem: Problem) -> Floats:
        """What each bus puts into its AC lines."""
        injections = -self.shares * optional_values(problem, "pool_load", self.island_steps)[self.grid.island]
        injections[self.is_nodal] = problem.values("net_injection", self.nodal_steps)
        return injections

    def shed_and_spill(self, problem: Problem) -> tuple[Floats, Floats]:
        shed = self.shares * (self._totals - optional_values(problem, "pool_load", self.island_steps))[self.grid.island]
        spill = np.zeros_like(shed)
        shed[self.is_nodal], spill[self.is_nodal] = (problem.values(n, self.nodal_steps) for n in ("shed", "spill"))
        return shed, spill

    def with_demand(self, extra: Floats) -> "Pool":
        """With the case's demand and this much more. A pooled bus never injects."""
        demand = self.case.hourly("power_demand").to_numpy(float).T + extra
        return replace(self, demand=np.where(self.is_nodal[:, None], demand, np.maximum(demand, 0.0)))

    def dissolved(self) -> "Pool":
        return self if self.is_nodal.all() else replace(self, is_nodal=np.ones_like(self.is_nodal))

    def revised(self, shed_value: Floats, spill_value: Floats, least_released: int) -> "Pool":
        """Without the buses where a MW shed or spilt is worth more than its penalty. Itself, if there is none."""
        penalty = self.case.penalties.power_shed_per_mwh * self.case.step_h
        gain = np.maximum(np.where(self.demand > 0, shed_value, 0.0), spill_value) - penalty
        gain[self.is_nodal] = 0.0
        best = np.argsort(-gain, axis=0, kind="stable")[: max(least_released, self.released)]
        leaving = np.unique(best[np.take_along_axis(gain, best, axis=0) > _PRICE_NOISE * max(penalty, 1.0)])
        if not leaving.size:
            return self
        is_nodal = self.is_nodal.copy()
        is_nodal[leaving] = True
        return replace(self, is_nodal=is_nodal, released=self.released + leaving.size)

    @cached_property
    def _pooled(self) -> Floats:
        return np.where(self.is_nodal[:, None], 0.0, self.demand)

    @cached_property
    def _totals(self) -> Floats:
        totals = np.zeros(self.island_steps.shape)
        np.add.at(totals, self.grid.island, self._pooled)
        return totals
