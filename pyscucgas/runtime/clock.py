"""One run's time: its limit, its interruption, and where it went."""

import signal
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import Literal

from pyscucgas.runtime.signals import on_interrupt


class StoppedError(Exception):
    """The time limit or an interruption ended the work in hand."""


class Clock:
    """Tells long work when to stop, and adds up the seconds of each activity."""

    def __init__(self, limit: float | None = None) -> None:
        self._began = self._since = monotonic()
        self._limit = inf if limit is None else limit
        self._activities = ["other"]
        self.interrupted = False
        self.timings: defaultdict[str, float] = defaultdict(float)

    @property
    def elapsed(self) -> float:
        return monotonic() - self._began

    @property
    def remaining(self) -> float:
        return max(self._limit - self.elapsed, 0.0)

    @property
    def stop_reason(self) -> Literal["interrupted", "time_limit"] | None:
        if self.interrupted:
            return "interrupted"
        return None if self.remaining else "time_limit"

    def check(self) -> None:
        """Raise StoppedError if the run must end."""
        if self.stop_reason:
            raise StoppedError

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Let a first Ctrl-C or a heeded SIGTERM set `interrupted`, so that the work ends in good order."""
        usual = signal.getsignal(signal.SIGINT)

        def interrupt(number: int) -> None:
            if self.interrupted and number == signal.SIGINT and callable(usual):
                usual(number, None)
            self.interrupted = True

        with on_interrupt(interrupt):
            yield

    @contextmanager
    def holding_back(self, seconds: float) -> Iterator[None]:
        """End the work inside this much before the time limit."""
        limit = self._limit
        self._limit -= seconds
        try:
            yield
        finally:
            self._limit = limit

    @contextmanager
    def timing(self, activity: str) -> Iterator[None]:
        """Charge the time inside to `activity`, and not to the activity around it."""
        self._charge()
        self._activities.append(activity)
        try:
            yield
        finally:
            self._charge()
            self._activities.pop()

    def _charge(self) -> None:
        now = monotonic()
        self.timings[self._activities[-1]] += now - self._since
        self._since = now
