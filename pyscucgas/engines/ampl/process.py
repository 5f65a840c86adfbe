"""Starts AMPL processes, and keeps idle ones a little while: each start may ask a licence server for a lease."""

import atexit
import io
from contextlib import AbstractContextManager, nullcontext, redirect_stderr, suppress
from pathlib import Path
from threading import RLock, Timer

import amplpy
import psutil

from pyscucgas.engines.ampl.watchdog import Watchdog
from pyscucgas.engines.portability import scratch_folder

AMPLPY_ERRORS = (amplpy.AMPLException, RuntimeError, KeyError, ValueError, TypeError, OSError, SystemError)

_IDLE_SECONDS = 30

_lock = RLock()
_idle: dict["Process", Timer] = {}


class _Complaints(amplpy.ErrorHandler):  # type: ignore[misc]
    """Collects errors and warnings. amplpy's own handler prints them, and may raise one only in a later call."""

    def __init__(self) -> None:
        self.received: list[Exception] = []

    def error(self, exception: Exception) -> None:
        self.received.append(exception)

    warning = error  # even "x is not defined" arrives as a warning


class _Silence(amplpy.OutputHandler):  # type: ignore[misc]
    def output(self, kind: object, msg: str) -> None:
        """Drop what AMPL prints."""


class Process:
    """One AMPL, with a folder for its files and a watchdog."""

    def __init__(self) -> None:
        with _lock, redirect_stderr(io.StringIO()):  # amplpy prints a banner when AMPL is missing
            others = _ampl_children()
            self.ampl = amplpy.AMPL()
            started = list(_ampl_children() - others)
        self._scratch, handler = scratch_folder(), _Complaints()
        self.folder, self.complaints = Path(self._scratch.name), handler.received
        self._watchdog = Watchdog(started, self._scratch.name) if started else None
        try:
            self.ampl.set_error_handler(handler)
            self.ampl.set_output_handler(_Silence())
            self.ampl.set_option("_throw_on_warnings", 0)
            self.ampl.set_option("presolve", 0)  # it would turn some rows into bounds, and lose their duals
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
            if not process.complaints:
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
