"""Times a Python module in a process of its own. It needs Linux or macOS."""

import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from time import perf_counter, sleep

import psutil

_ROOT = Path(__file__).resolve().parent.parent
_RSS_PER_MB = 1e6 if sys.platform == "darwin" else 1e6 / 1024


class RunError(Exception):
    """The process failed or ran out of time."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_mb: float
    output: str
    cpu_seconds: float


def run_module(*arguments: object, timeout: float) -> Usage:
    """Run `python -m` with the arguments. The time includes starting Python and importing."""
    command = [sys.executable, "-m", *map(str, arguments)]
    with TemporaryFile("w+", encoding="utf-8") as output, TemporaryFile("w+", encoding="utf-8") as errors:
        began = perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=errors, cwd=_ROOT) as process:
            peak = 0
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                if (waited := perf_counter() - began) > timeout:
                    process.kill()
                peak = max(peak, _memory(process.pid) if waited > 10 else 0)
                sleep(0.005 if waited < 10 else 0.2)
            _, status, resources = ended
        seconds = perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if code := os.waitstatus_to_exitcode(status):
            last_line = errors.read().strip().rpartition("\n")[2]
            raise RunError(f"stopped after {timeout:g} s" if seconds >= timeout else f"exit code {code}. {last_line}")
        peak_mb = max(resources.ru_maxrss / _RSS_PER_MB, peak / 1e6)
        return Usage(seconds, peak_mb, output.read(), resources.ru_utime + resources.ru_stime)


def _memory(pid: int) -> int:
    """Of a process with its workers, in bytes."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    return 0
