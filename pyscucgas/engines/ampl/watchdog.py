"""Ends AMPL and its solver from a process of its own, since nothing within ours can.

amplpy has no way to interrupt a call, and holds Python's lock while it waits. It also starts AMPL in a process group
that a terminal's Ctrl-C does not reach. This file is the watchdog's program too, so it imports nothing of ours.
"""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf
from threading import Timer, current_thread, main_thread

import psutil


class Watchdog:
    """Ends these processes and their children when a call overruns, on Ctrl-C or SIGTERM in one, and once we end."""

    def __init__(self, processes: list[psutil.Process], folder: str) -> None:
        orders, self._orders = os.pipe()
        command = [sys.executable, "-P", __file__, folder, *(str(process.pid) for process in processes)]
        try:
            self._process = subprocess.Popen(
                command, stdin=orders, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
            )
        finally:
            os.close(orders)
        if sys.platform != "win32":
            os.set_blocking(self._orders, False)

    @contextmanager
    def watching(self, seconds: float) -> Iterator[None]:
        """Allow the calls inside this long."""
        # Python's low-level handler writes each signal's number to this descriptor, and needs no lock for that.
        usual = signal.set_wakeup_fd(self._orders) if current_thread() is main_thread() else None
        try:
            self._allow(seconds)
            yield
        finally:
            if usual is not None:
                signal.set_wakeup_fd(usual)
            self._allow(inf)

    def close(self) -> None:
        os.close(self._orders)
        self._process.wait()

    def _allow(self, seconds: float) -> None:
        with suppress(OSError):  # it has done its work, and left
            os.write(self._orders, f" {seconds}\n".encode())


def _watch(folder: str, processes: list[psutil.Process]) -> None:
    alarm, line = Timer(0, _end, [processes]), b""
    while (byte := os.read(0, 1)) not in (b"", bytes([signal.SIGINT]), bytes([signal.SIGTERM])):
        line = b"" if byte == b" " else line + byte
        if byte == b"\n":
            alarm.cancel()
            with suppress(ValueError):  # another signal's number
                if (seconds := float(line)) < 1e6:  # a timer cannot wait much longer on Windows
                    alarm = Timer(seconds, _end, [processes])
                    alarm.start()
    alarm.cancel()
    _end(processes)
    shutil.rmtree(folder, ignore_errors=True)


def _end(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.suspend()  # or it could start a solver that we do not see
            for child in process.children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
            process.kill()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _watch(sys.argv[1], [psutil.Process(pid) for pid in map(int, sys.argv[2:]) if psutil.pid_exists(pid)])
