"""Starts AMPL processes, and keeps idle ones a little while: each start may ask a licence server for a lease."""

import atexit
import io
from contextlib import AbstractContextManager, nullcontext, redirect_stderr, suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import RLock, Timer

import amplpy
import psutil

from pyscucgas.engines.ampl.watchdog import Watchdog
from pyscucgas.engines.portability import scratch_folder

AMPLPY_ERRORS = (amplpy.AMPLException, RuntimeError, KeyError, ValueError, TypeError, OSError, SystemError)

_IDLE_SECONDS = 30
# A variable is often fixed at a solver's value, which may lie this far outside a bound. AMPL's own tolerance is 0.
_BOUND_TOLERANCE = 1e-6

_lock = RLock()
_idle: dict["Process", Timer] = {}


@dataclass
class Heard:
    """What AMPL has said. amplpy's own handlers print it, and may raise an error only in a later call."""

    complaints: list[Exception] = field(default_factory=list)  # even "x is not defined" arrives as a warning
    printed: list[str] = field(default_factory=list)
    has_error: bool = False

    def begin(self) -> None:
        self.printed, self.has_error = [], False


class _Errors(amplpy.ErrorHandler):  # type: ignore[misc]
    def __init__(self, heard: Heard) -> None:
        self._heard = heard

    def error(self, exception: Exception) -> None:
        self._heard.has_error = True
        self.warning(exception)

    def warning(self, exception: Exception) -> None:
        self._heard.complaints.append(exception)


class _Output(amplpy.OutputHandler):  # type: ignore[misc]
    def __init__(self, heard: Heard) -> None:
        self._heard = heard

    def output(self, kind: object, msg: str) -> None:
        self._heard.printed.append(msg)


class Process:
    """One AMPL, with a folder for its files and a watchdog."""

    def __init__(self) -> None:
        with _lock, redirect_stderr(io.StringIO()):  # amplpy prints a banner when AMPL is missing
            others = _ampl_children()
            self.ampl = amplpy.AMPL()
            started = list(_ampl_children() - others)
        self._scratch, self.heard = scratch_folder(), Heard()
        self.folder = Path(self._scratch.name)
        self._watchdog = Watchdog(started, self._scratch.name) if started else None
        try:
            self.ampl.set_error_handler(_Errors(self.heard))
            self.ampl.set_output_handler(_Output(self.heard))
            self.ampl.set_option("_throw_on_warnings", 0)
            self.ampl.set_option("presolve", 0)  # it would turn some rows into bounds, and lose their duals
            self.ampl.set_option("presolve_eps", _BOUND_TOLERANCE)
            self.ampl.set_option("TMPDIR", self._scratch.name)  # a solve that is stopped leaves its files there
        except BaseException:
            self.close()
            raise

    def watched(self, seconds: float) -> AbstractContextManager[None]:
        """End AMPL if the calls inside take longer than this, or meet Ctrl-C."""
        return self._watchdog.watching(seconds) if self._watchdog else nullcontext()

    def close(self) -> None:
        with suppress(*AMPLPY_ERRORS):  # it may be gone
            self.ampl.close()
        if self._watchdog:
            self._watchdog.close()
        self._scratch.cleanup()


def borrow() -> Process:
    """An AMPL that holds no model."""
    while True:
        with _lock:
            if not _idle:
                return Process()
            process, timer = _idle.popitem()
        timer.cancel()
        with suppress(*AMPLPY_ERRORS):
            process.ampl.reset()
            if not process.heard.complaints:
                return process
        process.close()


def give_back(process: Process) -> None:
    with _lock:
        _idle[process] = timer = Timer(_IDLE_SECONDS, _retire, [process])
        timer.daemon = True
        timer.start()


@atexit.register
def close_idle() -> None:
    for process in list(_idle):
        _retire(process)


def _retire(process: Process) -> None:
    with _lock:
        if timer := _idle.pop(process, None):
            timer.cancel()
            process.close()


def _ampl_children() -> set[psutil.Process]:
    """amplpy does not tell the process that it starts."""
    found = set()
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if "ampl" in child.name().lower():
                found.add(child)
    return found
