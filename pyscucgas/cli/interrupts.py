"""Ctrl-C and SIGTERM at awkward moments."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pyscucgas.runtime.signals import on_interrupt


@contextmanager
def noting_interrupts() -> Iterator[None]:
    """Let Ctrl-C end the block as KeyboardInterrupt, even if a library turns it into another error or drops it."""
    pressed = False
    report_unraisable = sys.unraisablehook

    def interrupt(_: int) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def press_again(unraisable: "sys.UnraisableHookArgs") -> None:
        # Python drops an exception that is raised within a finaliser, such as those of its import locks.
        if unraisable.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
        else:
            report_unraisable(unraisable)

    sys.unraisablehook = press_again
    try:
        with on_interrupt(interrupt):
            yield
    except Exception as error:
        if pressed:  # an interrupted import of a compiled module raises ImportError
            raise KeyboardInterrupt from error
        raise
    finally:
        sys.unraisablehook = report_unraisable


@contextmanager
def deferring_interrupts() -> Iterator[None]:
    """Hold Ctrl-C back until the block has ended, so that finished work reaches the disk."""
    presses: list[bool] = []
    with on_interrupt(lambda _: presses.append(True)):
        yield
    if presses:
        raise KeyboardInterrupt
