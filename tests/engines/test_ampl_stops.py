"""Ending a solve that the real amplpy is waiting for. No process and no file may be left."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.engines.double.stand_in import has_ended, wait_for

PROGRAM = """
from pyscucgas import SolveError
from pyscucgas.engines import parse_model
from pyscucgas.engines.ampl import session
from pyscucgas.runtime.clock import Clock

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


@pytest.mark.parametrize(
    ("stop", "said"), [("limit", "time_limit"), ("ctrl-c", "interrupted"), ("sigint", "interrupted"), ("kill", "")]
)
def test_a_stop_ends_ampl_and_its_solver(stand_in, tmp_path, stop, said):
    stand_in.behave(hangs=True)
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    run = psutil.Popen(
        [sys.executable, "-c", PROGRAM],
        env=os.environ | {"TMPDIR": str(temporary)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would ignore it
    )
    try:
        print(stop, file=run.stdin, flush=True)
        wait_for(lambda: len(stand_in.running) == 2)
        started = run.children(recursive=True)
        assert {"ampl", "sleep"} <= {process.name() for process in started}
        if stop != "limit":
            (os.killpg if stop == "ctrl-c" else os.kill)(run.pid, signal.SIGKILL if stop == "kill" else signal.SIGINT)
        assert run.communicate(timeout=90)[0].strip() == said
        wait_for(lambda: all(has_ended(process.pid) for process in started))
        assert list(temporary.iterdir()) == []
    finally:
        if run.poll() is None:
            run.kill()
