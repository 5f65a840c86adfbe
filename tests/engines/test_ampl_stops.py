"""Ending a solve that the real amplpy is waiting for. No process and no file may be left."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for AMPL is a POSIX program")

PROGRAM = """
import sys, amplpy
from functools import partial
from pyscucgas import SolveError
from pyscucgas.engines import parse_model
from pyscucgas.engines.ampl import session
from pyscucgas.runtime.clock import Clock

amplpy.AMPL = partial(amplpy.AMPL, amplpy.Environment(sys.argv[1]))
clock = Clock()
ampl = session.Session(parse_model("var x;", "x.mod"), clock)
with clock.catching_interrupts():
    if input() == "limit":
        ampl._clock = clock = Clock(0)
    try:
        with ampl.stoppable():
            ampl.solve("highs", "", relaxed=True)
    except SolveError:
        print(clock.stop_reason)
ampl.close()
"""


def wait_for(condition):
    """The deadline only keeps a failure from hanging. It is far below the solver's 600 seconds."""
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("stop", "said"), [("limit", "time_limit"), ("ctrl-c", "interrupted"), ("sigint", "interrupted"), ("kill", "")]
)
def test_a_stop_ends_ampl_and_its_solver(tmp_path, stop, said):
    source = Path(__file__).with_name("double") / "endless_ampl.py"
    (tmp_path / "ampl").write_text(f"#!{sys.executable}\n{source.read_text()}")
    (tmp_path / "ampl").chmod(0o755)
    solving, temporary = tmp_path / "solving", tmp_path / "temporary"
    temporary.mkdir()
    run = psutil.Popen(
        [sys.executable, "-c", PROGRAM, tmp_path],
        env=os.environ | {"SOLVING": str(solving), "TMPDIR": str(temporary)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would ignore it
    )
    try:
        print(stop, file=run.stdin, flush=True)
        wait_for(solving.exists)
        started = run.children(recursive=True)
        assert {"ampl", "sleep"} <= {process.name() for process in started}
        if stop != "limit":
            (os.killpg if stop == "ctrl-c" else os.kill)(run.pid, signal.SIGKILL if stop == "kill" else signal.SIGINT)
        assert run.communicate(timeout=90)[0].strip() == said
        wait_for(lambda: all(map(has_ended, started)))
        assert list(temporary.iterdir()) == []
    finally:
        if run.poll() is None:
            run.kill()
