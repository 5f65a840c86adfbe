import functools
import os
import sys
from contextlib import ExitStack, closing

import amplpy
import pytest

from pyscucgas.engines import parse_model
from pyscucgas.engines.ampl import AmplEngine, driver, process
from pyscucgas.engines.ampl.trial import ampl_is_present, obstacle
from pyscucgas.engines.embedded import EmbeddedEngine
from pyscucgas.runtime.clock import Clock
from tests.engines.double.stand_in import StandIn


def forget_ampl():
    """Have the engine drop its idle processes, and what it knows of drivers."""
    process.close_idle()
    driver._probed.cache_clear()


@pytest.fixture(scope="module")
def installed_stand_in(tmp_path_factory):
    """The tests of a module share its idle processes, since each start takes half a second. All must end closed."""
    if sys.platform == "win32":
        pytest.skip("the stand-in for AMPL is a POSIX program")
    stand_in = StandIn(tmp_path_factory.mktemp("stand-in")).install()
    yield stand_in
    forget_ampl()
    assert stand_in.running == []


@pytest.fixture
def stand_in(installed_stand_in, monkeypatch):
    """Puts the stand-in first on the PATH. amplpy searches that only once in a process, so here it is told."""
    if ampl_is_present():  # a real one may be idle
        forget_ampl()
    folder = str(installed_stand_in.folder)
    monkeypatch.setenv("PATH", folder, prepend=os.pathsep)
    monkeypatch.setattr(amplpy, "AMPL", functools.partial(amplpy.AMPL, amplpy.Environment(folder)))
    installed_stand_in.reset()
    yield installed_stand_in
    driver._probed.cache_clear()
    assert installed_stand_in.notes("faults") == []


@functools.cache
def why_not_real_ampl():
    return obstacle(AmplEngine()) if ampl_is_present() else "AMPL is not installed"


@pytest.fixture(params=["embedded", "stand_in", "real_ampl"])
def engine(request):
    if request.param == "embedded":
        return EmbeddedEngine()
    if request.param == "stand_in":
        request.getfixturevalue("stand_in")
    elif ampl_is_present():
        forget_ampl()  # a stand-in may be idle
    if request.param == "real_ampl" and (reason := why_not_real_ampl()):
        pytest.skip(reason)
    return AmplEngine()


@pytest.fixture
def open_on():
    """Opens a model on an engine, and closes it after the test."""
    with ExitStack() as stack:

        def open_problem(engine, text, data=None, clock=None):
            model = parse_model(text, "test.mod") if isinstance(text, str) else text
            problem = stack.enter_context(closing(engine.open(model, clock or Clock())))
            problem.update(data or {})
            return problem

        yield open_problem
