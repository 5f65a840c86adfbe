"""Solve the gas QPs of a run with our interior point method, PIQP and Clarabel: `python -m benchmarks.quadratic CASE`.

All get the same reduced QP, scaled as the engine scales it. An answer fails if its solver says so, if it breaks a row
by more than 1e-4, or if it costs more than the best by a share of 1e-5 and $1.
"""

import argparse
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import process_time
from unittest.mock import patch

import clarabel
import numpy as np
from scipy import sparse

from pyscucgas import solve
from pyscucgas.engines import Floats
from pyscucgas.engines.embedded import quadratic
from pyscucgas.engines.embedded.highs import Answer
from pyscucgas.engines.embedded.interior_point import InteriorPoint
from pyscucgas.engines.embedded.matrix import Program
from pyscucgas.engines.embedded.newton_system import Factors
from pyscucgas.engines.embedded.qp import Qp, Solution

Sample = tuple[Qp, Solution | None]  # with the solution that it started from


class EnoughError(Exception):
    """The run has given all the samples that are wanted."""


def samples(case: str, gap: float, count: int, every: int, first: int) -> list[Sample]:
    found: list[Sample] = []
    usual, seen = quadratic.QpSolver.solve, 0

    def recording(
        solver: quadratic.QpSolver, program: Program, weights: Floats, start: Solution | None, leeway: float
    ) -> Answer:
        nonlocal seen
        if (seen := seen + 1) >= first and (seen - first) % every == 0:
            reduced = quadratic.Reduced(program, weights)
            found.append((reduced.qp, start and reduced.shrunk(start)))
        if len(found) == count:
            raise EnoughError
        return usual(solver, program, weights, start, leeway)

    with patch.object(quadratic.QpSolver, "solve", recording), suppress(EnoughError):
        solve(case, engine="embedded", method="consensus", gap=gap)
    return found


def by_ours(qp: Qp, start: Solution | None, *, warm: bool) -> Floats | None:
    method = InteriorPoint(qp, Factors())
    with np.errstate(all="ignore"):
        found = (warm and start and method.solve(start, bool)) or method.solve(None, bool)
    return found[0] if found else None


def by_piqp(qp: Qp, _: Solution | None) -> Floats | None:
    found = quadratic.by_piqp(qp, scaled=False) or quadratic.by_piqp(qp, scaled=True)
    return found[0] if found else None


def by_clarabel(qp: Qp, _: Solution | None) -> Floats | None:
    equal = qp.low == qp.high
    ranged = sparse.vstack([qp.rows[~equal], sparse.identity(len(qp.cost))], format="csr")
    sides = np.concatenate([qp.high[~equal], qp.upper, -qp.low[~equal], -qp.lower])
    finite = np.isfinite(sides)
    rows = sparse.vstack([qp.rows[equal], sparse.vstack([ranged, -ranged], format="csr")[finite]], format="csc")
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(finite.sum()))]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.tol_gap_rel, settings.tol_gap_abs = False, 1, 1e-7, 1e-4
    right = np.append(qp.low[equal], sides[finite])
    found = clarabel.DefaultSolver(sparse.diags(qp.weight, format="csc"), qp.cost, rows, right, cones, settings).solve()
    return np.array(found.x) if str(found.status) in ("Solved", "AlmostSolved") else None


def cost_of(qp: Qp, values: Floats | None) -> float:
    """Infinite for an answer that is none."""
    if values is None:
        return np.inf
    values = np.clip(values, qp.lower, qp.upper)
    broken = np.maximum(qp.low - qp.rows @ values, qp.rows @ values - qp.high).max()
    return np.inf if broken > 1e-4 else quadratic.COST_SCALE * float((qp.cost + qp.weight * values / 2) @ values)


SOLVERS: dict[str, Callable[[Qp, Solution | None], Floats | None]] = {
    "ours": partial(by_ours, warm=True),
    "ours, always cold": partial(by_ours, warm=False),
    "PIQP": by_piqp,
    "Clarabel": by_clarabel,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.quadratic", description=__doc__)
    parser.add_argument("case", help="a bundled case or a case folder")
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("--count", type=int, default=10, help="how many QPs to compare")
    parser.add_argument("--every", type=int, default=1, help="take one QP in so many")
    parser.add_argument("--first", type=int, default=1, help="the number of the first one")
    given = parser.parse_args()
    qps = samples(given.case, given.gap, given.count, given.every, given.first)
    seconds, costs = {}, {}
    for name, solver in SOLVERS.items():
        began = process_time()
        costs[name] = np.array([cost_of(qp, solver(qp, start)) for qp, start in qps])
        seconds[name] = process_time() - began
    best = np.min(list(costs.values()), axis=0)
    print(f"{len(qps)} QPs of up to {max(len(qp.cost) for qp, _ in qps):,} variables")
    for name, found in costs.items():
        failed = np.isinf(found) | (found > best + 1e-5 * np.abs(best) + 1)
        print(f"{name:<18}{seconds[name]:8.1f} s of CPU {failed.sum():4} failed, {np.isinf(found).sum()} outright")


if __name__ == "__main__":
    main()
