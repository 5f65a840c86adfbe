"""Runs HiGHS on a Program."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from pyscucgas.engines.embedded.basis import Basis
from pyscucgas.engines.embedded.matrix import Program
from pyscucgas.engines.interface import Floats, Outcome, Search
from pyscucgas.errors import SolveError
from pyscucgas.runtime.clock import Clock

Options = Mapping[str, bool | int | float | str]

_STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
_CONCLUSIVE = (*_STOPPED, Status.kInfeasible, Status.kModelEmpty)
_LARGE_ROWS = 10_000
_WARM_WORK = 300_000_000  # pivots × rows

# Devex pricing spares computing steepest-edge weights for each basis that we hand over.
_COLD: Options = {"simplex_dual_edge_weight_strategy": 1}
# Perturbed costs would move a degenerate solution for nothing, and the SLP would have to follow it.
_WARM: Options = {**_COLD, "dual_simplex_cost_perturbation_multiplier": 0.0}
# A search begins from a good solution, so its time goes into the bound.
_MIP: Options = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
# In a small tree, branching finds better solutions sooner than these do.
_SMALL_MIP: Options = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
_FEW_INTEGERS = 2000


@dataclass(frozen=True)
class Answer:
    """What a solve gave. The arrays follow the Program's order."""

    outcome: Outcome
    values: Floats | None = None
    duals: Floats | None = None


