"""Begins a run again, on another engine or by another method, and says so in its notes."""

from collections.abc import Callable
from dataclasses import replace

from pyscucgas.case.gas.fuel import unblended_units
from pyscucgas.errors import InputError, SolveError
from pyscucgas.results import Result
from pyscucgas.runtime.fallbacks import count_fallback
from pyscucgas.solver.job import Job, NoAgreementError


def by_benders_if_need_be(run: Callable[[Job], Result], job: Job) -> Result:
    """Only one problem of both networks can tell whether an edit is infeasible, or which fuel a unit should burn."""
    note = "The run used --method benders, because consensus cannot choose the fuel of a unit without fuel_blending."
    try:
        if job.options.method != "consensus" or unblended_units(job.case).empty:
            return run(job)
    except NoAgreementError:
        note = "The run began again with --method benders, because consensus found no schedule that meets the edits."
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
