"""The command as a real process: signals, pipes, encodings and terminals."""

import json
import os
import re
import signal
import sys
from pathlib import Path

import pytest

from pyscucgas import verify
from pyscucgas.case import write_case
from tests.cli.cases import overloaded_pair

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")
ENDLESS = ["run", "--case", "case1", "--initial-linepack", "16570", "--gap", "0", "--out", "out"]

# Holds the solve, at the first progress report that meets a condition, until a line arrives on standard input.
HOLD = """
import sys, time
from pyscucgas.runtime import clock
from pyscucgas.solver import solving
solve, held, skipped = solving.solve, [], [0]
clock.monotonic = lambda: time.monotonic() + skipped[0]
def holding(case, progress, **options):
    def report(now):
        progress(now)
        if not held and {condition}:
            held.append(print("HELD", flush=True))
            skipped[0] = float(sys.stdin.readline())
    return solve(case, progress=report, **options)
solving.solve = holding
"""
WITH_A_SCHEDULE = HOLD.format(condition="any(row.best_cost is not None for row in now.iterations)")
AT_THE_START = HOLD.format(condition="True")


def until_held(process):
    assert "HELD\n" in iter(process.stdout.readline, ""), process.stderr.read()
    return process


def status():
    return json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["status"]


def test_help_loads_no_heavy_library(spawn):
    process = spawn(
        "--help", before="import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    )
    out, modules = process.communicate()
    assert process.returncode == 0
    assert all(f"\n  {command} " in out for command in ("run", "check", "verify", "cases", "init", "import"))
    assert not {"numpy", "pandas", "scipy", "highspy", "amplpy", "plotly", "rich"} & set(modules.split())


@posix_only
def test_ctrl_c_within_a_solve_saves_the_best_schedule(spawn):
    process = until_held(spawn(*ENDLESS, before=WITH_A_SCHEDULE))
    process.send_signal(signal.SIGINT)
    out, err = process.communicate("0\n")
    assert (process.returncode, err, status()) == (130, "", "interrupted")
    assert "Interrupted after" in out
    assert verify("out").ok


@posix_only
def test_ctrl_c_before_any_schedule_writes_nothing(spawn):
    process = until_held(spawn(*ENDLESS, before=AT_THE_START))
    process.send_signal(signal.SIGINT)
    _, err = process.communicate("0\n")
    assert (process.returncode, err) == (130, "Interrupted.\n")
    assert not any(Path().iterdir())


def test_the_time_limit_saves_the_best_schedule(spawn):
    process = until_held(spawn(*ENDLESS, "--time-limit", "1000", before=WITH_A_SCHEDULE))
    out, err = process.communicate("1000\n")  # the process's clock jumps by so many seconds
    assert (process.returncode, err, status()) == (3, "", "time_limit")
    assert "Stopped by the time limit" in out
    assert verify("out").ok


def test_a_time_limit_before_any_schedule_is_a_failure(cli):
    ending = cli(*ENDLESS, "--time-limit", "1e-9")
    assert ending.code == 1
    assert "time limit" in ending.err.replace("-", " ")
    assert not Path("out").exists()


def test_a_closed_pipe_does_not_stop_a_run(spawn, small):
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn("run", "--case", small, "--out", "out", stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode, status()) == ("", 0, "converged")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["--help", "cases"])
def test_output_to_a_full_disk_is_an_error(spawn, command):
    with Path("/dev/full").open("w") as full:
        process = spawn(command, stdout=full)
    assert process.communicate()[1] == "Error: the output could not be written: No space left on device.\n"
    assert process.returncode == 1


@posix_only
def test_an_ascii_terminal_gets_the_live_table_within_80_columns(spawn):
    gas = {"gas_nodes": {"node": "N", "min_bar": 40, "max_bar": 70, "initial_bar": 50}, "gas_demand": {"N": 10}}
    gas["wells"] = {"well": "W", "node": "N", "max_ksm3_h": 100, "cost_per_ksm3": 20}
    write_case(overloaded_pair(2, ids=["Liège", "東京"], **gas), "case")
    screen, terminal = os.openpty()
    process = spawn("run", "--case", "case", stdout=terminal, env={"PYTHONIOENCODING": "ascii", "TERM": "xterm"})
    os.close(terminal)
    shown = everything_on(screen).decode("ascii")
    assert (process.communicate()[1], process.returncode) == ("", 0)
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l"), "the cursor is left hidden"
    lines = re.split(r"[\r\n]+", re.sub(r"\x1b\[[\d;?]*[A-Za-z]", "", shown))
    assert max(map(len, lines)) <= 80
    text = " ".join(" ".join(lines).split())
    assert "Iter Master Best cost Gap SLP Flow error Outages Time 1 $" in text
    assert "If line Li\\xe8ge fails, line \\u6771\\u4eac is overloaded by up to 40.0 MW in hours 1-2." in text
    assert "kSm3" in text


def everything_on(screen):
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as stream:
        try:
            while chunk := stream.read(4096):
                shown += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
    return shown


@posix_only
def test_sigterm_saves_the_best_schedule_even_in_a_background_job_and_sent_twice(spawn):
    background = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"
    twice = WITH_A_SCHEDULE.replace('print("HELD"', 'signal.raise_signal(signal.SIGTERM) or print("HELD"')
    process = until_held(spawn(*ENDLESS, before=background + twice))
    process.terminate()
    out, err = process.communicate("0\n")
    assert (process.returncode, err, status()) == (143, "", "interrupted")
    assert "% is above the 0% that --gap asks for" in out
    assert verify("out").ok
