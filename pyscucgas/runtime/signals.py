"""The two requests to stop, Ctrl-C and SIGTERM, and who answers them."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread

Action = Callable[[int], None]  # takes the signal's number

_actions: list[Action] = []  # the innermost is the last


@contextmanager
def on_interrupt(action: Action) -> Iterator[None]:
    """Answer Ctrl-C with this action within the block, and SIGTERM too if that is being heeded."""
    if current_thread() is not main_thread():
        yield
        return
    usual = signal.getsignal(signal.SIGINT)
    _actions.append(action)
    try:
        if callable(usual):  # a background job ignores Ctrl-C
            signal.signal(signal.SIGINT, lambda number, _: action(number))
        yield
    finally:
        if callable(usual):
            signal.signal(signal.SIGINT, usual)
        _actions.pop()


@contextmanager
def heeding_sigterm() -> Iterator[list[int]]:
    """Treat SIGTERM as Ctrl-C, and list each one that comes. This is for a whole program to decide, not a library."""
    received: list[int] = []
    usual = signal.getsignal(signal.SIGTERM)
    if current_thread() is not main_thread() or usual != signal.SIG_DFL:
        yield received
        return

    def terminate(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1 and _actions:  # `timeout` sends it twice: to the process, and to its group
            _actions[-1](number)

    signal.signal(signal.SIGTERM, terminate)
    try:
        yield received
    finally:
        signal.signal(signal.SIGTERM, usual)