class LpSolver:
    """Solves one problem's LPs in turn, with integrality relaxed.

    A warm simplex is quickest by far, but on a large network with line pack its bases can be too ill-conditioned to
    finish. So it has a budget of pivots, and once it has failed on a large LP an interior point method takes over.
    """

    def __init__(self, clock: Clock) -> None:
        self.basis: Basis | None = None
        self._clock = clock
        self._simplex_works = True

    def solve(self, program: Program) -> Answer:
        rows = len(program.rows.numbers)
        large = rows > _LARGE_ROWS
        if self._simplex_works:
            answer = None
            if self.basis:
                pivots = min(3000 + rows, max(_WARM_WORK // (rows + 1), rows // 4))
                # The primal simplex suits a small LP that has only gained columns, but is not stable on a large one.
                answer = self._attempt(program, {**_WARM, "simplex_strategy": int(large)}, pivots, self.basis)
            # A warm start can mistake trouble for infeasibility, so only a cold solve may say that.
            if not self.basis or (answer.outcome.status == "infeasible" if answer else not large):
                answer = self._attempt(program, _COLD, 3000 + (rows if large else 3 * rows))
            if answer:
                return answer
        # Crossover would run into the same bases.
        self._simplex_works = not large
        answer = self._attempt(program, {"solver": "ipx", "run_crossover": "off" if large else "on"})
        return answer or self._attempt(program, {}, last=True) or Answer(Outcome("limit"))

    def _attempt(
        self,
        program: Program,
        options: Options,
        pivots: int = 2**31 - 1,
        basis: Basis | None = None,
        *,
        last: bool = False,
    ) -> Answer | None:
        """None if this way failed. Only the last attempt may call the LP unbounded, which trouble also looks like."""
        highs = _load(program, {"simplex_iteration_limit": pivots, **options}, integer=False)
        if basis:
            highs.setBasis(basis.for_highs(program))
        status = _run(highs, self._clock)
        if status != Status.kOptimal and not (status == Status.kUnknown and _nearly_optimal(highs, program)):
            return Answer(_without_solution(highs, program)) if last or status in _CONCLUSIVE else None
        solution, objective = highs.getSolution(), highs.getObjectiveValue()
        values, activities = np.array(solution.col_value), np.array(solution.row_value)
        has_basis = program.rows.values.size and options.get("run_crossover") != "off"
        self.basis = Basis.of(highs, program, values, activities) if has_basis else None
        return Answer(Outcome("optimal", objective, objective), values, np.array(solution.row_dual))


def _nearly_optimal(highs: highspy.Highs, program: Program) -> bool:
    """Whether only rounding in the duals, which penalties of many millions magnify, kept HiGHS from saying so."""
    info = highs.getInfo()
    noise = 1e-10 * np.abs(program.cost).max(initial=1e4)
    return bool(0 <= info.max_primal_infeasibility <= 1e-6 and 0 <= info.max_dual_infeasibility <= noise)


def solve_mip(program: Program, search: Search, start: Floats, clock: Clock) -> Answer:
    """`start` has a value, or NaN, for each column."""
    options = {**_MIP, **(_SMALL_MIP if program.integer.sum() <= _FEW_INTEGERS else {}), "mip_rel_gap": search.gap}
    if search.node_limit is not None:
        options["mip_max_nodes"] = search.node_limit
    highs = _load(program, options, integer=True)
    known = np.flatnonzero(~np.isnan(start))
    if known.size:
        highs.setSolution(known.size, known.astype(np.int32), start[known])
    status, info = _run(highs, clock), highs.getInfo()
    solved = status == Status.kOptimal
    if not solved and (status not in _STOPPED or info.primal_solution_status != highspy.kSolutionStatusFeasible):
        return Answer(_without_solution(highs, program))
    outcome = Outcome("optimal" if solved else "limit", info.objective_function_value, info.mip_dual_bound)
    return Answer(outcome, np.array(highs.getSolution().col_value))


def infeasible_subset(program: Program, clock: Clock) -> tuple[list[int], list[int]]:
    """The positions of rows, and of bounded columns, that cannot all hold. Empty if only integrality is to blame."""
    strategy = int(highspy.IisStrategy.kIisStrategyFromLp) + int(highspy.IisStrategy.kIisStrategyIrreducible)
    highs = _load(program, {"iis_strategy": strategy, "iis_time_limit": min(30.0, clock.remaining)}, integer=False)
    _, subset = highs.getIis()
    free = int(highspy.IisBoundStatus.kIisBoundStatusFree)
    bounded = [column for column, bound in zip(subset.col_index_, subset.col_bound_, strict=False) if bound > free]
    return list(subset.row_index_), bounded


def _load(program: Program, options: Options, *, integer: bool) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    rows = program.rows
    status = highs.passModel(
        len(program.columns),
        len(rows.numbers),
        len(rows.values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.cost,
        program.lower,
        program.upper,
        rows.lower,
        rows.upper,
        (np.cumsum(rows.lengths) - rows.lengths).astype(np.int32),
        rows.columns.astype(np.int32),
        rows.values,
        (program.integer & integer).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolveError(
            "HiGHS refused the model: it has a coefficient above 1e15 or an infinite one. Check the units."
        )
    return highs


def _run(highs: highspy.Highs, clock: Clock) -> Status:
    def stop_if_due(event: Any) -> None:
        event.interrupt(clock.stop_reason is not None)

    # A callback is also Python's chance to handle Ctrl-C.
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(stop_if_due)
    highs.setOptionValue("time_limit", clock.remaining)
    highs.run()
    # The callbacks hold the solver in a cycle, and with it its memory.
    highs.clearCallbacks()  # type: ignore[no-untyped-call]
    return highs.getModelStatus()


def _without_solution(highs: highspy.Highs, program: Program) -> Outcome:
    status = highs.getModelStatus()
    if status in _STOPPED:
        return Outcome("limit")
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        return Outcome("infeasible")
    if status == Status.kUnbounded:
        return Outcome("unbounded")
    if status == Status.kModelEmpty:
        holds = (program.rows.lower <= 0).all() and (program.rows.upper >= 0).all()
        return Outcome("optimal", program.offset, program.offset) if holds else Outcome("infeasible")
    raise SolveError(f'HiGHS ended with "{highs.modelStatusToString(status)}". Look for extreme numbers in the case.')
