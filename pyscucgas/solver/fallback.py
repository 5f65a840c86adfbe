"""Finishes a run on the embedded engine when the AMPL that `auto` chose fails."""

from collections.abc import Callable
from dataclasses import replace

from pyscucgas.errors import InputError, SolveError
from pyscucgas.results import Result
from pyscucgas.solver.job import Job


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
    try:
        result = run(replace(job, engine=job.engine.fallback))
    except (InputError, SolveError) as error:
        if isinstance(failure, InputError):  # an edit may use what only AMPL reads, so trust AMPL's account
            raise failure from None
        raise type(error)(f"{error}\n{note}") from None
    return replace(result, notes=(note, *result.notes))
