"""A DC power flow that factorises the grid anew for each outage, and so needs no outage factors."""

from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from pyscucgas.case import Case
from pyscucgas.verifier.checks import Array
from pyscucgas.verifier.sheets import column

if TYPE_CHECKING:
    from scipy.sparse.linalg import SuperLU

_MOST_DENSE_BUSES = 150  # up to here, dense solves cost less than importing scipy.sparse


class PowerFlow:
    """The flows of one grid. The first bus of each island is its reference."""

    def __init__(self, case: Case) -> None:
        lines, buses = case.lines, case.buses.index
        self._buses = len(buses)
        self._from = buses.get_indexer(pd.Index(lines["from_bus"]))
        self._to = buses.get_indexer(pd.Index(lines["to_bus"]))
        self._susceptance = case.power.base_mva / (column(lines, "reactance_pu") * column(lines, "tap_ratio"))
        self._shift = np.radians(column(lines, "phase_shift_deg"))
        is_reference, self.splits_grid = _references_and_bridges(len(buses), self._from, self._to)
        self._free = np.flatnonzero(~is_reference)
        self._lay_out(len(buses))
        if len(self._free) > _MOST_DENSE_BUSES:
            self._free = self._free[self._sparse_order()]
            self._lay_out(len(buses))

    def flows(self, injections: Array) -> Array:
        """The flows by hour and line, for injections by hour and bus. NaN if the reactances cancel out."""
        pushed = self._susceptance * self._shift
        shifted = np.bincount(self._from, pushed, self._buses) - np.bincount(self._to, pushed, self._buses)
        flows: Array = self._driven(self._susceptance, injections + shifted) - pushed
        return np.ascontiguousarray(flows)

    def without(self, line: int, flows: Array) -> Array:
        """What these flows become when a line fails: the rest of the grid carries its flow from end to end."""
        susceptance, transfer = self._susceptance.copy(), np.zeros((1, self._buses))
        susceptance[line] = 0
        transfer[0, [self._from[line], self._to[line]]] = 1, -1
        after: Array = flows[:, [line]] * self._driven(susceptance, transfer)
        after += flows
        after[:, line] = 0
        return after

    def _driven(self, susceptance: Array, injections: Array) -> Array:
        angles = np.zeros(injections.shape[::-1])
        try:
            angles[self._free] = self._solve(susceptance, injections.T[self._free])
        except (np.linalg.LinAlgError, RuntimeError):  # how numpy and SuperLU say "singular"
            angles[:] = np.nan
        flows: Array = (angles[self._from] - angles[self._to]).T * susceptance
        return flows

    def _lay_out(self, buses: int) -> None:
        """Find where each line's four terms go in the susceptance matrix of the free buses, column by column."""
        size = len(self._free)
        number = np.full(buses, -1)
        number[self._free] = np.arange(size)
        start, end = number[self._from], number[self._to]
        rows, columns = np.concatenate([start, end, start, end]), np.concatenate([start, end, end, start])
        kept = (rows >= 0) & (columns >= 0)
        self._term_line = np.tile(np.arange(len(start)), 4)[kept]
        self._term_sign = np.repeat([1.0, 1.0, -1.0, -1.0], len(start))[kept]
        self._cells, self._term_cell = np.unique((columns * size + rows)[kept], return_inverse=True)
        self._rows = (self._cells % max(size, 1)).astype(np.int32)
        self._column_starts = np.searchsorted(self._cells, np.arange(size + 1) * size).astype(np.int32)

    def _entries(self, susceptance: Array) -> Array:
        return np.bincount(self._term_cell, susceptance[self._term_line] * self._term_sign).astype(float)

    def _solve(self, susceptance: Array, injections: Array) -> Array:
        size = len(self._free)
        if size > _MOST_DENSE_BUSES:
            return self._factorise(susceptance, "NATURAL").solve(injections)
        matrix = np.zeros((size, size))
        matrix.flat[self._cells] = self._entries(susceptance)
        return np.linalg.solve(matrix, injections)

    def _sparse_order(self) -> Array:
        """An order of the free buses that keeps the factors sparse. Finding it once serves every outage."""
        return np.argsort(self._factorise(abs(self._susceptance), "MMD_AT_PLUS_A").perm_c)

    def _factorise(self, susceptance: Array, order: Literal["NATURAL", "MMD_AT_PLUS_A"]) -> "SuperLU[np.float64]":
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        matrix = csc_array((self._entries(susceptance), self._rows, self._column_starts))
        return splu(matrix, order, diag_pivot_thresh=0.01, relax=1, panel_size=1, options={"SymmetricMode": True})


def _references_and_bridges(buses: int, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Grow a tree over each island. A line splits the grid if it is in a tree, and in no loop that another closes."""
    lines = list(enumerate(zip(starts.tolist(), ends.tolist(), strict=True)))
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(buses)]
    for line, (start, end) in lines:
        neighbours[start].append((end, line))
        neighbours[end].append((start, line))
    depth = [-1] * buses
    way_up: dict[int, tuple[int, int]] = {}
    for root in range(buses):
        if depth[root] >= 0:
            continue
        depth[root], reached = 0, [root]
        for bus in reached:
            for other, line in neighbours[bus]:
                if depth[other] < 0:
                    depth[other], way_up[other] = depth[bus] + 1, (bus, line)
                    reached.append(other)
    in_tree = {line for _, line in way_up.values()}
    is_bridge = np.isin(np.arange(len(lines)), list(in_tree))
    for line, (start, end) in lines:
        while line not in in_tree and start != end:
            deeper, end = (start, end) if depth[start] >= depth[end] else (end, start)
            start, passed = way_up[deeper]
            is_bridge[passed] = False
    return np.array(depth) == 0, is_bridge
