"""HiGHS on the linear rows, and Ipopt on those and the flow equation."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

import casadi
import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from benchmarks.exact.model import Model
from benchmarks.exact.program import Matrices, Numbers, Values

Settings = Mapping[str, float | str | bool]

# Ipopt's own BLAS reads this when it loads. On matrices this sparse, its other threads only spin and slow the first.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_IPOPT = {"print_level": 0, "sb": "yes", "honor_original_bounds": "yes", "mu_strategy": "adaptive"}
_SQUARES_SCALE = 0.01  # about 1 / (p_from + p_to), which puts the flow equation in bar


@dataclass(frozen=True)
class Solution:
    cost: float
    x: Values


def solve_linear(
    matrices: Matrices, integers: Numbers | None = None, options: Settings | None = None
) -> Solution | None:
    """The optimum without the flow equation, or None if there is none."""
    highs, rows = highspy.Highs(), matrices.rows
    for name, value in {"output_flag": False, **(options or {})}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value}")
    highs.addVars(len(matrices.cost), matrices.low, matrices.high)
    highs.changeColsCost(len(matrices.cost), np.arange(len(matrices.cost)), matrices.cost)
    highs.addRows(rows.shape[0], matrices.row_low, matrices.row_high, rows.nnz, rows.indptr, rows.indices, rows.data)
    if integers is not None:
        highs.changeColsIntegrality(integers.size, integers.ravel(), np.ones(integers.size, np.uint8))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return Solution(highs.getObjectiveValue(), np.array(highs.getSolution().col_value))


def solve_exact(model: Model, on: ArrayLike, start: Values, options: Settings | None = None) -> Solution | None:
    """A local optimum of the exact model at a valid commitment, or None if Ipopt does not reach one."""
    while True:
        solution = _ipopt(model, _tightened(model.committed(on)), start, options or {})
        if solution is None or not model.grid.watch(solution.x):
            return solution
        start = solution.x


def _ipopt(model: Model, matrices: Matrices, start: Values, options: Settings) -> Solution | None:
    x = casadi.MX.sym("x", len(matrices.cost))
    equations = []
    for state in model.states.values():
        flow, upstream, downstream = (
            x[v.ravel().tolist()] for v in (state.flow, state.from_pressure, state.to_pressure)
        )
        constant, thinning = (
            np.broadcast_to(v, state.flow.shape).ravel() for v in (state.flow_constant, state.thinning)
        )
        drop = upstream**2 - downstream**2 * thinning
        equations.append(_SQUARES_SCALE * (flow * casadi.fabs(flow) / constant - drop))
        if (lifting := state.compression).power.size:
            power, flow, inlet, outlet = (
                x[v.ravel().tolist()] for v in (lifting.power, lifting.flow, lifting.inlet, lifting.outlet)
            )
            work = np.broadcast_to(lifting.work, lifting.power.shape).ravel()
            equations.append(power - flow * work * ((outlet / inlet) ** lifting.exponent - 1))
    linear = casadi.mtimes(casadi.DM(sparse.csc_matrix(matrices.rows)), x)
    problem = {"x": x, "f": casadi.dot(casadi.DM(matrices.cost), x), "g": casadi.vertcat(linear, *equations)}
    solver = casadi.nlpsol("exact", "ipopt", problem, {"print_time": False, "ipopt": {**_IPOPT, **options}})
    zeros = np.zeros(problem["g"].numel() - linear.numel())
    found = solver(
        x0=np.pad(start, (0, x.numel() - len(start))),  # overloads may have been added since the start was made
        lbx=matrices.low,
        ubx=matrices.high,
        lbg=np.concatenate([matrices.row_low, zeros]),
        ubg=np.concatenate([matrices.row_high, zeros]),
    )
    values = found["x"].full().ravel()
    return Solution(float(matrices.cost @ values), values) if solver.stats()["success"] else None


def _tightened(matrices: Matrices) -> Matrices:
    """Turn the rows with one free variable into bounds, and drop those with none: Ipopt has no presolve."""
    low, high = matrices.low.copy(), matrices.high.copy()
    free = low < high
    constant = matrices.rows @ np.where(free, 0, low)
    rows = sparse.csr_array(matrices.rows * free)
    rows.eliminate_zeros()
    row_low, row_high, count = matrices.row_low - constant, matrices.row_high - constant, np.diff(rows.indptr)
    single = rows[count == 1]
    ends = np.array([row_low[count == 1], row_high[count == 1]]) / single.data
    np.maximum.at(low, single.indices, ends.min(axis=0))
    np.minimum.at(high, single.indices, ends.max(axis=0))
    kept = count > 1
    return replace(
        matrices, low=low, high=np.maximum(low, high), rows=rows[kept], row_low=row_low[kept], row_high=row_high[kept]
    )
