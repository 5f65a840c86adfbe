"""What a contingency leaves of the power system, step by step."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyscucgas.case.contingencies import Contingency, shares_left
from pyscucgas.case.derived import Floats
from pyscucgas.case.grid import Flags, Grid, Ints
from pyscucgas.case.types import Case


@dataclass(frozen=True, eq=False)
class Rerouted:
    """A grid without one line that is no bridge. Outage factors spare it a factorisation of its own."""

    whole: Grid
    line: int

    @property
    def island(self) -> Ints:
        return self.whole.island

    @property
    def shifter_flows(self) -> Floats:
        return self.flows(np.zeros((len(self.island), 1)))[:, 0]

    def flows(self, injections: Floats) -> Floats:
        flows = self.whole.flows(injections)
        return np.asarray(flows + self._factors[:, None] * flows[self.line])

    def shift_factors(self, lines: Ints) -> Floats:
        before = self.whole.shift_factors(np.append(lines, self.line))
        return np.asarray(before[:-1] + self._factors[lines, None] * before[-1])

    @cached_property
    def _factors(self) -> Floats:
        return np.asarray(self.whole.outage_factors(np.array([self.line]))[0])


@dataclass(frozen=True, eq=False)
class OutageGrid:
    """Arrays are by element and step."""

    case: Case
    whole: Grid
    contingency: Contingency

    @cached_property
    def has_struck(self) -> Flags:
        """By step."""
        return np.arange(self.case.step_count) >= (self.contingency.first_hour - 1) * self.case.steps_per_hour

    def shares(self, kind: str) -> Floats:
        if all(failure.kind != kind for failure in self.contingency.failures):
            return np.broadcast_to(1.0, (len(self.case.table(f"{kind}s")), self.case.step_count))
        return np.asarray(shares_left(self.case, [self.contingency], kind)[0])

    @property
    def limits(self) -> Floats:
        """What is left of the emergency limits. A line that is out has none."""
        return np.where(self._line_shares > 0, self._line_shares, np.inf) * self.whole.emergency_limit[:, None]

    def grids(self) -> Iterator[tuple[Grid | Rerouted, Flags]]:
        """Each form that the grid takes, with its steps."""
        grids, form = self._forms
        return ((grid, form == number) for number, grid in enumerate(grids))

    def flows(self, injections: Floats) -> Floats:
        flows = np.empty((len(self.whole.lines), self.case.step_count))
        for grid, steps in self.grids():
            flows[:, steps] = grid.flows(injections[:, steps])
        return flows

    def overloads(self, injections: Floats) -> Floats:
        """In MW, once it has struck."""
        return np.asarray(np.maximum(np.abs(self.flows(injections)) - self.limits, 0.0) * self.has_struck)

    def imbalance(self, injections: Floats) -> Floats:
        """By step: the most that any island has too much or too little, in MW."""
        worst = np.zeros(self.case.step_count)
        for grid, steps in self.grids():
            if grid.island is not self.whole.island:
                totals = np.zeros((grid.island.max() + 1, steps.sum()))
                np.add.at(totals, grid.island, injections[:, steps])
                worst[steps] = np.abs(totals).max(axis=0)
        return worst

    @cached_property
    def _line_shares(self) -> Floats:
        shares = self.shares("line")
        return shares[:, :1].copy() if (shares == shares[:, :1]).all() else shares

    @cached_property
    def _forms(self) -> tuple[list[Grid | Rerouted], Ints]:
        is_out = np.broadcast_to(self._line_shares == 0, (len(self.whole.lines), self.case.step_count))
        numbers: dict[tuple[int, ...], int] = {}
        form = [numbers.setdefault(tuple(np.flatnonzero(lines).tolist()), len(numbers)) for lines in is_out.T]
        return [self._without(lines) for lines in numbers], np.array(form, np.intp)

    def _without(self, lines: tuple[int, ...]) -> Grid | Rerouted:
        if len(lines) == 1 and not self.whole.is_bridge[lines[0]]:
            return Rerouted(self.whole, lines[0])
        return self.whole.without(np.isin(np.arange(len(self.whole.lines)), lines)) if lines else self.whole
