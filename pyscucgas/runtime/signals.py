"""The two requests to stop, Ctrl-C and SIGTERM, and who answers them."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import current_thread, main_thread

Action = Callable[[int], None]  # takes the signal's number


@dataclass(frozen=True)
class _SigtermHandler:
    received: list[int]
    action: Action | None = None

    def __call__(self, number: int, _: object) -> None:
        self.received.append(number)
        if len(self.received) == 1 and self.action:  # `timeout` sends it twice: to the process, and to its group
            self.action(number)


@contextmanager
def on_interrupt(action: Action) -> Iterator[None]:
    """Answer Ctrl-C with this action within the block, and SIGTERM too if that is being heeded."""
    if current_thread() is not main_thread():
        yield
        return
    usual, outer = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    try:
        if isinstance(outer, _SigtermHandler):
            signal.signal(signal.SIGTERM, replace(outer, action=action))
        if callable(usual):  # a background job ignores Ctrl-C
            signal.signal(signal.SIGINT, lambda number, _: action(number))
        yield
    finally:
        if callable(usual):
            signal.signal(signal.SIGINT, usual)
        if isinstance(outer, _SigtermHandler):
            signal.signal(signal.SIGTERM, outer)


@contextmanager
def heeding_sigterm() -> Iterator[list[int]]:
    """Treat SIGTERM as Ctrl-C, and list each one that comes. This is for a whole program to decide, not a library."""
    received: list[int] = []
    usual = signal.getsignal(signal.SIGTERM)
    if current_thread() is not main_thread() or usual != signal.SIG_DFL:
        yield received
        return
    signal.signal(signal.SIGTERM, _SigtermHandler(received))
    try:
        yield received
    finally:
        signal.signal(signal.SIGTERM, usual)
