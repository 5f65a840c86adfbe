"""The two forms of `power_flow`: a dense row of shift factors for a watched line, or Kirchhoff's laws for every line.

Each gives its data, and the factors with which the buses' injections stand in the rows, by line and bus.
"""

from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pyscucgas.case.grid import Grid, Ints
from pyscucgas.engines import Data, Floats, Index, Values
from pyscucgas.solver.job import Job
from pyscucgas.solver.power.pool import Pool

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Factors: TypeAlias = "Floats | csr_array[np.float64]"

DECIMALS = 11  # of a shift factor; the rest is rounding
_DENSE_ONLY = {"power_flow", "shift_factor", "pool_shift_factor", "pool_flow"}

Ways = list[list[tuple[int, int]]]  # by bus: the lines that leave it, each with the bus at its other end


def most_dense_rows(job: Job, pool: Pool) -> float:
    """The rule that chooses the form: with more watched lines and steps than this, Kirchhoff's laws take over."""
    case, tuning, nodal = job.case, job.tuning, int(pool.is_nodal.sum())
    statements = (*job.formulation.edited(), *job.formulation.answered.values())
    if any(s.name in _DENSE_ONLY or not _DENSE_ONLY.isdisjoint(s.uses) for s in statements):
        return inf
    if pool.has_plant.sum() > max(len(case.buses) / 2, tuning.many_plant_buses):
        return -inf
    return tuning.dense_terms * case.step_count * (len(case.buses) + 2 * len(case.lines)) / max(nodal, 1)


def by_shift_factors(pool: Pool, lines: Ints) -> tuple[Data, Factors]:
    factors, nodal = pool.grid.shift_factors(lines), Index(pool.case.lines.index[lines], pool.nodal_steps.axes[0])
    values = Values(nodal, factors[:, pool.is_nodal].round(DECIMALS))
    return {"by_kirchhoff": 0, "TREE": Index([]), "FOLLOWS": Index([]), "shift_factor": values}, factors


def by_kirchhoff(pool: Pool, lines: Ints) -> tuple[Data, Factors]:
    """`lines` are all of them, in any order."""
    from scipy.sparse import csr_array

    grid, buses = pool.grid, pool.case.buses.index
    ways = _ways(grid)
    tree = dict(_search(ways, np.flatnonzero(grid.is_reference).tolist()))
    terms = {**_current_law(grid, ways, tree), **_voltage_law(grid, ways, tree)}
    follows = Index((grid.lines[line], grid.lines[other]) for line, other in terms)
    data: Data = {
        "by_kirchhoff": 1,
        "TREE": Index((grid.lines[line], buses[bus]) for bus, (line, _) in tree.items() if pool.is_nodal[bus]),
        "FOLLOWS": follows,
        "neighbour_factor": Values(follows, list(terms.values())),
    }
    far, branches = np.array(list(tree), np.intp), np.array([line for line, _ in tree.values()], np.intp)
    signs = np.where(grid.from_bus[branches] == far, 1.0, -1.0)
    return data, csr_array((signs, (branches, far)), shape=(len(lines), len(buses)))[lines]


def _current_law(grid: Grid, ways: Ways, tree: dict[int, tuple[int, int]]) -> dict[tuple[int, int], float]:
    """A line of the tree carries away what the other lines bring to its far bus."""
    return {
        (line, other): -_leaving(grid, line, bus) * _leaving(grid, other, bus)
        for bus, (line, _) in tree.items()
        for other, _ in ways[bus]
        if other != line
    }


def _voltage_law(grid: Grid, ways: Ways, tree: dict[int, tuple[int, int]]) -> dict[tuple[int, int], float]:
    """Each other line closes the shortest loop with the tree and the lines before it, so no loop repeats others."""
    placed = {line for line, _ in tree.values()}
    usable: Ways = [[way for way in of_bus if way[0] in placed] for of_bus in ways]
    terms = {}
    for start in tree:
        for line, end in (way for way in ways[start] if way[0] not in placed):
            sign = _leaving(grid, line, start)
            for other, bus in _path(usable, start, end):
                terms[line, other] = (
                    sign * _leaving(grid, other, bus) * grid.susceptance[line] / grid.susceptance[other]
                )
            placed.add(line)
            usable[start].append((line, end))
            usable[end].append((line, start))
    return terms


def _ways(grid: Grid) -> Ways:
    ways: Ways = [[] for _ in grid.island]
    for line, (one, other) in enumerate(zip(grid.from_bus.tolist(), grid.to_bus.tolist(), strict=True)):
        ways[one].append((line, other))
        ways[other].append((line, one))
    return ways


def _search(ways: Ways, starts: list[int]) -> Iterator[tuple[int, tuple[int, int]]]:
    """The other buses, nearest first, each with the line that reaches it and the bus that this comes from."""
    queue, seen = list(starts), set(starts)
    for bus in queue:
        for line, other in ways[bus]:
            if other not in seen:
                seen.add(other)
                queue.append(other)
                yield other, (line, bus)


def _path(ways: Ways, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The lines of a shortest one, each with the bus at which it is entered."""
    reached = {}
    for bus, way in _search(ways, [start]):
        reached[bus] = way
        if bus == end:
            break
    while end != start:
        yield reached[end]
        end = reached[end][1]


def _leaving(grid: Grid, line: int, bus: int) -> float:
    return 1.0 if grid.from_bus[line] == bus else -1.0
