"""Runs HiGHS on a Program."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from pyscucgas.engines.embedded.basis import Basis
from pyscucgas.engines.embedded.matrix import Program
from pyscucgas.engines.embedded.rounding import rounded
from pyscucgas.engines.interface import Floats, Outcome, Search
from pyscucgas.engines.policy import Attempt, LpPolicy, Options, mip_options
from pyscucgas.errors import SolveError
from pyscucgas.runtime.clock import Clock

_STOPPED = (Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
_CONCLUSIVE = (*_STOPPED, Status.kInfeasible, Status.kModelEmpty)


@dataclass(frozen=True)
class Answer:
    """What a solve gave. The arrays follow the Program's order."""

    outcome: Outcome
    values: Floats | None = None
    duals: Floats | None = None

    @property
    def status(self) -> str:
        return self.outcome.status


@dataclass(frozen=True)
class _Solved:
    highs: highspy.Highs
    program: Program
    basis: Basis


class LpSolver:
    """Solves one problem's LPs in turn, with integrality relaxed."""

    def __init__(self, clock: Clock) -> None:
        self.basis: Basis | None = None
        self._clock, self._policy = clock, LpPolicy()
        self._last: _Solved | None = None
        self._answered: tuple[Program, Answer] | None = None

    def forget_basis(self, *, interior: bool = False) -> None:
        self.basis, self._last, self._policy = None, None, LpPolicy(trusts_cold=True, interior=interior)

    def solve(self, program: Program) -> Answer:
        rows = len(program.rows.numbers)
        answer = self._policy.solve(partial(self.attempt, program), rows, has_basis=self.basis is not None)
        self._answered = program, answer
        return answer

    def whole_answer(self, program: Program) -> Answer | None:
        """The optimum of this MIP, if it is the last LP and that LP's solution rounds for nothing."""
        if not self._answered:
            return None
        last, answer = self._answered
        is_same = last.rows is program.rows and all(
            np.array_equal(getattr(last, name), getattr(program, name)) for name in ("cost", "lower", "upper", "offset")
        )
        values = rounded(program, answer.values) if is_same and answer.values is not None else None
        return None if values is None else Answer(answer.outcome, values)

    def attempt(self, program: Program, attempt: Attempt) -> Answer | None:
        highs = self._prepared(program, attempt)
        status = _run(highs, self._clock)
        if status != Status.kOptimal and not (status == Status.kUnknown and _nearly_optimal(highs, program)):
            return Answer(_without_solution(highs, program)) if attempt.last or status in _CONCLUSIVE else None
        solution, objective = highs.getSolution(), highs.getObjectiveValue()
        values, activities = np.array(solution.col_value), np.array(solution.row_value)
        has_basis = program.rows.values.size and attempt.leaves_basis
        self.basis = Basis.of(highs, program, values, activities) if has_basis else None
        self._last = _Solved(highs, program, self.basis) if attempt.warm and self.basis else None
        return Answer(Outcome("optimal", objective, objective), values, np.array(solution.row_dual))

    def _prepared(self, program: Program, attempt: Attempt) -> highspy.Highs:
        """If only the columns' bounds have changed, as in a dive, HiGHS keeps its model and its factorisation."""
        last, self._last = self._last, None
        if attempt.warm and last and last.basis is self.basis and last.program.rows is program.rows:
            changed = np.flatnonzero((program.lower != last.program.lower) | (program.upper != last.program.upper))
            lower, upper = program.lower[changed], program.upper[changed]
            last.highs.changeColsBounds(len(changed), changed.astype(np.int32), lower, upper)
            return last.highs
        highs = _load(program, attempt.options, integer=False)
        if attempt.warm and self.basis:
            highs.setBasis(self.basis.for_highs(program))
        return highs


def _nearly_optimal(highs: highspy.Highs, program: Program) -> bool:
    """Whether only rounding in the duals, which penalties of many millions magnify, kept HiGHS from saying so."""
    info = highs.getInfo()
    noise = 1e-10 * np.abs(program.cost).max(initial=1e4)
    return bool(0 <= info.max_primal_infeasibility <= 1e-6 and 0 <= info.max_dual_infeasibility <= noise)


def solve_mip(program: Program, search: Search, start: Floats, clock: Clock) -> Answer:
    """`start` has a value, or NaN, for each column."""
    highs = _load(program, mip_options(search, int(program.integer.sum())), integer=True)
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
        _set_option(highs, name, value)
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


def _set_option(highs: highspy.Highs, name: str, value: bool | int | float | str) -> None:
    """A later HiGHS may drop an option. That costs speed, so it is worth a warning but not the run."""
    if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
        warnings.warn(f"HiGHS {highs.version()} does not take {name} = {value!r}.", RuntimeWarning, stacklevel=1)


def _run(highs: highspy.Highs, clock: Clock) -> Status:
    def stop_if_due(event: Any) -> None:
        event.interrupt(clock.stop_reason is not None)

    # A callback is also Python's chance to handle Ctrl-C.
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(stop_if_due)
    _set_option(highs, "time_limit", highs.getRunTime() + clock.remaining)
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
