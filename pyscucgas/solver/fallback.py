"""Begins a run again, on another engine or by another method, and says so in its notes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from pyscucgas.case.gas.fuel import unblended_units
from pyscucgas.errors import InputError, SolveError
from pyscucgas.results import Result
from pyscucgas.runtime.clock import StoppedError
from pyscucgas.runtime.fallbacks import count_fallback
from pyscucgas.solver.job import Job, NoAgreementError


def by_benders_if_need_be(run: Callable[[Job], Result], job: Job) -> Result:
    """Only one problem of both networks can tell whether an edit is infeasible, or which fuel a unit should burn."""
    note = "The run used --method benders, because consensus cannot choose the fuel of a unit without fuel_blending."
    try:
        if job.options.method != "consensus" or unblended_units(job.case).empty:
            return _unless_far_apart(run, job, run(job))
    except NoAgreementError:
        note = "The run began again with --method benders, because consensus found no schedule that meets the edits."
    return _by_benders(run, job, note)


def _unless_far_apart(run: Callable[[Job], Result], job: Job, first: Result) -> Result:
    """A small network on which consensus has stalled far from its bound is solved as one. The cheaper run stands."""
    is_small = len(job.case.gas_nodes) ** 2 * job.case.step_count <= job.tuning.joint_size
    is_far = first.status == "stalled" and (first.benders_gap or 0.0) > job.tuning.far_gap
    if job.options.method == "consensus" and is_small and is_far:
        with suppress(StoppedError, SolveError):
            note = "The run began again with --method benders, because consensus stalled far from its bound."
            return min(first, _by_benders(run, job, note), key=lambda result: result.total_cost)
    return first


def _by_benders(run: Callable[[Job], Result], job: Job, note: str) -> Result:
    job.announce(note)
    count_fallback("run_by_benders")
    result = run(replace(job, options=replace(job.options, method="benders")))
    return replace(result, notes=(note, *result.notes))


def run_with_fallback(run: Callable[[Job], Result], job: Job) -> Result:
    """An InputError counts as a failure too, since AMPL may refuse a statement that MathProg reads."""
    if job.engine.fallback is None:
        return run(job)
    try:
        return run(job)
    except (InputError, SolveError) as error:
        job.clock.check()
        failure, reason = error, " ".join(str(error).split()).rstrip(".")
    note = f"The run began again on the embedded engine, because it failed on AMPL: {reason}."
    job.announce(note)
    count_fallback("run_on_embedded_engine")
    try:
        result = run(replace(job, engine=job.engine.fallback))
    except (InputError, SolveError) as error:
        if isinstance(failure, InputError):  # an edit may use what only AMPL reads, so trust AMPL's account
            raise failure from None
        raise type(error)(f"{error}\n{note}") from None
    return replace(result, notes=(note, *result.notes))
