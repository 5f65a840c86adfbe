"""The DC power flow's view of a case: islands, bridges, shift factors (PTDF) and outage factors (LODF)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyscucgas.case.derived import Floats
from pyscucgas.case.types import Case
from pyscucgas.errors import InputError

Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

_DENSE_BUSES = 600  # below this, a dense inverse is quicker than importing a sparse solver


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrays by line, with buses as positions."""

    lines: list[str]
    from_bus: Ints
    to_bus: Ints
    susceptance: Floats  # per unit
    phase_shift: Floats  # as angles are: in radians times the base MVA
    limit: Floats
    emergency_limit: Floats
    island: Ints  # by bus
    is_reference: Flags  # by bus: one in each island
    is_bridge: Flags  # its loss splits an island

    @property
    def island_count(self) -> int:
        return int(self.is_reference.sum())

    @cached_property
    def shifter_flows(self) -> Floats:
        """By line: what the phase shifters drive round their loops when no bus injects anything."""
        pushed, buses = self.susceptance * self.phase_shift, len(self.island)
        injections = np.bincount(self.from_bus, pushed, buses) - np.bincount(self.to_bus, pushed, buses)
        return self._transfers(injections[:, None].astype(float))[:, 0] - pushed

    def flows(self, injections: Floats) -> Floats:
        """By line and step, from injections by bus and step. The reference buses take up any imbalance."""
        return self._transfers(injections) + self.shifter_flows[:, None]

    def shift_factors(self, lines: Ints) -> Floats:
        """For each of these lines (rows), the share that it carries of a MW sent from every bus to the reference."""
        # The susceptance matrix is symmetric, so one solve gives a line's whole row.
        return self.susceptance[lines, None] * self._angles(self._across(lines)).T

    def outage_factors(self, outages: Ints) -> Floats:
        """For each of these lines (rows), the share of its flow that every line takes when it fails."""
        count = np.arange(len(outages))
        shift_factors = self._transfers(self._across(outages)).T
        remainder = 1.0 - shift_factors[count, outages]
        if (np.abs(remainder) < 1e-12).any():
            raise InputError(
                f'lines.csv, line "{self.lines[outages[np.abs(remainder).argmin()]]}": without it, the reactances '
                "of the other lines cancel out and no flow is defined. Correct them, or set its contingency to no."
            )
        factors: Floats = shift_factors / remainder[:, None]
        factors[count, outages] = -1.0
        return factors

    def without(self, is_out: Flags) -> "Grid":
        """The grid in which these lines carry nothing. It may have more islands."""
        ends = (buses[~is_out].tolist() for buses in (self.from_bus, self.to_bus))
        is_bridge = np.zeros(len(self.lines), bool)
        island, is_reference, is_bridge[~is_out] = islands_and_bridges(len(self.island), *ends)
        susceptance = self.susceptance * ~is_out
        return replace(self, susceptance=susceptance, island=island, is_reference=is_reference, is_bridge=is_bridge)

    def _across(self, lines: Ints) -> Floats:
        """A column of injections for each line, which send a MW from its one end to the other."""
        injections, count = np.zeros((len(self.island), len(lines))), np.arange(len(lines))
        injections[self.from_bus[lines], count] = 1.0
        injections[self.to_bus[lines], count] = -1.0
        return injections

    def _transfers(self, injections: Floats) -> Floats:
        angles = self._angles(injections)
        return self.susceptance[:, None] * (angles[self.from_bus] - angles[self.to_bus])

    def _angles(self, injections: Floats) -> Floats:
        angles = np.zeros_like(injections)
        angles[~self.is_reference] = self._angles_from(injections[~self.is_reference])
        return angles

    @cached_property
    def _angles_from(self) -> Callable[[Floats], Floats]:
        """Solves for the angles of all but the reference buses, given their injections."""
        size, kept = len(self.is_reference), np.flatnonzero(~self.is_reference)
        rows = np.concatenate([self.from_bus, self.to_bus, self.from_bus, self.to_bus])
        columns = np.concatenate([self.from_bus, self.to_bus, self.to_bus, self.from_bus])
        values = np.concatenate([self.susceptance, self.susceptance, -self.susceptance, -self.susceptance])
        try:
            if size < _DENSE_BUSES:
                dense = np.zeros((size, size))
                np.add.at(dense, (rows, columns), values)
                return np.linalg.inv(dense[np.ix_(kept, kept)]).dot
            from scipy.sparse import csc_array
            from scipy.sparse.linalg import splu

            return splu(csc_array((values, (rows, columns)), shape=(size, size))[kept][:, kept]).solve
        except (np.linalg.LinAlgError, RuntimeError):
            raise InputError(
                "lines.csv, reactance_pu: positive and negative reactances cancel out, so no flow is defined. "
                "Correct the negative ones."
            ) from None

    def __getstate__(self) -> dict[str, object]:
        """A worker factorises again, since a sparse factorisation cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "_angles_from"}


def build_grid(case: Case) -> Grid:
    lines = case.lines
    from_bus, to_bus = (case.buses.index.get_indexer(pd.Index(lines[end])) for end in ("from_bus", "to_bus"))
    island, is_reference, is_bridge = islands_and_bridges(len(case.buses), from_bus.tolist(), to_bus.tolist())
    return Grid(
        lines=list(lines.index),
        from_bus=from_bus,
        to_bus=to_bus,
        susceptance=1 / (lines["reactance_pu"] * lines["tap_ratio"]).to_numpy(float),
        phase_shift=case.power.base_mva * np.radians(lines["phase_shift_deg"].to_numpy(float)),
        limit=lines["limit_mw"].to_numpy(float),
        emergency_limit=lines["emergency_limit_mw"].to_numpy(float),
        island=island,
        is_reference=is_reference,
        is_bridge=is_bridge,
    )


def islands_and_bridges(bus_count: int, from_bus: list[int], to_bus: list[int]) -> tuple[Ints, Flags, Flags]:
    """Tarjan's depth-first search, without recursion. The topology decides, where a threshold on factors could err."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(bus_count)]
    for line, (one, other) in enumerate(zip(from_bus, to_bus, strict=True)):
        neighbours[one].append((other, line))
        neighbours[other].append((one, line))
    is_root, is_bridge = np.zeros(bus_count, bool), np.zeros(len(from_bus), bool)
    depth, reach = [-1] * bus_count, [0] * bus_count  # reach: the least depth that a bus's subtree has a line to
    island, islands = np.zeros(bus_count, np.intp), 0
    for root in range(bus_count):
        if depth[root] >= 0:
            continue
        is_root[root], depth[root] = True, 0
        islands += 1
        path = [(root, -1, iter(neighbours[root]))]
        while path:
            bus, entered_by, untried = path[-1]
            for other, line in untried:
                if depth[other] < 0:
                    depth[other] = reach[other] = len(path)
                    path.append((other, line, iter(neighbours[other])))
                    break
                if line != entered_by:
                    reach[bus] = min(reach[bus], depth[other])
            else:
                path.pop()
                island[bus] = islands - 1
                if path:
                    parent = path[-1][0]
                    reach[parent] = min(reach[parent], reach[bus])
                    is_bridge[entered_by] = reach[bus] > depth[parent]
    return island, is_root, is_bridge
