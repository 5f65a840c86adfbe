"""Finds what each line outage does to a dispatch, a block of outages at a time."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from pyscucgas.case.grid import Grid, Ints
from pyscucgas.engines import Floats
from pyscucgas.runtime.clock import Clock
from pyscucgas.runtime.parallel import run_all

T = TypeVar("T")

_BLOCK_ENTRIES = 250_000  # outages × lines at a time: memory stays small however large the grid
_BLOCKS_PER_TASK = 16


@dataclass(frozen=True)
class OutageFlows:
    """Flows after outages, one for each entry. Lines are positions, and steps count from 0."""

    outage: Ints
    line: Ints
    step: Ints
    factor: Floats
    flow: Floats

    def __getitem__(self, chosen: Ints | np.typing.NDArray[np.bool_]) -> "OutageFlows":
        return OutageFlows(*(array[chosen] for array in vars(self).values()))


def _join(parts: list[OutageFlows]) -> OutageFlows:
    empty = np.empty(0, np.intp)
    none = OutageFlows(empty, empty, empty, np.empty(0), np.empty(0))
    return OutageFlows(*map(np.concatenate, zip(*(vars(part).values() for part in (none, *parts)), strict=True)))


@dataclass(frozen=True)
class LineScreen:
    """The listed outages that leave the grid in one piece. `flows` are by line and step."""

    grid: Grid
    outages: Ints
    executor: Executor | None
    clock: Clock

    def above(self, flows: Floats, loading: float) -> OutageFlows:
        """Every flow above this share of its emergency limit."""
        return self._map(partial(_above, flows=flows, threshold=loading * self.grid.emergency_limit))

    def most_loaded(self, flows: Floats) -> OutageFlows:
        """For each outage and step, the flow that is nearest to its limit or furthest beyond it."""
        return self._map(partial(_most_loaded, flows=flows, limit=self.grid.emergency_limit))

    def _map(self, examine: Callable[[Ints, Floats], Iterator[OutageFlows]]) -> OutageFlows:
        block = max(1, _BLOCK_ENTRIES // max(1, len(self.grid.lines)))
        groups = list(_pieces(self.outages, block * _BLOCKS_PER_TASK))
        with self.clock.timing("screening"):
            task = partial(_screen, self.grid, examine, block)
            return _join(run_all(self.executor if len(groups) > 1 else None, task, groups))


def _pieces(items: Ints, size: int) -> Iterator[Ints]:
    return (items[first : first + size] for first in range(0, len(items), size))


def _screen(
    grid: Grid, examine: Callable[[Ints, Floats], Iterator[OutageFlows]], block: int, group: Ints
) -> OutageFlows:
    return _join([part for outages in _pieces(group, block) for part in examine(outages, grid.outage_factors(outages))])


def _above(outages: Ints, factors: Floats, *, flows: Floats, threshold: Floats) -> Iterator[OutageFlows]:
    # Each line's largest flow of the day rules out most pairs before any step is looked at.
    peak = np.abs(flows).max(axis=1)
    rows, lines = np.nonzero(peak + np.abs(factors) * peak[outages, None] > threshold)
    factor, outage = factors[rows, lines], outages[rows]
    for step, flow in enumerate(flows.T):
        after = flow[lines] + factor * flow[outage]
        yield OutageFlows(outage, lines, np.full(len(lines), step), factor, after)[np.abs(after) > threshold[lines]]


def _most_loaded(outages: Ints, factors: Floats, *, flows: Floats, limit: Floats) -> Iterator[OutageFlows]:
    rows, peak = np.arange(len(outages)), np.abs(flows).max(axis=1)
    # The lines that are loaded most before an outage set a mark that few others can reach after it.
    usual = np.unique((np.abs(flows) / limit[:, None]).argmax(axis=0))
    marks = np.abs(flows[usual] + factors[:, usual, None] * flows[outages, None]) / limit[usual, None]
    mark = marks.max(axis=1).min(axis=1, keepdims=True)
    lines = np.flatnonzero(((peak + np.abs(factors) * peak[outages, None]) / limit >= mark * (1 - 1e-9)).any(axis=0))
    factors = factors[:, lines]
    excluded = np.where(np.isinf(limit[lines]) | (lines == outages[:, None]), -np.inf, 0.0)
    for step, flow in enumerate(flows.T):
        after = flow[lines] + factors * flow[outages, None]
        top = (np.abs(after) / limit[lines] + excluded).argmax(axis=1)
        worst = OutageFlows(outages, lines[top], np.full(len(rows), step), factors[rows, top], after[rows, top])
        yield worst[excluded[rows, top] == 0]
