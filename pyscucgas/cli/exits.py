"""How a command ends: the exit codes, and the message that stands in for a traceback."""

import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from enum import IntEnum

from pyscucgas.cli.interrupts import noting_interrupts
from pyscucgas.cli.streams import ForgivingStream, printable
from pyscucgas.errors import InputError, SolveError
from pyscucgas.runtime.signals import heeding_sigterm


class ExitCode(IntEnum):
    DONE = 0  # an insecure schedule is an answer too
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3
    INTERRUPTED = 130
    TERMINATED = 143  # what a shell reports for any program that SIGTERM ends


STATUS_CODES = {
    "converged": ExitCode.DONE,
    "stalled": ExitCode.DONE,
    "iteration_limit": ExitCode.LIMIT,
    "time_limit": ExitCode.LIMIT,
    "interrupted": ExitCode.INTERRUPTED,
}


def guarded(command: Callable[[], None]) -> int:
    """Run a command and give its exit code. Only a defect of pyscucgas itself ends in a traceback."""
    output, errors = ForgivingStream(sys.stdout), ForgivingStream(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors), heeding_sigterm() as sigterms:
        try:
            code = _outcome(command)
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            code = ExitCode.INTERRUPTED
        if sigterms and code == ExitCode.INTERRUPTED:
            code = ExitCode.TERMINATED
        output.flush()
        # A reader that closes the pipe has seen all that it wants. A full disk has lost something.
        if output.failure and not isinstance(output.failure, BrokenPipeError):
            _complain([f"the output could not be written: {output.failure.strerror}."])
            code = code or ExitCode.FAILED
        errors.flush()
    return int(code)


def _outcome(command: Callable[[], None]) -> int:
    with noting_interrupts():
        try:
            command()
        except SystemExit as ending:
            if isinstance(cause := getattr(ending.__context__, "__cause__", None), KeyboardInterrupt):
                raise cause from None  # typer has turned it into a silent exit
            return ending.code if isinstance(ending.code, int) else ExitCode(ending.code is not None)
        except InputError as error:
            _complain(error.problems)
            return ExitCode.BAD_INPUT
        except (SolveError, OSError, MemoryError) as error:
            _complain([_explain(error)])
            return ExitCode.FAILED
    return ExitCode.DONE


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory. Try fewer hours, outages or --workers."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)


def _complain(problems: Sequence[str]) -> None:
    for problem in problems:
        lines = [printable(line, sys.stderr.encoding) for line in problem.split("\n")]
        print("Error:", "\n  ".join(lines), file=sys.stderr)
    if len(problems) > 1:
        print(f"{len(problems):,} problems.", file=sys.stderr)
